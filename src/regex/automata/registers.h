/* registers.h: leaves an automaton with fewer registers and fewer operations. */
#ifndef REGEX_AUTOMATA_REGISTERS_H
#define REGEX_AUTOMATA_REGISTERS_H

#include "regex/automata/dfa.h"
#include "regex/automata/profile.h"

/* Leaves out the passes in `without`. False if memory is short. */
bool dfa_optimize_registers(struct dfa *, const struct dfa_profile *, unsigned without);

#endif

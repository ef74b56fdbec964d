/* registers.h: leaves an automaton with fewer registers and fewer operations. */
#ifndef REGEX_AUTOMATA_DFA_REGISTERS_H
#define REGEX_AUTOMATA_DFA_REGISTERS_H

#include "regex/automata/dfa/dfa.h"
#include "regex/automata/dfa/profile.h"

/* Leaves out the passes in `without`. False if memory is short. */
bool dfa_optimize_registers(struct dfa *, const struct dfa_profile *, unsigned without);

#endif

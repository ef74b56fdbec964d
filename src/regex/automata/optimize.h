/* optimize.h: all the optimizations of an automaton, in their order. */
#ifndef REGEX_AUTOMATA_OPTIMIZE_H
#define REGEX_AUTOMATA_OPTIMIZE_H

#include "regex/automata/dfa.h"
#include "regex/automata/profile.h"

/*
 * Leaves out those in `without`. The transitions that the profile has get the fewest operations,
 * and it is kept in step with the states. False if memory is short.
 */
bool dfa_optimize(struct dfa *, struct dfa_profile *, unsigned without);

#endif

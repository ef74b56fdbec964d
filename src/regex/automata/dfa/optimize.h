/* optimize.h: all the optimizations of an automaton, in their order. */
#ifndef REGEX_AUTOMATA_DFA_OPTIMIZE_H
#define REGEX_AUTOMATA_DFA_OPTIMIZE_H

#include "regex/automata/dfa/dfa.h"
#include "regex/automata/dfa/profile.h"

/*
 * Leaves out those in `without`. Where it has a choice, it saves operations on the transitions that
 * the profile has counted. The profile is renumbered with the states.
 * False if memory is short.
 */
bool dfa_optimize(struct dfa *, struct dfa_profile *, unsigned without);

#endif

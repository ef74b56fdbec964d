/* optimize.h: the optimizations of an automaton. All return false if memory is short. */
#ifndef REGEX_AUTOMATA_DFA_OPTIMIZE_H
#define REGEX_AUTOMATA_DFA_OPTIMIZE_H

#include "regex/automata/dfa/dfa.h"
#include "regex/automata/dfa/profile.h"

/* registers.c: leaves fewer registers and fewer operations. */
bool dfa_optimize_registers(struct dfa *, const struct dfa_profile *, unsigned without);

/* minimize.c: merges the states that no input tells apart, and their rows in the profile. */
bool dfa_minimize(struct dfa *, struct dfa_profile *);

/*
 * Runs all passes but those in `without`. Where there is a choice, it saves operations on the
 * transitions that the profile has counted. The profile is renumbered with the states.
 */
static inline bool
dfa_optimize(struct dfa *dfa, struct dfa_profile *profile, unsigned without)
{
	return dfa_optimize_registers(dfa, profile, without) &&
	       ((without & RX_WITHOUT_MINIMIZATION) || dfa_minimize(dfa, profile));
}

#endif

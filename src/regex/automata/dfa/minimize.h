/* minimize.h: merges the states of an automaton that no input tells apart. */
#ifndef REGEX_AUTOMATA_DFA_MINIMIZE_H
#define REGEX_AUTOMATA_DFA_MINIMIZE_H

#include "regex/automata/dfa/dfa.h"
#include "regex/automata/dfa/profile.h"

/* The profile's states are merged alike. False if memory is short. */
bool dfa_minimize(struct dfa *, struct dfa_profile *);

#endif

/* conditions.h: takes the tests of conditionals such as (?(1)a|b) out of a TNFA. */
#ifndef REGEX_AUTOMATA_NFA_CONDITIONS_H
#define REGEX_AUTOMATA_NFA_CONDITIONS_H

#include "regex/automata/nfa/tnfa.h"

/*
 * Replaces a TNFA by one that matches alike and has no NFA_IS_SET. Under GOAL_LINE its tags go too,
 * since only the tests needed them. No tag may be fixed, and the alphabet must not be finished.
 * RX_NONE: it cannot be done at a fair size, and the TNFA is left as it was, for the backtracker.
 */
enum rx_status conditions_resolve(struct tnfa *, struct alphabet *);

#endif

/* backtrack.h: the backtracker as a first tier, for a pattern that an automaton can match too. */
#ifndef REGEX_EXEC_BACKTRACK_BACKTRACK_H
#define REGEX_EXEC_BACKTRACK_BACKTRACK_H

#include "regex/exec/engine.h"

/* It declines the rest of a line where backtrack_engine would give up. */
extern const struct regex_engine bounded_backtrack_engine;

#endif

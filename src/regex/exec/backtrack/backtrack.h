/* backtrack.h: the backtracker as a first tier, for a pattern that an automaton can match too. */
#ifndef REGEX_EXEC_BACKTRACK_BACKTRACK_H
#define REGEX_EXEC_BACKTRACK_BACKTRACK_H

#include "regex/exec/engine.h"

/* It declines the rest of a line where backtrack_engine would give up. */
extern const struct regex_engine bounded_backtrack_engine;

/*
 * For a rule with long counted repeats. An automaton for Mozilla.{1,200}Mobile.{1,100}Safari has a
 * state for each pair of counts, and keeps meeting new ones. But a rule is mostly run from a place
 * where it is known to match, and then the first paths tried get through. As RE2's BitState does,
 * this engine takes only short texts, where remembering failed forks bounds its time. It declines
 * the others, and never gives up.
 */
extern const struct regex_engine short_backtrack_engine;

#endif

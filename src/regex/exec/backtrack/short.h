/*
 * short.h: the backtracker as a first tier, for a rule with long counted repeats.
 *
 * A rule is mostly run from a place where it is known to match, and then the first paths tried get
 * through. But an automaton for Mozilla.{1,200}Mobile.{1,100}Safari has a state for each pair of
 * counts, and keeps meeting new ones. As RE2's BitState does, this engine takes only short texts,
 * where remembering failed forks bounds its time. It declines the others, and never gives up.
 */
#ifndef REGEX_EXEC_BACKTRACK_SHORT_H
#define REGEX_EXEC_BACKTRACK_SHORT_H

#include "regex/exec/engine.h"

extern const struct regex_engine short_backtrack_engine;

#endif

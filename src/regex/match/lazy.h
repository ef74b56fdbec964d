/*
 * lazy.h: a deterministic automaton that is built as the text needs it, in a bounded cache. Without
 * tags it is a plain lazy DFA; with them, the multi-pass TDFA.
 */
#ifndef REGEX_MATCH_LAZY_H
#define REGEX_MATCH_LAZY_H

#include "regex/match/attempt.h"

/* The cache takes about `budget` bytes. NULL if memory is short. */
struct lazy *lazy_new(const struct tnfa *, size_t budget);
void lazy_free(struct lazy *);

/* OUTCOME_UNABLE: the cache had to be emptied, or the trace grew too long, under GOAL_SPANS. */
enum outcome lazy_attempt(struct lazy *, struct scene *, struct attempt *);

/*
 * Under GOAL_ENDS: reads from `from` to `to`, backwards if that is what the TNFA is for, and adds
 * to `ends` the distance from the lower of the two of each position where a match ends. False: no
 * memory.
 */
bool lazy_find_ends(struct lazy *, struct scene *, const char *from, const char *to, bool backwards,
                    uint64_t *ends);

/* How many transitions it has worked out so far. */
size_t lazy_misses(const struct lazy *);

#endif

/*
 * multipass.h: a deterministic automaton that is built as the text needs it, in a bounded cache.
 * Without tags it is a plain lazy DFA; with them, the multi-pass TDFA.
 */
#ifndef REGEX_EXEC_MULTIPASS_MULTIPASS_H
#define REGEX_EXEC_MULTIPASS_MULTIPASS_H

#include "regex/exec/attempt.h"

/* The cache takes about `budget` bytes. NULL if memory is short. */
struct multipass *multipass_new(const struct tnfa *, size_t budget);
void multipass_free(struct multipass *);

/* OUTCOME_UNABLE: the cache had to be emptied, or the trace grew too long, under GOAL_SPANS. */
enum attempt_outcome multipass_attempt(struct multipass *, struct match_context *,
                                       struct attempt *);

/*
 * Under GOAL_ENDS: reads from `from` to `to`, backwards if that is what the TNFA is for, and adds
 * to `ends` the distance from the lower of the two of each position where a match ends. False: no
 * memory.
 */
bool multipass_find_ends(struct multipass *, struct match_context *, const char *from,
                         const char *to, bool backwards, uint64_t *ends);

/* How many transitions it has worked out so far. */
size_t multipass_misses(const struct multipass *);

#endif

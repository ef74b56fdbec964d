/*
 * lazy_dfa.h: a deterministic automaton that is built as the text needs it, in a bounded cache.
 * Without tags it is a plain lazy DFA; with them, the multi-pass TDFA.
 */
#ifndef REGEX_EXEC_MULTIPASS_LAZY_DFA_H
#define REGEX_EXEC_MULTIPASS_LAZY_DFA_H

#include "regex/exec/attempt.h"

/* The cache takes about `budget` bytes. NULL if memory is short. */
struct lazy_dfa *lazy_dfa_new(const struct tnfa *, size_t budget);
void lazy_dfa_free(struct lazy_dfa *);

/* Under GOAL_SPANS, declines if the cache had to be emptied or the log of steps grew too long. */
enum attempt_outcome lazy_dfa_attempt(struct lazy_dfa *, struct match_context *, struct attempt *);

/*
 * For a TNFA with GOAL_ENDS: reads from `from` to `to`, backwards if the TNFA was built for that.
 * For each position where a match ends, sets a bit in `ends`; bit 0 is the lower of `from` and
 * `to`. False if memory is short.
 */
bool lazy_dfa_find_ends(struct lazy_dfa *, struct match_context *, const char *from, const char *to,
                        bool backwards, uint64_t *ends);

/* How many transitions it has worked out so far. */
size_t lazy_dfa_misses(const struct lazy_dfa *);

#endif

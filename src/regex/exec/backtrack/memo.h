/*
 * memo.h: the forks and positions from which the backtracker has failed, a bit for each pair.
 *
 * Without backreferences, conditions and NFA_CALL_BEHIND, whether a fork leads anywhere depends
 * only on the position. Most attempts are too short to repay clearing the bits, so the memo is made
 * only once an attempt has taken as many steps as the clearing would.
 */
#ifndef REGEX_EXEC_BACKTRACK_MEMO_H
#define REGEX_EXEC_BACKTRACK_MEMO_H

#include <string.h>

#include "base/bits.h"
#include "regex/automata/nfa/tnfa.h"

enum { MEMO_MOST_WORDS = 1 << 22, MEMO_STEPS_PER_WORD = 4 };

struct backtrack_memo {
	ARRAY(uint64_t) bits; /* empty until the memo is made */
	const char *from;     /* the first position */
	size_t states, words;
	size_t due; /* the step at which to make it; SIZE_MAX for never, or once it is made */
};

/* For an attempt on [from, line_end] that starts at step number `steps`. */
static inline void
memo_reset(struct backtrack_memo *memo, const struct tnfa *nfa, const char *from,
           const char *line_end, size_t steps)
{
	const uint32_t *kind_counts = nfa->kind_counts;
	bool is_sound =
	    kind_counts[NFA_BACKREF] + kind_counts[NFA_IS_SET] + kind_counts[NFA_CALL_BEHIND] == 0;
	size_t positions = (size_t)(line_end - from) + 1;

	memo->bits.count = 0;
	memo->from = from;
	memo->states = nfa->states.count;
	memo->words = bits_words(positions * memo->states);
	memo->due = is_sound && (uint64_t)positions * memo->states / 64 < MEMO_MOST_WORDS
	                ? steps + MEMO_STEPS_PER_WORD * memo->words
	                : SIZE_MAX;
}

/* False if memory is short. */
static inline bool
memo_make(struct backtrack_memo *memo)
{
	memo->due = SIZE_MAX;
	if (!ARRAY_RESERVE(&memo->bits, memo->words))
		return false;
	memo->bits.count = memo->words;
	memset(memo->bits.at, 0, memo->words * sizeof *memo->bits.at);
	return true;
}

static inline size_t
memo_index(const struct backtrack_memo *memo, uint32_t fork, const char *at)
{
	return (size_t)(at - memo->from) * memo->states + fork;
}

/* These two do nothing until the memo is made. */
static inline void
memo_add(struct backtrack_memo *memo, uint32_t fork, const char *at)
{
	if (memo->bits.count > 0)
		bits_add(memo->bits.at, memo_index(memo, fork, at));
}

static inline bool
memo_has(const struct backtrack_memo *memo, uint32_t fork, const char *at)
{
	return memo->bits.count > 0 && bits_have(memo->bits.at, memo_index(memo, fork, at));
}

#endif

/*
 * clue.h: finds the places in a line where a stamp can be. For use inside value/.
 *
 * A "clue" is a short piece of text, of which every stamp in the middle of a line holds one: the
 * ":00:" of a clock, the "-12." of DB2's clock, or the "dit(" before auditd's Unix time. A line
 * without a clue, as most lines of a stack trace are, is ruled out by one pass of vectors.
 */
#ifndef VALUE_TIME_STAMP_CLUE_H
#define VALUE_TIME_STAMP_CLUE_H

#include <string.h>

#include "base/vector.h"
#include "value/ascii.h"

/* `at` is the first byte of what may be a clue. TEXT_PADDING follows the line, here and below. */
static inline bool
stamp_is_clue(const char *at, const char *line)
{
	if (*at == 'd')
		return at[1] == 'i' && at[2] == 't' && ascii_is_digit(at[4]);
	return at > line && ascii_is_digit(at[-1]) && ascii_is_digit(at[1]) &&
	       ascii_is_digit(at[2]) && ascii_is_digit(at[4]) && (*at == ':' || at[6] == '.');
}

/* A bit for each of the next VEC_WIDTH bytes that may start a clue, as vec_mask gives them. */
static inline uint64_t
stamp_clue_candidates(const char *at)
{
	const vec colons = vec_splat(':');
	vec here = vec_load(at), ahead = vec_load(at + 3);
	vec clocks = vec_and(vec_equal(here, colons), vec_equal(ahead, colons));
	vec dotted = vec_and(vec_equal(here, vec_splat('-')), vec_equal(ahead, vec_splat('.')));
	vec audits = vec_and(vec_equal(here, vec_splat('d')), vec_equal(ahead, vec_splat('(')));

	return vec_mask(vec_or(clocks, vec_or(dotted, audits)));
}

/* The line's first clue at or after `from`, or NULL. */
static inline const char *
stamp_next_clue(const char *line, const char *from, const char *end)
{
	for (const char *at = from; at < end; at += VEC_WIDTH) {
		for (uint64_t mask = stamp_clue_candidates(at); mask != 0; mask &= mask - 1) {
			const char *clue = at + vec_first(mask);

			if (clue + 4 >= end)
				return NULL;
			if (stamp_is_clue(clue, line))
				return clue;
		}
	}
	return NULL;
}

/* Whether the line may start with Unix time or TAI64N, which have no clue in them. */
static inline bool
stamp_starts_with_count(const char *line, const char *end)
{
	enum { UNIX_DIGITS = 10 };
	uint64_t first, last;

	if (end - line < UNIX_DIGITS)
		return false;
	/* The high half of a digit is 3. A few signs pass too, which only costs time. */
	memcpy(&first, line, sizeof first);
	memcpy(&last, line + UNIX_DIGITS - sizeof last, sizeof last);
	return *line == '@' || (((first ^ 0x3030303030303030) | (last ^ 0x3030303030303030)) &
	                        0xF0F0F0F0F0F0F0F0) == 0;
}

#endif

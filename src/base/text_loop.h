/* text_loop.h: the loop that counts line ends. It is compiled for the base set and for AVX2. */
#ifndef BASE_TEXT_LOOP_H
#define BASE_TEXT_LOOP_H

#include "base/array.h"
#include "base/text.h"
#include "base/vector.h"

size_t text_count_line_ends_avx2(const struct text *, const char *from, const char *to);

/*
 * 0xFF for each byte that is the last of a line end. If lone CRs end lines, it reads one byte past
 * the vector.
 */
VEC_TARGET static ALWAYS_INLINE vec
last_bytes_of_lines(const char *at, vec terminator, bool has_lone_crs)
{
	vec bytes = vec_load(at), ends = vec_equal(bytes, terminator);

	if (!has_lone_crs)
		return ends;

	vec before_other = vec_equal(vec_equal(vec_load(at + 1), terminator), vec_splat(0));

	return vec_or(ends, vec_and(vec_equal(bytes, vec_splat('\r')), before_other));
}

/* Counts in whole vectors, and moves *from past them. It leaves at least one byte. */
VEC_TARGET static ALWAYS_INLINE size_t
count_by_vectors(const char **from, const char *to, vec terminator, bool has_lone_crs)
{
	/* Each tally is a chain of its own, so that they run side by side. A lane holds 255. */
	enum { TALLIES = 4, STRIDE = TALLIES * VEC_WIDTH, MOST_ROUNDS = 255 / TALLIES };
	const char *at = *from;
	size_t count = 0;
	vec rest = vec_splat(0);

	while (to - at > STRIDE) {
		const char *stop = at + MIN((to - at - 1) / STRIDE, MOST_ROUNDS) * STRIDE;
		vec tallies[TALLIES] = { 0 }, sum = vec_splat(0);

		for (; at < stop; at += STRIDE) {
#pragma GCC unroll 4
			for (ptrdiff_t i = 0; i < TALLIES; i++)
				tallies[i] = vec_add(tallies[i],
				                     last_bytes_of_lines(at + i * VEC_WIDTH,
				                                         terminator, has_lone_crs));
		}
#pragma GCC unroll 4
		for (size_t i = 0; i < TALLIES; i++)
			sum = vec_subtract(sum, tallies[i]);
		count += vec_sum(sum);
	}
	for (; to - at > VEC_WIDTH; at += VEC_WIDTH)
		rest = vec_subtract(rest, last_bytes_of_lines(at, terminator, has_lone_crs));
	*from = at;
	return count + vec_sum(rest);
}

VEC_TARGET static ALWAYS_INLINE size_t
count_line_ends(const struct text *text, const char *from, const char *to)
{
	vec terminator = vec_splat((uint8_t)text->terminator);
	size_t count = text->cr == CR_ENDS_LINES ? count_by_vectors(&from, to, terminator, true)
	                                         : count_by_vectors(&from, to, terminator, false);

	for (; from < to; from++)
		count += text_line_end_at(text, from) == 1;
	return count;
}

#endif

/*
 * text.c: finds and counts line ends. A search for a single byte is left to the C library, which
 * has the widest vectors. The loops here read nothing outside the text, and finish a byte at a
 * time.
 */
#include "base/text.h"

#include <string.h>

#include "base/array.h"
#include "base/vector.h"

/*
 * 0xFF for each byte that is the last of a line end. If lone CRs end lines, it reads one byte past
 * the vector.
 */
static ALWAYS_INLINE vec
last_bytes_of_lines(const char *at, vec terminator, bool has_lone_crs)
{
	vec bytes = vec_load(at), ends = vec_equal(bytes, terminator);

	if (!has_lone_crs)
		return ends;

	vec before_other = vec_equal(vec_equal(vec_load(at + 1), terminator), vec_splat(0));

	return vec_or(ends, vec_and(vec_equal(bytes, vec_splat('\r')), before_other));
}

/* The first CR or LF in [at, end), else `end`. */
static const char *
find_cr_or_lf(const char *at, const char *end)
{
	for (; end - at >= VEC_WIDTH; at += VEC_WIDTH) {
		vec bytes = vec_load(at);
		uint64_t found = vec_mask(
		    vec_or(vec_equal(bytes, vec_splat('\r')), vec_equal(bytes, vec_splat('\n'))));

		if (found != 0)
			return at + vec_first(found);
	}
	while (at < end && *at != '\n' && *at != '\r')
		at++;
	return at;
}

struct line
text_line_from(const struct text *text, const char *start)
{
	const char *end = text->cr == CR_ENDS_LINES
	                      ? find_cr_or_lf(start, text->end)
	                      : memchr(start, text->terminator, (size_t)(text->end - start));

	if (end == NULL || end == text->end)
		return (struct line){ start, text->end, text->end };
	if (text->cr == CR_ENDS_LINES)
		return (struct line){ start, end, end + text_line_end_at(text, end) };
	if (text->cr == CR_BEFORE_LF && end > start && end[-1] == '\r')
		return (struct line){ start, end - 1, end + 1 };
	return (struct line){ start, end, end + 1 };
}

const char *
text_line_start(const struct text *text, const char *floor, const char *at)
{
	vec terminator = vec_splat((uint8_t)text->terminator);
	bool has_lone_crs = text->cr == CR_ENDS_LINES;

#ifdef HAVE_MEMRCHR
	if (!has_lone_crs) {
		const char *last = memrchr(floor, text->terminator, (size_t)(at - floor));

		return last != NULL ? last + 1 : floor;
	}
#endif
	/* The first step keeps the vectors from reading the byte at the text's end. */
	if (at == floor || text_line_end_at(text, at - 1) == 1)
		return at;
	for (at--; at - floor >= VEC_WIDTH; at -= VEC_WIDTH) {
		uint64_t found =
		    vec_mask(last_bytes_of_lines(at - VEC_WIDTH, terminator, has_lone_crs));

		if (found != 0)
			return at - VEC_WIDTH + vec_last(found) + 1;
	}
	while (at > floor && text_line_end_at(text, at - 1) != 1)
		at--;
	return at;
}

/* Counts in whole vectors, and moves *from past them. It leaves at least one byte. */
static ALWAYS_INLINE size_t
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

size_t
text_count_line_ends(const struct text *text, const char *from, const char *to)
{
	vec terminator = vec_splat((uint8_t)text->terminator);
	size_t count = text->cr == CR_ENDS_LINES ? count_by_vectors(&from, to, terminator, true)
	                                         : count_by_vectors(&from, to, terminator, false);

	for (; from < to; from++)
		count += text_line_end_at(text, from) == 1;
	return count;
}

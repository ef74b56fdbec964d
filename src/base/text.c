/*
 * text.c: finds and counts line ends. A search for a single byte is left to the C library, which
 * has the widest vectors. The loops here read nothing outside the text, and finish a byte at a
 * time.
 */
#include "base/text.h"

#include <string.h>

#include "base/array.h"
#include "base/cpu.h"
#include "base/text_loop.h"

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

size_t
text_count_line_ends(const struct text *text, const char *from, const char *to)
{
#ifdef CPU_X86
	enum { LONG_STRETCH = 512 };

	if (to - from >= LONG_STRETCH && cpu_vector_level() >= VECTORS_AVX2)
		return text_count_line_ends_avx2(text, from, to);
#endif
	return count_line_ends(text, from, to);
}

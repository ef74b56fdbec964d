/* lines_loop.h: the loop of lines.h. It is compiled once for each instruction set. */
#ifndef BASE_LINES_LOOP_H
#define BASE_LINES_LOOP_H

#include "base/lines.h"
#include "base/vector.h"

enum { LINES_CHUNK = 64 };

/*
 * Lists the terminators of the text until it has `most`, and returns how many it has listed. It
 * goes on to the end of a chunk, so there may be more than that, and some in the text's padding.
 */
static ALWAYS_INLINE VEC_TARGET size_t
find_line_ends(const struct text *text, const char **ends, size_t most)
{
	const vec terminator = vec_splat((uint8_t)text->terminator);
	const char *end = text->end;
	size_t count = 0;

	for (const char *at = text->begin; at < end && count < most; at += LINES_CHUNK) {
		uint64_t bits = 0;

#pragma GCC unroll 4
		for (ptrdiff_t i = 0; i < LINES_CHUNK; i += VEC_WIDTH)
			bits |= vec_bits(vec_equal(vec_load(at + i), terminator)) << i;

		/* One is written in any case, and is overwritten if there was none. */
		ends[count] = at + vec_trailing_zeros(bits);
		count += bits != 0;
		while (__builtin_expect((bits &= bits - 1) != 0, 0))
			ends[count++] = at + vec_trailing_zeros(bits);
	}
	return count;
}

#endif

/* text_loop.h: the loop of text_split. It is compiled for each width of vectors. */
#ifndef BASE_TEXT_LOOP_H
#define BASE_TEXT_LOOP_H

#include "base/text.h"
#include "base/vector.h"

enum { SPLIT_STEP = 64 };

/*
 * Puts the terminators from `at` on into the spans' ends, until it has `most` or has passed the
 * text's end. It returns how many it has put there, and the last of them may lie in the padding.
 */
typedef size_t terminator_finder(const struct text *, const char *at, struct span *, size_t most);

terminator_finder text_find_terminators_avx2;

/*
 * A search for each line's end would mispredict how long the line is. This takes a fixed step, and
 * writes two ends whether or not they exist. Only a third costs a branch.
 */
static VEC_TARGET ALWAYS_INLINE size_t
find_terminators(const struct text *text, const char *at, struct span *lines, size_t most)
{
	const vec terminator = vec_splat((uint8_t)text->terminator);
	const char *end = text->end;
	size_t count = 0;

	for (; at < end; at += SPLIT_STEP) {
		uint64_t found = 0;

#pragma GCC unroll 4
		for (ptrdiff_t i = 0; i < SPLIT_STEP; i += VEC_WIDTH)
			found |= vec_bits(vec_equal(vec_load(at + i), terminator)) << i;
		if (count + 2 <= most) {
#pragma GCC unroll 2
			for (int i = 0; i < 2; i++) {
				lines[count].end = at + __builtin_ctzll(found | UINT64_C(1) << 63);
				count += found != 0;
				found &= found - 1;
			}
		}
		for (; found != 0; found &= found - 1) {
			if (count == most)
				return count;
			lines[count++].end = at + __builtin_ctzll(found);
		}
	}
	return count;
}

#endif

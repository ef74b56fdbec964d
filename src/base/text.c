#include "base/text.h"

#include <string.h>

#include "base/vector.h"

struct line
text_line_from(const struct text *text, const char *start)
{
	const char *end = start;

	if (text->cr == CR_ENDS_LINES) {
		while (end < text->end && *end != '\n' && *end != '\r')
			end++;
	} else {
		end = memchr(start, text->terminator, (size_t)(text->end - start));
		if (end == NULL)
			end = text->end;
		else if (text->cr == CR_BEFORE_LF && end > start && end[-1] == '\r')
			end--;
	}
	return (struct line){ start, end,
		              end < text->end ? end + text_line_end_at(text, end) : end };
}

const char *
text_line_start(const struct text *text, const char *floor, const char *at)
{
#ifdef HAVE_MEMRCHR
	if (text->cr != CR_ENDS_LINES) {
		const char *last = memrchr(floor, text->terminator, (size_t)(at - floor));

		return last != NULL ? last + 1 : floor;
	}
#endif
	while (at > floor && text_line_end_at(text, at - 1) != 1)
		at--;
	return at;
}

size_t
text_count_line_ends(const struct text *text, const char *from, const char *to)
{
	vec terminator = vec_splat((uint8_t)text->terminator);
	size_t count = 0;

	while (text->cr != CR_ENDS_LINES && to - from >= 4 * VEC_WIDTH) {
		vec tally = vec_splat(0); /* a lane counts up to 255 */

		for (int round = 0; round < 63 && to - from >= 4 * VEC_WIDTH; round++) {
#pragma GCC unroll 4
			for (int i = 0; i < 4; i++, from += VEC_WIDTH)
				tally = vec_subtract(tally, vec_equal(vec_load(from), terminator));
		}
		count += vec_sum(tally);
	}
	for (; from < to; from++)
		count += text_line_end_at(text, from) == 1;
	return count;
}

#include "base/lines.h"

#include <assert.h>

#include "base/array.h"
#include "base/cpu.h"
#include "base/lines_loop.h"

static size_t
find_ends(const struct text *text, const char **ends, size_t most)
{
#ifdef CPU_X86
	if (cpu_vector_level() >= VECTORS_AVX2)
		return lines_find_ends_avx2(text, ends, most);
#endif
	return find_line_ends(text, ends, most);
}

size_t
lines_take(struct text *text, struct line *lines, size_t most)
{
	const char *ends[LINES_AT_ONCE + LINES_CHUNK], *start = text->begin;
	const bool drops_cr = text->cr == CR_BEFORE_LF;

	assert(most > 0 && most <= LINES_AT_ONCE);

	/* Files whose lines end in a lone CR are rare. So is a last line without an end. */
	size_t found = text->cr != CR_ENDS_LINES ? find_ends(text, ends, most) : 0, count = 0;

	while (found > most || (found > 0 && ends[found - 1] >= text->end))
		found--;
	for (; count < found; count++) {
		const char *end = ends[count];

		lines[count] =
		    (struct line){ start, end - (drops_cr && end > start && end[-1] == '\r'),
			           end + 1 };
		start = end + 1;
	}
	for (; count < most && start < text->end; start = lines[count++].next)
		lines[count] = text_line_from(text, start);
	text->begin = start;
	return count;
}

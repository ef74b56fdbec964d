/* text_test.c: the vector loops that find and count line ends, against a byte at a time. */
#include "base/text.h"

#include <stdlib.h>

#include "base/cpu.h"
#include "base/lines.h"
#include "sample.h"
#include "unit.h"

static void
check_place(const struct text *text, const char *floor, const char *at)
{
	const char *start = at, *end = at;
	size_t count = 0;

	while (start > floor && text_line_end_at(text, start - 1) != 1)
		start--;
	while (end < text->end && text_line_end_at(text, end) == 0)
		end++;
	for (const char *byte = floor; byte < at; byte++)
		count += text_line_end_at(text, byte) == 1;

	struct line line = text_line_from(text, at);

	assert_ptr_equal(text_line_start(text, floor, at), start);
	assert_ptr_equal(line.end, end);
	assert_ptr_equal(line.next, end < text->end ? end + text_line_end_at(text, end) : end);
	assert_int_equal(text_count_line_ends(text, floor, at), count);
}

static void
check_split(const struct text *text, const char *start, size_t most)
{
	struct line lines[LINES_AT_ONCE];
	struct text rest = *text;

	rest.begin = start;

	size_t count = lines_take(&rest, lines, most);

	for (size_t i = 0; i < count; i++) {
		struct line line = text_line_from(text, start);

		assert_true(start < text->end);
		assert_memory_equal(&lines[i], &line, sizeof line);
		start = line.next;
	}
	assert_ptr_equal(rest.begin, start);
	assert_true(count == most || start == text->end);
}

/* The texts go from nothing but line ends, which fills the counters, to a few long lines. */
static void
line_ends_are_those_of_the_definition(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (unsigned round = 0; round < sample_rounds(600); round++) {
		uint32_t size = 1 + random_below(&seed, round % 5 == 0 ? 20000 : 300);
		uint32_t rarity = 1U << random_below(&seed, 8), kinds = 1 + random_below(&seed, 3);
		char *bytes = must(malloc(size + TEXT_PADDING));
		struct text text = { bytes, bytes + size, round % 4 < 3 ? '\n' : '\0',
			             (enum cr_rule)(round % 4 % 3) };

		for (uint32_t i = 0; i < size + TEXT_PADDING; i++)
			bytes[i] =
			    "\n\r\0x"[random_below(&seed, rarity) == 0 ? random_below(&seed, kinds)
			                                               : 3];
		bytes[size] = text.terminator;
		check_place(&text, text.begin, text.end);
		for (int i = 0; i < 20; i++) {
			uint32_t at = random_below(&seed, size + 1);

			check_place(&text, bytes + random_below(&seed, at + 1), bytes + at);
			cpu_cap_vector_level(i % 2 == 0 ? VECTORS_NARROW : VECTORS_AVX2);
			check_split(&text, bytes + at, 1 + random_below(&seed, 40));
		}
		free(bytes);
	}
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(line_ends_are_those_of_the_definition),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

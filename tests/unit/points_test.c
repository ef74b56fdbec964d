/* points_test.c: tags that move to deterministic points take fewer registers and change no result.
 */
#include "all_groups.h"
#include "base/array.h"
#include "sample.h"

#define PICK(sampler, choices) ((choices)[random_below(&(sampler)->seed, COUNT_OF(choices))])

static size_t
count_registers(const char *pattern, unsigned without)
{
	struct rx *rx = compile_all_groups(
	    pattern, (struct rx_options){ .engine = RX_TDFA, .without = without }, RX_LAST_CAPTURE);
	struct rx_report report;

	assert_int_equal(rx_explain(rx, &report), RX_OK);
	rx_free(rx);
	return report.registers.optimized;
}

/* The first is the example of Borsotti and Trafimovich 2022, section 7. */
static void
moved_tags_take_one_register(void **state)
{
	static const struct {
		const char *pattern;
		size_t registers;
	} rows[] = {
		{ "^a*(a{20}a*)$", 3 },       { "^a*(a{20,})$", 3 },
		{ "^a*()a{20}a*$", 3 },       { "^é*(é{20}é*)$", 3 },
		{ "^.*(\\w{9})$", 3 },        { "^[ab]*((?:aa|bb|ab|ba){5}[ab]*)$", 3 },
		{ "^(?:x|a*(a{20}a*))$", 4 }, { "^(?:a*(a{20}a*),)+$", 4 },
		{ "\\d{12}-\\w+", 2 },
	};

	(void)state;
	for (size_t i = 0; i < COUNT_OF(rows); i++) {
		size_t moved = count_registers(rows[i].pattern, 0);
		size_t plain = count_registers(rows[i].pattern, RX_WITHOUT_DETERMINISTIC_POINTS);

		if (moved > rows[i].registers || plain < moved + 5)
			fail_msg("%s: %zu registers, from %zu", rows[i].pattern, moved, plain);
	}
}

static void
add_piece(void *buffer, const char *piece)
{
	buffer_add_string(buffer, piece);
}

/* Whether the TNFA differs from its plain twin. *counts tells if a mark is characters away. */
static bool
moves_a_tag(const char *pattern, bool *counts)
{
	struct buffer drawings[2] = { 0 };
	struct error error;

	for (unsigned plain = 0; plain < 2; plain++) {
		struct rx *rx = compile_all_groups(
		    pattern,
		    (struct rx_options){ .without = plain * RX_WITHOUT_DETERMINISTIC_POINTS },
		    RX_LAST_CAPTURE);

		assert_int_equal(rx_draw(rx, RX_DRAW_TNFA, add_piece, &drawings[plain], &error),
		                 RX_OK);
		buffer_add_byte(&drawings[plain], '\0');
		rx_free(rx);
	}

	bool moves = strcmp(drawings[0].data, drawings[1].data) != 0;

	*counts = strstr(drawings[0].data, "characters") != NULL;
	buffer_free(&drawings[0]);
	buffer_free(&drawings[1]);
	return moves;
}

/* A move can cost a state, or a loop at each match. */
static void
tags_stay_where_little_is_gained(void **state)
{
	static const char *const patterns[] = {
		"^(a{20}a*)$",
		"^\\S+ (\\d{3}\\S*)",
		"ERROR \\w+",
		"(\\w{4})/(\\w{4})",
		"(.)(.)(.)(.)(.)",
		"(\\d\\d)/(\\w{3})/(\\d{4})",
		"\\b\\d{4}-\\w+",
		"(\\w+)=(\\w+)",
		"\\w{5,}",
		"\\w{9}",
		"(?<!\\d)\\d{4}-\\w+",
	};
	bool counts;

	(void)state;
	for (size_t i = 0; i < COUNT_OF(patterns); i++)
		if (moves_a_tag(patterns[i], &counts))
			fail_msg("%s", patterns[i]);
	assert_true(moves_a_tag("\\d{4}-\\w{2}x+", &counts) && !counts);
}

/* Some loop, then pieces of fixed length among which groups open and close, then anything. */
static void
write_pattern(struct sampler *sampler, struct buffer *pattern)
{
	static const char *const fronts[] = {
		"", "a*", "^.*", "[^b]+", "(a|é)*", "\\b", "(?s:.)?"
	};
	static const char *const pieces[] = {
		"a",         "aa",      "[ab]{2}", ".",        ".{3}",
		"(?s:.){4}", "[^b]{3}", "é",       "[aé]{4}",  "(?:ab|ba|aé)",
		"(?:(a)|.)", "()",      "\\B",     "(?:\\b)*", "(?!bb)",
		"(?<=a|éa)", "(.){2}",  "b{0}",    "a{3}",     "[ab]a",
		"(?:aa|ba)", ".{4}",    "[^b]{5}", "\\K",
	};
	static const char *const backs[] = {
		"",           "a*",      ".{3,}", ".{2,4}", "(?:aa|aab|.a+)",
		"(?:aa?){2}", "(a.b*)+", "$",     "(?=a.)",
	};
	static const char *const loops[] = { "", "", "", "+", "{2}", "?", "|b" };
	unsigned open = 0;

	buffer_printf(pattern, "(?:%s", PICK(sampler, fronts));
	for (uint32_t count = 1 + random_below(&sampler->seed, 3); count > 0; count--) {
		bool opens = sample_one_in(sampler, 2);

		buffer_printf(pattern, "%s%s", opens ? "(" : "", PICK(sampler, pieces));
		open += opens;
		if (open > 0 && sample_one_in(sampler, 3)) {
			buffer_add_byte(pattern, ')');
			open--;
		}
	}
	buffer_add_string(pattern, PICK(sampler, backs));
	for (; open > 0; open--)
		buffer_add_byte(pattern, ')');
	buffer_printf(pattern, ")%s%c", PICK(sampler, loops), '\0');
}

/* Characters of one to four bytes, bytes that are not UTF-8, and line ends. */
static struct rx_pattern
write_text(struct sampler *sampler)
{
	static const char *const characters[] = { "a",    "a",    "a",    "a",       "a", "a",
		                                  "a",    "b",    "é",    "é",       "€", "😀",
		                                  "\xE9", "\xA9", "\r\n", "\xE2\x82" };
	struct buffer text = { 0 };

	for (uint32_t count = 4 + random_below(&sampler->seed, 7); count > 0; count--)
		buffer_add_string(&text, PICK(sampler, characters));

	struct rx_pattern kept = { must(arena_copy(&sampler->arena, text.data, text.length)),
		                   text.length };

	buffer_free(&text);
	return kept;
}

static void
moved_tags_agree_with_the_oracle(void **state)
{
	struct sampler sampler = { .seed = 7, .features = WITH_UNICODE | WITH_LINES };
	size_t rounds = sample_rounds(600), moved = 0, counted = 0;

	(void)state;
	for (size_t round = 0; round < rounds; round++) {
		struct buffer texts[2] = { 0 }, expected = { 0 };
		struct rx_pattern patterns[2];
		struct trial trial = { patterns, sample_one_in(&sampler, 6) ? 2 : 1,
			               .text_count = 8 };
		bool counts;

		sample_settings(&sampler, &trial);
		trial.tracked |= 1;
		for (size_t i = 0; i < COUNT_OF(patterns); i++) {
			write_pattern(&sampler, &texts[i]);
			patterns[i] = (struct rx_pattern){ texts[i].data, texts[i].length - 1 };
		}
		for (size_t i = 0; i < trial.text_count; i++)
			trial.texts[i] = write_text(&sampler);
		if (moves_a_tag(texts[0].data, &counts) && trial_ask_oracle(&trial, &expected)) {
			moved++;
			counted += counts;
			for (enum rx_engine engine = RX_AUTO; engine <= RX_NFA; engine++) {
				trial.options.engine = engine;
				assert_int_not_equal(trial_check(&trial, &expected), DIFFERS);
			}
		}
		buffer_free(&texts[0]);
		buffer_free(&texts[1]);
		buffer_free(&expected);
		arena_free(&sampler.arena);
	}
	assert_in_range(moved - counted, rounds / 40, rounds);
	assert_in_range(counted, rounds / 40, rounds);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(moved_tags_take_one_register),
		cmocka_unit_test(tags_stay_where_little_is_gained),
		cmocka_unit_test(moved_tags_agree_with_the_oracle),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

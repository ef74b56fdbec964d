/* strings_test.c: the engine for lists of strings agrees with the oracle, filtered or not. */
#include <stdlib.h>

#include "base/array.h"
#include "base/utf8.h"
#include "regex/prefilter/qgram.h"
#include "sample.h"
#include "unit.h"

enum { MOST_STRINGS = 150, TEXTS = 4 };

/* Compiles a list, and makes sure that it goes to this engine. */
static struct rx *
compile_list(const struct rx_pattern *list, size_t count, const struct rx_options *options)
{
	struct rx *rx;
	struct error error;
	struct rx_report report;
	size_t field;

	assert_int_equal(rx_parse(&rx, list, count, options, &error), RX_OK);
	assert_int_equal(rx_track(rx, (struct rx_group){ 0 }, RX_LAST_CAPTURE, &field), RX_OK);
	assert_int_equal(rx_compile(rx, &error), RX_OK);
	assert_int_equal(rx_explain(rx, &report), RX_OK);
	assert_string_equal(report.engine, "strings");
	return rx;
}

/* Mostly a piece of one of the texts, cut anywhere. */
static struct rx_pattern
random_string(struct sampler *sampler, const struct trial *trial, size_t shortest)
{
	struct rx_pattern source = trial->texts[random_below(&sampler->seed, TEXTS)];
	size_t length = shortest + random_below(&sampler->seed, 6);

	while (source.length < length || sample_one_in(sampler, 4))
		source = sample_text(sampler, 20);
	return (struct rx_pattern){
		source.text + random_below(&sampler->seed, source.length - length + 1), length
	};
}

static struct trial
random_trial(struct sampler *sampler, struct rx_pattern *strings, size_t count)
{
	struct trial trial = { strings, count, { .syntax = RX_FIXED }, .text_count = TEXTS };
	size_t shortest = random_below(&sampler->seed, 7);

	sampler->features = random_below(&sampler->seed, 1U << 30);
	sample_settings(sampler, &trial);
	trial.options.whole_words |= sample_one_in(sampler, 4);
	trial.tracked &= 1;
	trial.tree = trial.first_only = false;
	for (size_t i = 0; i < trial.text_count; i++)
		trial.texts[i] = sample_text(sampler, 16);
	for (size_t i = 0; i < count; i++)
		strings[i] = random_string(sampler, &trial, shortest);
	return trial;
}

static void
agrees_with_the_oracle(void **state)
{
	struct sampler sampler = { .seed = 1 };
	size_t rounds = sample_rounds(4000), judged = 0;

	(void)state;
	for (size_t round = 0; round < rounds; round++) {
		struct rx_pattern strings[MOST_STRINGS];
		bool long_list = sample_one_in(&sampler, 20);
		struct trial trial =
		    random_trial(&sampler, strings,
		                 long_list ? MOST_STRINGS : 2 + random_below(&sampler.seed, 7));
		struct buffer expected = { 0 };

		if (trial_ask_oracle(&trial, &expected)) {
			judged++;
			trial.options.without = long_list ? 0 : RX_WITHOUT_WARM_UP;
			rx_free(compile_list(strings, trial.pattern_count, &trial.options));
			assert_int_equal(trial_check(&trial, &expected), AGREES);
			trial.options.without |= RX_WITHOUT_PREFILTER;
			assert_int_equal(trial_check(&trial, &expected), AGREES);
		}
		buffer_free(&expected);
		arena_free(&sampler.arena);
	}
	assert_in_range(judged, rounds * 9 / 10, rounds);
}

/* Every character, in each case and encoding that the automaton takes for it, passes the filter. */
static void
the_filter_knows_every_spelling(void **state)
{
	static const char *const spellings[][6] = {
		{ "k", "K", "\u212A" },
		{ "s", "S", "ſ" },
		{ "å", "Å", "\u212B", "\xE5", "\xC5" },
		{ "ÿ", "Ÿ", "\xFF", "\x9F" },
		{ "т", "Т", "ᲄ", "ᲅ" },
		{ "µ", "μ", "Μ", "\xB5" },
		{ "€", "\x80" },
		{ "中" },
		{ "𐐀", "𐐨" },
	};
	uint64_t seed = 3;

	(void)state;
	for (size_t round = sample_rounds(500); round > 0; round--) {
		struct rx_options options = { .ignore_case = true };
		struct buffer string = { 0 }, text = { 0 };
		struct qgram_filter filter = { 0 };
		size_t start = random_below(&seed, 20);

		buffer_printf(&text, "%*s", (int)start, "");
		for (size_t length = 1 + random_below(&seed, 9); length > 0; length--) {
			const char *const *row =
			    spellings[random_below(&seed, COUNT_OF(spellings))];
			uint32_t count = 0;

			while (row[count] != NULL)
				count++;
			buffer_add_string(&string, row[0]);
			buffer_add_string(&text, row[random_below(&seed, count)]);
		}

		size_t size = text.length;

		buffer_printf(&text, "%*s", TEXT_PADDING, "");
		assert_true(qgram_build(&filter, &(struct rx_pattern){ string.data, string.length },
		                        1, &options));
		assert_in_range(qgram_find(&filter, text.data, text.data + size) - text.data, 0,
		                start);
		qgram_free(&filter);
		buffer_free(&string);
		buffer_free(&text);
	}
}

/* A long choice of words goes to this engine if it is bare, and becomes a trie if not. */
static void
long_choices_agree_with_the_oracle(void **state)
{
	static const char *const around[][2] = {
		{ "", "" }, { "(", ")" }, { "(?:", ")+c?" }, { "[bc]a|", "|.b" }
	};
	struct sampler sampler = { .seed = 2 };

	(void)state;
	for (size_t round = sample_rounds(200); round > 0; round--) {
		const char *const *form = around[round % COUNT_OF(around)];
		struct buffer choice = { 0 }, expected = { 0 };

		buffer_add_string(&choice, form[0]);
		for (size_t word = 0; word < 70; word++) {
			buffer_add_string(&choice, word > 0 ? "|" : "");
			for (size_t length = 2 + random_below(&sampler.seed, 5); length > 0;
			     length--)
				buffer_add_byte(&choice, "abc"[random_below(&sampler.seed, 3)]);
		}
		buffer_add_string(&choice, form[1]);

		struct rx_pattern patterns[] = { { choice.data, choice.length }, { "b |a", 4 } };
		struct trial trial = { patterns, COUNT_OF(patterns), .text_count = 1 };

		sample_settings(&sampler, &trial);
		trial.texts[0] = sample_text(&sampler, 24);
		if (trial_ask_oracle(&trial, &expected))
			assert_int_equal(trial_check(&trial, &expected), AGREES);
		buffer_free(&choice);
		buffer_free(&expected);
		arena_free(&sampler.arena);
	}
}

/* With thousands of letters, few nodes get a row, and the rest are searched by their children. */
static void
finds_each_string_of_a_large_alphabet(void **state)
{
	enum { COUNT = 20000, LETTERS = 3000, SIZE = 3 * 3 };
	struct rx_options options = { .syntax = RX_FIXED, .terminator = '\n' };
	struct rx_pattern *list = must(calloc(COUNT, sizeof *list));
	struct buffer all = { 0 };
	struct text text;

	(void)state;
	for (uint32_t i = 0; i < COUNT; i++) {
		uint32_t letters[] = { i % LETTERS, i % LETTERS, i / LETTERS };

		for (size_t k = 0; k < COUNT_OF(letters); k++)
			all.length +=
			    utf8_encode(0x4E00 + letters[k], buffer_reserve(&all, UTF8_LONGEST));
	}
	text = trial_text((struct rx_pattern){ all.data, all.length }, &options, CR_IS_TEXT);
	for (size_t i = 0; i < COUNT; i++)
		list[i] = (struct rx_pattern){ text.begin + i * SIZE, SIZE };

	struct rx *rx = compile_list(list, COUNT, &options);
	struct rx_matcher *matcher = must(rx_matcher_new(rx));

	rx_start(matcher, &text);
	for (size_t i = 0; i < COUNT; i++) {
		assert_int_equal(rx_next(matcher), RX_OK);
		assert_int_equal(rx_match(matcher)->pattern, i);
		assert_ptr_equal(rx_match(matcher)->spans->start, list[i].text);
	}
	rx_matcher_free(matcher);
	rx_free(rx);
	free((char *)text.begin);
	buffer_free(&all);
	free(list);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(agrees_with_the_oracle),
		cmocka_unit_test(the_filter_knows_every_spelling),
		cmocka_unit_test(long_choices_agree_with_the_oracle),
		cmocka_unit_test(finds_each_string_of_a_large_alphabet),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

/* strings_test.c: the matcher for lists of strings agrees with the oracle, filtered or not. */
#include <stdlib.h>

#include "base/array.h"
#include "base/utf8.h"
#include "regex/exec/literal/literal_set.h"
#include "sample.h"
#include "unit.h"

enum { MOST_STRINGS = 150, TEXTS = 4 };

/* Where the search goes on after an empty match. */
static const char *
next_character(const struct trial *trial, const struct text *text, const char *at)
{
	size_t line_end = text_line_end_at(text, at);

	if (line_end > 0)
		return at + line_end;
	return at + (trial->options.bytes ? 1 : utf8_decode(at, text->end).width);
}

static struct line
line_around(const struct trial *trial, const struct text *text, const char *at)
{
	struct line line = text_line_from(text, text->begin);

	if (trial->options.one_subject)
		return (struct line){ text->begin, text->end, text->end };
	while (line.end < at)
		line = text_line_from(text, line.next);
	return line;
}

static void
describe_text(struct buffer *transcript, const struct trial *trial,
              const struct literal_set *strings, const struct text *text)
{
	const char *from = text->begin;
	ptrdiff_t last_end = -1;
	struct rx_span match;
	size_t which;

	while (strings_find(strings, text, from, trial->tracked == 0, &match, &which)) {
		struct line line = line_around(trial, text, match.start);

		if (match.end - text->begin != last_end)
			transcript_span(transcript, " line ", text,
			                (struct rx_span){ line.start, line.end });
		if (match.end - text->begin != last_end && trial->tracked != 0) {
			buffer_printf(transcript, " #%zu", which);
			transcript_span(transcript, " ", text, match);
		}
		if (trial->tracked == 0 ? line.next == text->end : match.start == text->end)
			break;
		last_end = match.end - text->begin;
		from =
		    match.start == match.end ? next_character(trial, text, match.end) : match.end;
		if (trial->tracked == 0)
			from = line.next;
	}
	buffer_add_byte(transcript, ';');
}

static void
assert_agrees(const struct trial *trial, const struct buffer *expected)
{
	if (trial->pattern_count == MOST_STRINGS) /* the engine hands such a list to this matcher */
		assert_int_equal(trial_check(trial, expected), AGREES);
	if (trial->skips_boms) /* that is done above it */
		return;

	struct literal_set *strings =
	    must(strings_new(trial->patterns, NULL, trial->pattern_count, &trial->options));
	struct buffer actual = { 0 };

	for (size_t i = 0; i < trial->text_count; i++) {
		struct text text = trial_text(trial->texts[i], &trial->options, trial->cr);

		describe_text(&actual, trial, strings, &text);
		free((char *)text.begin);
	}
	strings_free(strings);
	assert_true(trial_compare(trial, expected, &actual));
	buffer_free(&actual);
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
		                 long_list ? MOST_STRINGS : 1 + random_below(&sampler.seed, 8));
		struct buffer expected = { 0 };

		if (trial_ask_oracle(&trial, &expected)) {
			judged++;
			assert_agrees(&trial, &expected);
			trial.options.without = RX_WITHOUT_PREFILTER;
			assert_agrees(&trial, &expected);
		}
		buffer_free(&expected);
		arena_free(&sampler.arena);
	}
	assert_in_range(judged, rounds * 9 / 10, rounds);
}

/* A long choice of words goes to this matcher if it is bare, and becomes a trie if not. */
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
	struct rx_options options = { .terminator = '\n' };
	struct rx_pattern *list = must(calloc(COUNT, sizeof *list));
	struct buffer all = { 0 };
	struct literal_set *strings;
	struct text text;
	struct rx_span match;
	size_t which;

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
	strings = must(strings_new(list, NULL, COUNT, &options));
	for (size_t i = 0; i < COUNT; i++) {
		assert_true(strings_find(strings, &text, list[i].text, false, &match, &which));
		assert_int_equal(which, i);
		assert_ptr_equal(match.start, list[i].text);
	}
	strings_free(strings);
	free((char *)text.begin);
	buffer_free(&all);
	free(list);
}

static void
an_empty_list_matches_nothing(void **state)
{
	struct rx_options options = { .terminator = '\n', .without = RX_WITHOUT_PREFILTER };
	struct literal_set *strings = must(strings_new(NULL, NULL, 0, &options));
	struct text text = trial_text((struct rx_pattern){ "a\n\nb", 4 }, &options, CR_IS_TEXT);
	struct rx_span match;
	size_t which;

	(void)state;
	assert_false(strings_find(strings, &text, text.begin, false, &match, &which));
	strings_free(strings);
	free((char *)text.begin);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(agrees_with_the_oracle),
		cmocka_unit_test(long_choices_agree_with_the_oracle),
		cmocka_unit_test(finds_each_string_of_a_large_alphabet),
		cmocka_unit_test(an_empty_list_matches_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

/*
 * lanes_test.c: lanes find what the table loop finds, with the machine's vectors and with their
 * plain C form, and rx_next_block gives what rx_next does.
 */
#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "sample.h"
#include "unit.h"

/* A table is then built at once, and the lanes take every text after that. */
enum { AT_ONCE = RX_WITHOUT_WARM_UP, IN_PLAIN_C = AT_ONCE | RX_WITHOUT_LANE_INSTRUCTIONS };

static const unsigned ways[] = { IN_PLAIN_C, AT_ONCE };

/* Lines drawn from a few, so that the table soon knows most of them. */
static struct rx_pattern
mix_lines(struct sampler *sampler, const struct rx_pattern *lines, size_t kinds, size_t count,
          char terminator)
{
	struct buffer text = { 0 };

	buffer_reserve(&text, 1);
	while (count-- > 0) {
		struct rx_pattern line = lines[random_below(&sampler->seed, kinds)];

		buffer_add(&text, line.text, line.length);
		if (sample_one_in(sampler, 8))
			buffer_add_byte(&text, '\r');
		if (count > 0 || sample_one_in(sampler, 2))
			buffer_add_byte(&text, terminator);
	}

	struct rx_pattern mixed = { must(arena_copy(&sampler->arena, text.data, text.length)),
		                    text.length };

	buffer_free(&text);
	return mixed;
}

static void
compare_with_table(struct trial trial)
{
	struct buffer expected = { 0 };

	trial.options.without = RX_WITHOUT_LANES;
	if (trial_ask_engine(&trial, &expected) == RX_OK) {
		for (size_t i = 0; i < COUNT_OF(ways); i++) {
			trial.options.without = ways[i];
			assert_int_equal(trial_check(&trial, &expected), AGREES);
		}
	}
	buffer_free(&expected);
}

static void
random_patterns(void **state)
{
	unsigned features = WITH_ASSERTIONS | WITH_NAMES | WITH_UNICODE | WITH_LINES | WITH_BOMS;
	struct sampler sampler = { .seed = 64 };

	(void)state;
	for (size_t round = sample_rounds(1200); round > 0; round--) {
		struct rx_pattern pattern, lines[8];
		struct trial trial = { &pattern, 1, .text_count = 3 };

		sampler.features = features | (round % 4 == 0 ? WITH_LOOKAROUND : 0) |
		                   (round % 3 == 0 ? WITH_LITERALS : 0);
		sample_settings(&sampler, &trial);
		trial.histories = 0;
		trial.tree = trial.options.one_subject = false;
		pattern = sample_pattern(&sampler, trial.options.policy);
		for (size_t i = 0; i < COUNT_OF(lines); i++)
			lines[i] = sample_text(&sampler, i == 0 ? 80 : 12);
		for (size_t i = 0; i < trial.text_count; i++)
			trial.texts[i] =
			    mix_lines(&sampler, lines, COUNT_OF(lines), 1 + 40 * i + round % 8,
			              trial.options.terminator);
		compare_with_table(trial);
		arena_free(&sampler.arena);
	}
}

/* Whole logs */

struct log_case {
	const char *pattern;
	bool lanes_take_most;
};

static const struct log_case log_cases[] = {
	{ "^(\\S+) (\\S+) \\[([^\\]]+)\\] (.*)$", true },
	{ "^(.*) (.*) (.*)$", true },
	{ "(\\w+)=([^ ;]+)", true },
	{ "\\b(\\p{Lu}\\w+) (\\w+)", true },
	{ "(?<n>\\d+)ms|id=(?<n>\\w+)", true },
	{ "\\d+(\\.\\d+)?", false },  /* it has to go back after "1.x" */
	{ "\\d*(?=[ms]{2})", false }, /* and here, also after an empty match */

	/* Too many codes for a column; too many registers for a vector; an anchored variant. */
	{ "^(?:\\S+ ){2}\\[[^\\]]+\\] (.{70})(.{70})?", true },
	{ "^(.+?) (.+?) (.+?) (.+?) (.+?) (.+?)(.+?) (.+?)(.+?) (.*?)(\\w*)(\\W*)(\\w*)(\\W*)(\\w*)"
	  "(\\W*)(\\w*)(\\W*)(\\w*)(\\W*)(\\w*)(\\W*)(\\w*)(\\W*)(\\w*)(\\W*)(\\w*)(\\W*)(\\w*)(.*"
	  ")",
	  true },
	{ "([\\w.]{1,70}) (\\S+) \\[([^\\]]+)\\]", false },
};

static struct text
make_log(struct sampler *sampler, size_t line_count)
{
	static const char *const samples[] = {
		"10.0.0.1 bob [17/May/2015:10:05:03] id=a7 took 12ms; size=1.5 v 1.x of the rest",
		"host-b - [now] Привет мир, Straße über € and \xFF\xD0 too; user=Жук id=b a b c d "
		"e",
		"h - [t] x=1 y=2 z=3 and so on, with more of the same to make this line long "
		"enough",
		"nothing here",
		"",
	};
	struct rx_pattern lines[COUNT_OF(samples)];
	struct buffer log = { 0 };

	for (size_t i = 0; i < COUNT_OF(samples); i++)
		lines[i] = (struct rx_pattern){ samples[i], strlen(samples[i]) };
	for (size_t part = 0; part < 3; part++) {
		struct rx_pattern some =
		    mix_lines(sampler, lines, COUNT_OF(lines), line_count / 3, '\n');

		/* Then a line that nearly fills a lane, and one that no lane can hold. */
		for (size_t i = 0; i < (size_t[]){ 0, 48, 70 }[part]; i++)
			buffer_add_string(&log, samples[0]);
		buffer_add(&log, some.text, some.length);
	}

	struct text text = trial_text((struct rx_pattern){ log.data, log.length },
	                              &(struct rx_options){ .terminator = '\n' }, CR_BEFORE_LF);

	buffer_free(&log);
	return text;
}

/* Lists the spans of a text's matches, searched `rounds` times. Returns the last round's steps. */
static size_t
list_spans(const char *pattern, unsigned without, bool by_blocks, const struct text *text,
           size_t rounds, struct buffer *spans)
{
	struct rx_options options = { .terminator = '\n', .without = without };
	struct rx_pattern source = { pattern, strlen(pattern) };
	struct error error;
	struct rx *rx;
	size_t last = 0, steps = 0;

	assert_int_equal(rx_parse(&rx, &source, 1, &options, &error), RX_OK);
	for (size_t group = 0; group <= rx_group_count(rx); group++)
		assert_int_equal(
		    rx_track(rx, (struct rx_group){ .number = group }, RX_LAST_CAPTURE, &last),
		    RX_OK);
	if (rx_name(rx, 0) != NULL)
		assert_int_equal(rx_track(rx, (struct rx_group){ .name = "n", .name_length = 1 },
		                          RX_LAST_CAPTURE, &last),
		                 RX_OK);
	assert_int_equal(rx_compile(rx, &error), RX_OK);

	struct rx_matcher *matcher = must(rx_matcher_new(rx));
	size_t size = (last + 1) * sizeof(struct span);

	while (rounds-- > 0) {
		spans->length = 0;
		steps = rx_work(matcher).steps;
		rx_start(matcher, text);
		for (struct rx_matches block;
		     by_blocks && rx_next_matches(matcher, 100, &block) == RX_OK;) {
			assert_int_equal(block.stride, last + 1);
			buffer_add(spans, block.spans, block.count * size);
			assert_memory_equal(rx_match(matcher)->spans,
			                    spans->data + spans->length - size, size);
		}
		while (!by_blocks && rx_next(matcher) == RX_OK)
			buffer_add(spans, rx_match(matcher)->spans, size);
	}
	steps = rx_work(matcher).steps - steps;
	rx_matcher_free(matcher);
	rx_free(rx);
	return steps;
}

static void
assert_same(const struct buffer *actual, const struct buffer *expected)
{
	assert_int_equal(actual->length, expected->length);
	assert_true(expected->length > 0 &&
	            memcmp(actual->data, expected->data, actual->length) == 0);
}

/* The log is more than the lanes take at once. Steps are those of attempts, which lanes spare. */
static void
logs(void **state)
{
	struct sampler sampler = { .seed = 1 };
	struct text text = make_log(&sampler, 4500);
	struct buffer expected = { 0 }, actual = { 0 };

	(void)state;
	for (const struct log_case *row = log_cases; row < log_cases + COUNT_OF(log_cases); row++) {
		size_t steps =
		    list_spans(row->pattern, RX_WITHOUT_LANES, false, &text, 1, &expected);

		list_spans(row->pattern, RX_WITHOUT_LANES, true, &text, 1, &actual);
		assert_same(&actual, &expected);
		for (size_t i = 0; i < 2 * COUNT_OF(ways); i++) {
			size_t left =
			    list_spans(row->pattern, ways[i / 2], i % 2, &text, 2, &actual);

			assert_same(&actual, &expected);
			if (row->lanes_take_most && ways[i / 2] == IN_PLAIN_C)
				assert_in_range(
				    left, 0, MIN(steps / 2, (size_t)(text.end - text.begin) / 16));
		}
	}
	buffer_free(&expected);
	buffer_free(&actual);
	free((char *)text.begin);
	arena_free(&sampler.arena);
}

/* Left to themselves, lanes take up dense matches in long input, and leave a rare word alone. */
static void
choice(void **state)
{
	struct sampler sampler = { .seed = 2 };
	struct text text = make_log(&sampler, 2400);
	struct buffer spans = { 0 };
	const char *dense = "(\\w+) (\\w+)", *rare = "(xyzzy) (\\w+)";
	size_t steps = list_spans(dense, RX_WITHOUT_LANES, false, &text, 1, &spans);

	(void)state;
	assert_in_range(list_spans(dense, RX_WITHOUT_LANE_INSTRUCTIONS, true, &text, 2, &spans),
	                steps / 2, SIZE_MAX);
	assert_in_range(list_spans(dense, RX_WITHOUT_LANE_INSTRUCTIONS, true, &text, 12, &spans), 0,
	                steps / 8);

	/* Lanes would leave the long line to attempts, and the prefilter leaves nothing. */
	assert_int_equal(list_spans(rare, RX_WITHOUT_LANE_INSTRUCTIONS, true, &text, 12, &spans),
	                 0);
	buffer_free(&spans);
	free((char *)text.begin);
	arena_free(&sampler.arena);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(random_patterns),
		cmocka_unit_test(logs),
		cmocka_unit_test(choice),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

/*
 * columns_test.c: steps in columns find what the automata find, with the machine's vectors and with
 * their plain C form, and rx_next_matches gives what rx_next does.
 */
#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "sample.h"
#include "unit.h"

/* Columns then take every text, in tiny segments, and with each kind of rows in turn. */
enum { AT_ONCE = RX_WITHOUT_WARM_UP, PLAIN = RX_WITHOUT_COLUMNS | RX_WITHOUT_CLASS_RUNS };

static const unsigned ways[] = { AT_ONCE, AT_ONCE | RX_WITHOUT_WIDE_VECTORS,
	                         AT_ONCE | RX_WITHOUT_VECTORS | RX_WITHOUT_CLASS_RUNS };

static struct rx_pattern
mix_lines(struct sampler *sampler, const struct rx_pattern *lines, size_t kinds, size_t count,
          char terminator)
{
	struct buffer text = { 0 };
	bool has_crs = sample_one_in(sampler, 3);

	buffer_reserve(&text, 1);
	while (count-- > 0) {
		struct rx_pattern line = lines[random_below(&sampler->seed, kinds)];

		buffer_add(&text, line.text, line.length);
		if (has_crs && !sample_one_in(sampler, 8))
			buffer_add_byte(&text, '\r');
		if (count > 0 || sample_one_in(sampler, 2))
			buffer_add_byte(&text, terminator);
	}
	return sample_keep(sampler, &text);
}

/* Searches texts that are mixed from the lines. */
static void
compare_with_automata(struct sampler *sampler, struct trial trial, const struct rx_pattern *lines,
                      size_t kinds, size_t round)
{
	struct buffer expected = { 0 };

	trial.histories = 0;
	trial.tree = trial.options.one_subject = false;
	trial.text_count = 4;
	for (size_t i = 0; i < trial.text_count; i++)
		trial.texts[i] = mix_lines(sampler, lines, kinds, 1 + 8 * i + round % 8,
		                           trial.options.terminator);
	trial.options.without = PLAIN;
	if (trial_ask_engine(&trial, &expected) == RX_OK) {
		trial.options.without = ways[round % COUNT_OF(ways)];
		assert_int_equal(trial_check(&trial, &expected), AGREES);
	}
	buffer_free(&expected);
	arena_free(&sampler->arena);
}

static void
random_patterns(void **state)
{
	unsigned features = WITH_ASSERTIONS | WITH_NAMES | WITH_UNICODE | WITH_LINES | WITH_BOMS;
	struct sampler sampler = { .seed = 64 };

	(void)state;
	for (size_t round = sample_rounds(3000); round > 0; round--) {
		struct rx_pattern pattern, lines[12];
		struct trial trial = { &pattern, .pattern_count = 1 };

		sampler.features = (round % 5 == 0 ? features : features & ~(unsigned)WITH_LINES) |
		                   (round % 4 == 0 ? WITH_LOOKAROUND : 0) |
		                   (round % 7 < 3 ? WITH_LITERALS : 0);
		sample_settings(&sampler, &trial);
		pattern = sample_pattern(&sampler, trial.options.policy);
		for (size_t i = 0; i < COUNT_OF(lines); i++)
			lines[i] = sample_text(&sampler, i == 0 ? 80 : 12);
		compare_with_automata(&sampler, trial, lines, COUNT_OF(lines), round);
	}
}

/* Patterns as people write them for logs, on lines that fit them but for some damage */

/* A piece of a pattern, and the pieces that its text is made of, between bars. */
static const struct piece {
	const char *pattern, *texts;
	size_t least, most;
} pieces[] = {
	{ ".*", "a| |\"|] |é|€|1|some more words here", 0,
	  12 }, /* some patterns have many of these */
	{ "\\S+", "a|7|/|é|Ж|\"|abcdefghijklmnop", 1, 8 },
	{ "\\w+", "a|k|_|7|ж|Ж|漢|\xE9|abcdefghijklmnop", 1, 8 },
	{ "\\w{3}", "a|Z|é|7", 3, 3 },
	{ "\\w{2,40}", "a|é|abcdefghi", 2, 7 },
	{ "\\p{Lu}", "A|Ж|É|\xC9", 1, 1 },
	{ "\\d+", "1|20|1234567890123456", 1, 5 },
	{ "\\d{1,3}", "1|2", 1, 4 },
	{ "\\d\\d:\\d\\d", "12:00", 1, 1 },
	{ "\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{14}",
	  "2025-03-01T12:00:00.12345678901234", 1, 1 },
	{ "[\\d.]{33,}", "1.2.3.4.5.6.7.8.", 2, 5 },
	{ "\\s*", " |\t|\xC2\xA0", 0, 2 },
	{ " +", " ", 1, 3 },
	{ ".", "a|é| ", 1, 1 },
	{ ".{2,3}", "a|é|€", 2, 3 },
	{ ".+", "a| |=|é|some more words here", 1, 6 },
	{ ".*?", "a| |\"|] |é|1|some more words here", 0, 12 },
	{ "\\S+?", "a|=|é", 1, 4 },
	{ "\\w*?", "a|1|ж", 0, 4 },
	{ "[^\"]*", "a| |é|\xFF|some more words here", 0, 12 },
	{ "[^ =]+", "a|é|1", 1, 4 },
	{ "(?:[^\"\\\\]|\\\\.)*", "a| |\\\"|\\é|words", 0, 8 },
	{ "(?:[^ \\[]|\\[\\w*\\])+?", "a|[]|[b]", 1, 4 },
	{ "(?:\\\\.|[^\"\\\\]|\"\")+", "a|\\\"|\"\"|é", 1, 5 },
	{ "(?:a|\\d|é)+", "a|1|é", 1, 5 },
	{ "\\w++", "a|1|ж", 1, 4 },
	{ "\\d*?(?!\\w)", "1|a", 0, 3 },
	{ "[01]?\\d", "1|2|12", 1, 1 },
	{ "[-é]?", "-|é", 0, 1 },
	{ "(?:\\w+\\.)*", "a.|bc.", 0, 3 },
	{ "(?:\\d+\\.){1,2}", "1.|22.", 1, 2 },
	{ "(?:GET|GETS|PUT|-)", "GET|GETS|PUT|-|put", 1, 1 },
	{ "(?:\\d+|-)", "12|-", 1, 1 },
	{ "(?|(\\d+)|(\\w+)!|-)", "12|ab!|12a!|-", 1, 1 },
	{ "(?:(?<n>\\d)x|(?<n>\\w+))", "1x|1y|ab", 1, 1 },
	{ " ", " ", 1, 1 },
	{ " ", " ", 1, 1 },
	{ "=", "=", 1, 1 },
	{ "\\.", ".", 1, 1 },
	{ "\"", "\"", 1, 1 },
	{ "\\] \"", "] \"", 1, 1 },
	{ "ask ", "ask |ASK |a\xC5\xBF\xE2\x84\xAA ", 1, 1 },
	{ "é→", "é→|\xE9→", 1, 1 },
	{ "\\b", "", 0, 0 },
	{ "(?<!\\d)", "", 0, 0 },
	{ "(?![a-z])", "", 0, 0 },
	{ "(?=\\S+ )", "", 0, 0 },
	{ "(?!a.)", "", 0, 0 },
};

/* Appends one of the texts between the bars. */
static void
add_one_of(struct sampler *sampler, struct buffer *line, const char *texts)
{
	size_t count = 1;

	for (const char *at = texts; *at != '\0'; at++)
		count += *at == '|';
	for (size_t skipped = random_below(&sampler->seed, count); skipped > 0; skipped--)
		texts += strcspn(texts, "|") + 1;
	buffer_add(line, texts, strcspn(texts, "|"));
}

static struct rx_pattern
line_for(struct sampler *sampler, const struct piece *const *chosen, size_t count, bool is_ascii)
{
	struct buffer line = { 0 };
	size_t kept = 0;

	buffer_reserve(&line, 1);
	do {
		for (size_t i = 0; i < count; i++) {
			const struct piece *piece = chosen[i];
			size_t spread = piece->most - piece->least + 1;

			if (sample_one_in(sampler, 30))
				add_one_of(sampler, &line, " |1|a|\"|é|\x80|\xD0|.");
			for (size_t n = piece->least + random_below(&sampler->seed, spread);
			     n > 0 && !sample_one_in(sampler, 40); n--)
				add_one_of(sampler, &line, piece->texts);
		}
	} while (sample_one_in(sampler, 4));
	for (size_t i = 0; i < line.length; i++)
		if (!is_ascii || (uint8_t)line.data[i] < 0x80)
			line.data[kept++] = line.data[i];
	line.length = kept;
	return sample_keep(sampler, &line);
}

static void
patterns_for_logs(void **state)
{
	static const char *const wrappers[] = {
		"%s", "%s", "%s", "(%s)", "(%s)", "(%s)?", "(?:%s)?"
	};
	struct sampler sampler = { .seed = 65, .features = WITH_UNICODE };

	(void)state;
	for (size_t round = sample_rounds(2500); round > 0; round--) {
		enum { MOST_CHOSEN = 7 };
		const struct piece *chosen[MOST_CHOSEN];
		size_t count = 1 + random_below(&sampler.seed, MOST_CHOSEN);
		struct rx_pattern pattern, lines[12];
		struct trial trial = { &pattern, .pattern_count = 1 };
		struct buffer text = { 0 };

		sample_settings(&sampler, &trial);
		if (round % 4 != 0)
			trial.options.policy = RX_GREEDY;
		buffer_add_string(&text, sample_one_in(&sampler, 3) ? "^" : "");
		for (size_t i = 0; i < count; i++) {
			chosen[i] = &pieces[round % 6 == 0 && i % 2 == 1
			                        ? 0
			                        : random_below(&sampler.seed, COUNT_OF(pieces))];
			buffer_printf(&text,
			              wrappers[random_below(&sampler.seed, COUNT_OF(wrappers))],
			              chosen[i]->pattern);
		}
		buffer_add_string(&text, sample_one_in(&sampler, 3) ? "$" : "");
		pattern = sample_keep(&sampler, &text);
		for (size_t i = 0; i < COUNT_OF(lines); i++)
			lines[i] = line_for(&sampler, chosen, count, round % 5 < 2 || i % 2 == 0);
		compare_with_automata(&sampler, trial, lines, COUNT_OF(lines), round);
	}
}

/* Whole logs */

struct log_case {
	const char *pattern;
	bool columns_take_most;
};

static const struct log_case log_cases[] = {
	{ "^(\\S+) (\\S+) \\[([^\\]]+)\\] (.*)$", true },
	{ "^(.*) (.*) (.*)$", true },
	{ "^(.*?) (?:(bob)|-) \\[(.*?)\\]", true },
	{ "(\\w+)=([^ ;]+)", true },
	{ "(?i)\\b(ID|size)=(\\w+)", true },
	{ "(?<n>\\d+)ms|id=(?<n>\\w+)", true },
	{ "\\d+(\\.\\d+)?", true },
	{ "(\\S+) (\\S+) \\[([^\\]]+)\\](.*)", true },
	{ "\\b(\\p{Lu}\\w+) (\\w+)", false },
	{ "\\w+", true },
	{ "[^ ]", false },
	{ "\\d*(?=[ms]{2})", false },    /* it can match the empty string */
	{ "^(?:(\\S+) ){2}\\[", false }, /* a field in a repeat */
	{ "(?<=id=)(\\w+)", false },
	{ "^(.+)(.+)(.+)(.+)(.+)\\d{2}\\.", false }, /* too much work */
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

		/* One line is longer than a segment should be, and one fits in none. */
		for (size_t i = 0; i < (size_t[]){ 0, 400, 800 }[part]; i++)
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

/* The steps counted are those of attempts, which always have to take the longest line. */
static void
logs(void **state)
{
	struct sampler sampler = { .seed = 1 };
	struct text text = make_log(&sampler, 6000);
	struct buffer expected = { 0 }, actual = { 0 };

	(void)state;
	for (const struct log_case *row = log_cases; row < log_cases + COUNT_OF(log_cases); row++) {
		size_t steps = list_spans(row->pattern, PLAIN | RX_WITHOUT_PREFILTER, false, &text,
		                          1, &expected);

		for (size_t way = 0; way <= COUNT_OF(ways); way++) {
			size_t left = list_spans(
			    row->pattern, way < COUNT_OF(ways) ? ways[way] : RX_WITHOUT_PREFILTER,
			    way % 2, &text, 1 + (way == 0), &actual);

			assert_same(&actual, &expected);
			if (row->columns_take_most && way == 1 && left > steps / 3)
				fail_msg("%s left %zu of %zu steps", row->pattern, left, steps);
		}
	}
	buffer_free(&expected);
	buffer_free(&actual);
	free((char *)text.begin);
	arena_free(&sampler.arena);
}

/* Left to choose, columns keep dense matches, and give up a pattern that they mostly decline. */
static void
choice(void **state)
{
	struct sampler sampler = { .seed = 2 };
	struct text text = make_log(&sampler, 6000);
	struct buffer spans = { 0 };
	const char *dense = "(\\w+)=(\\w+)", *rare = "(?<=id=)(xyzzy)|(?<=x=)(plugh)";
	size_t steps = list_spans(dense, PLAIN | RX_WITHOUT_PREFILTER, false, &text, 1, &spans);

	(void)state;
	if (strcmp(rx_vector_path(), "scalar") != 0)
		assert_in_range(list_spans(dense, 0, true, &text, 8, &spans), 0, steps / 3);
	assert_int_equal(list_spans(rare, 0, true, &text, 8, &spans), 0);
	buffer_free(&spans);
	free((char *)text.begin);
	arena_free(&sampler.arena);
}

/* Lines with many a's between two texts. They are to be left to attempts, for the most part. */
static void
assert_declined(const char *pattern, const char *before, size_t length, const char *after)
{
	struct buffer log = { 0 }, expected = { 0 }, actual = { 0 };

	while (log.length < 400000) {
		buffer_add_string(&log, before);
		for (size_t i = 0; i < length; i++)
			buffer_add_byte(&log, 'a');
		buffer_add_string(&log, after);
	}

	struct text text = trial_text((struct rx_pattern){ log.data, log.length },
	                              &(struct rx_options){ .terminator = '\n' }, CR_BEFORE_LF);

	list_spans(pattern, PLAIN, false, &text, 1, &expected);
	for (size_t by_blocks = 0; by_blocks < 2; by_blocks++) {
		size_t steps =
		    list_spans(pattern, RX_WITHOUT_PREFILTER, by_blocks, &text, 1, &actual);

		assert_same(&actual, &expected);
		assert_in_range(steps, log.length / 2, SIZE_MAX);
	}
	buffer_free(&log);
	buffer_free(&expected);
	buffer_free(&actual);
	free((char *)text.begin);
}

static void
limits(void **state)
{
	(void)state;
	/* Each "a" starts a row that reads to the end of the word. */
	assert_declined("a\\w*x", "abx ", 4000, " acx\n");
	/* Each "a" leaves two choices open, and the frames run out. */
	assert_declined("^(?:a|aa)*(a*)x", "", 60, "x\n");
}

/* Perl's match is "aa", though no fork has two ways that go on. */
static void
longest_match_needs_a_shorter_run(void **state)
{
	struct sampler sampler = { .seed = 3 };
	struct rx_pattern pattern = { "^(a*)(ab)?", 10 }, line = { "aab", 3 };
	struct trial trial = { &pattern, .pattern_count = 1, .tracked = 7,
		               .options = { .policy = RX_LONGEST, .terminator = '\n' } };

	(void)state;
	compare_with_automata(&sampler, trial, &line, 1, 0);
}

/* The steps are compiled for the first text, in which a CR is no part of any class. */
static void
rule_for_crs_changes(void **state)
{
	struct rx_options options = { .terminator = '\n', .without = AT_ONCE };
	struct error error;
	struct rx *rx;

	(void)state;
	assert_int_equal(rx_parse(&rx, &(struct rx_pattern){ "^a.*", 4 }, 1, &options, &error),
	                 RX_OK);
	assert_int_equal(rx_track(rx, (struct rx_group){ 0 }, RX_LAST_CAPTURE, &(size_t){ 0 }),
	                 RX_OK);
	assert_int_equal(rx_compile(rx, &error), RX_OK);

	struct rx_matcher *matcher = must(rx_matcher_new(rx));

	for (size_t crs_in_match = 0; crs_in_match < 2; crs_in_match++) {
		struct text text = trial_text((struct rx_pattern){ "ab\r\n", 4 }, &options,
		                              crs_in_match > 0 ? CR_IS_TEXT : CR_BEFORE_LF);

		rx_start(matcher, &text);
		assert_int_equal(rx_next(matcher), RX_OK);
		assert_int_equal(span_length(rx_match(matcher)->spans[0]), 2 + crs_in_match);
		free((char *)text.begin);
	}
	rx_matcher_free(matcher);
	rx_free(rx);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(random_patterns),
		cmocka_unit_test(patterns_for_logs),
		cmocka_unit_test(logs),
		cmocka_unit_test(choice),
		cmocka_unit_test(limits),
		cmocka_unit_test(longest_match_needs_a_shorter_run),
		cmocka_unit_test(rule_for_crs_changes),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

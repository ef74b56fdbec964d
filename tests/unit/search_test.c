/*
 * search_test.c: what shows only on long inputs. All matches of a line take a linear number of
 * steps, and `auto` gives the simulation's results while it changes prefilters and engines.
 */
#include <stdlib.h>
#include <string.h>

#include "all_groups.h"
#include "base/array.h"
#include "sample.h"
#include "trial.h"
#include "unit.h"

struct search_result {
	size_t matches;
	uint64_t checksum; /* of the offsets of all groups */
	const char *engine;
	struct rx_work work;
};

static void
search_text(struct search_result *result, struct rx_matcher *matcher, size_t groups,
            const struct text *text)
{
	enum rx_status status;

	rx_start(matcher, text);
	for (; (status = rx_next(matcher)) == RX_OK; result->matches++) {
		for (size_t group = 0; group <= groups; group++) {
			struct span span = rx_match(matcher)->spans[group];

			result->checksum *= 1000003;
			if (span.start != NULL)
				result->checksum += (uint64_t)((span.start - text->begin) << 24 |
				                               (span.end - text->begin));
		}
	}
	assert_int_equal(status, RX_NONE);
}

/* Runs one matcher over the texts in turn. */
static struct search_result
search(const char *pattern, struct rx_options options, const struct buffer *texts, size_t count)
{
	struct search_result result = { 0 };

	options.without |= RX_WITHOUT_COLUMNS; /* these tests are of what stands behind them */

	struct rx *rx = compile_all_groups(pattern, options, RX_LAST_CAPTURE);
	struct rx_matcher *matcher = must(rx_matcher_new(rx));

	options.terminator = '\n';
	for (size_t i = 0; i < count; i++) {
		struct text text = trial_text((struct rx_pattern){ texts[i].data, texts[i].length },
		                              &options, CR_BEFORE_LF);

		search_text(&result, matcher, rx_group_count(rx), &text);
		free((void *)text.begin);
	}
	result.work = rx_work(matcher);
	result.engine = rx_engine_used(matcher);
	rx_matcher_free(matcher);
	rx_free(rx);
	return result;
}

static void
add_copies(struct buffer *text, const char *piece, size_t count)
{
	while (count-- > 0)
		buffer_add_string(text, piece);
}

/* Each of these reads to the line's end for every match, if nothing stops it. */
static void
all_matches_take_linear_steps(void **state)
{
	enum { COPIES = 6000, STEPS_PER_BYTE = 16 };
	static const struct {
		const char *pattern, *piece;
		size_t matches; /* in each piece */
	} cases[] = {
		{ "[0-9]+ms|[0-9]", "7", 1 },
		{ "(a)(?:.*b)?", "a", 1 },
		{ "a(?!.*b)(?<!b.*)", "a", 1 },
		{ "(?<=^a*)a(?=a*$)", "a", 1 },
		{ "(?:ab)+c|a|b", "ab", 2 },
		{ "(?:a.*x|a)(?=bb)", "abb", 1 },
		{ "é(?=(?:(?!x).)*$)", "é", 1 },
		{ "(\\w+ ?)+!", "word ", 0 },
		{ "(<)?(?:\\w+ ?)+(?(1)>|!)", "<word ", 0 },
		{ "(?(?=.*x)b|a)", "a", 1 },
	};

	(void)state;
	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct buffer line = { 0 };

		add_copies(&line, cases[i].piece, COPIES);
		for (enum rx_engine engine = RX_AUTO; engine < RX_BACKTRACK; engine++) {
			for (enum rx_policy policy = RX_GREEDY; policy <= RX_POSIX; policy++) {
				struct rx_options options = { .engine = engine, .policy = policy };
				struct search_result result =
				    search(cases[i].pattern, options, &line, 1);

				assert_int_equal(result.matches, COPIES * cases[i].matches);
				assert_in_range(result.work.steps, 0, STEPS_PER_BYTE * line.length);
			}
		}
		buffer_free(&line);
	}
}

enum { TEXTS = 6, TEXT_SIZE = 48 << 10, LONG_TEXT = 112 << 10 };

static const unsigned vectors[] = { 0, RX_WITHOUT_WIDE_VECTORS, RX_WITHOUT_VECTORS };

/* Lines of random words. The later texts bring words that the earlier ones lack. */
static void
make_log(struct buffer *texts, uint64_t seed)
{
	static const char *const words[] = {
		"GET ",
		"took ",
		"12",
		"7",
		" ",
		".",
		"ms ",
		"[ok] ",
		"\"a b\" ",
		"/index ",
		"user=ann ",
		"id ",
		"id=42 ",
		"ERROR ",
		"10.0.0.1 ",
		"Привет ",
		"caf\xE9 ",
		"café ",
		"\xE2\x84\xAAm ",
		"\r",
	};

	for (size_t i = 0; i < TEXTS; i++) {
		while (texts[i].length < (i == 0 ? LONG_TEXT : TEXT_SIZE)) {
			for (uint32_t count = random_below(&seed, 30); count > 0; count--)
				buffer_add_string(
				    &texts[i], words[random_below(&seed, COUNT_OF(words) -
				                                             2 * (TEXTS - 1 - i))]);
			buffer_add_byte(&texts[i], '\n');
		}
	}
}

static struct search_result
expect_as_simulated(const char *pattern, struct buffer *texts, size_t count)
{
	struct search_result plain =
	    search(pattern, (struct rx_options){ .engine = RX_NFA }, texts, count);
	struct search_result tuned = search(pattern, (struct rx_options){ 0 }, texts, count);

	assert_true(plain.matches > 0);
	assert_int_equal(tuned.matches, plain.matches);
	assert_int_equal(tuned.checksum, plain.checksum);
	return tuned;
}

/* The percentage of the steps that the planner's engine left to one other, or to all if NULL. */
static size_t
percent_left_to(const char *engine, struct rx_work work)
{
	size_t steps = 0;

	for (size_t i = 0; i < work.fallback_count; i++)
		if (engine == NULL || strcmp(work.fallbacks[i].engine, engine) == 0)
			steps += work.fallbacks[i].steps;
	return 100 * steps / MAX(work.steps, 1);
}

static void
free_texts(struct buffer *texts)
{
	for (size_t i = 0; i < TEXTS; i++)
		buffer_free(&texts[i]);
}

static void
a_changing_log_ends_up_on_the_table(void **state)
{
	static const char *const patterns[] = {
		"(\\w+)=(\\S+)",
		"^(.*) \\[(.*)\\] (.*)$",
		"^(\\S+) ([^\"]*)\"(.*?)\" (.*)",
		"\\b(\\d+)\\.(\\d+)\\.\\d+\\b",
		"(?i)(km|café|error) (\\w*)",
		"(?<=id=)\\d+(?= )",
		"\\b(\\p{Lu}\\w+) (\\w+)",
		"\\d+\\b",
		"[тП]\\w",
		"^(?:[^ ]|() )*$", /* a space stays in the loop, but must not be skipped */
	};
	struct buffer texts[TEXTS] = { 0 };

	(void)state;
	make_log(texts, 1);
	for (size_t i = 0; i < COUNT_OF(patterns); i++) {
		struct search_result result = expect_as_simulated(patterns[i], texts, TEXTS);

		if (result.work.steps >
		    2 * (size_t)TEXT_SIZE) /* a prefilter may leave too little to learn from */
			assert_in_range(percent_left_to(NULL, result.work), 1, 60);
	}
	free_texts(texts);
}

static void
a_forced_tdfa_runs_the_same_table(void **state)
{
	struct buffer texts[TEXTS] = { 0 };

	(void)state;
	make_log(texts, 1);

	struct rx_work chosen =
	    search("(\\w+) (\\S+)", (struct rx_options){ 0 }, texts, TEXTS).work;
	struct rx_work forced =
	    search("(\\w+) (\\S+)", (struct rx_options){ .engine = RX_TDFA }, texts, TEXTS).work;

	/* It leaves the same attempts to another engine, which is a TDFA too. */
	assert_in_range(percent_left_to("multipass", chosen), 1, 50);
	assert_int_equal(percent_left_to("eager tdfa", forced),
	                 percent_left_to("multipass", chosen));
	assert_int_equal(forced.fallback_count, 1);
	free_texts(texts);
}

/* Each line that the variant misses is read twice up to the place where it fails. */
static void
the_anchored_variant_is_tried_until_it_mostly_fails(void **state)
{
	enum { LINES = 2000, MISSES = 256 + 1, READ_TWICE = sizeof "abcdefgh " - 1 + 1 };
	struct rx_options options = { .without = RX_WITHOUT_PREFILTER };
	struct buffer text = { 0 };

	(void)state;
	add_copies(&text, "abcdefgh x\n", LINES);

	size_t plain = search("(\\w+) \\d{1,9}", options, &text, 1).work.steps;
	size_t with_variant = search("(\\w+) \\d{1,99}", options, &text, 1).work.steps;

	assert_int_equal(with_variant - plain, MISSES * READ_TWICE);
	buffer_free(&text);
}

/*
 * The first line would take the backtracker more steps than it has, which `search` does not allow.
 */
static void
the_backtracker_gets_only_the_lines_that_may_match(void **state)
{
	struct buffer text = { 0 };

	(void)state;
	add_copies(&text, "a", 60);
	buffer_add_string(&text, "\naa!\n");
	assert_int_equal(search("(a+)+\\1!", (struct rx_options){ 0 }, &text, 1).matches, 1);
	buffer_free(&text);
}

/* Without its memo, the backtracker would run out of steps. */
static void
the_backtracker_remembers_its_failures(void **state)
{
	struct buffer text = { 0 };

	(void)state;
	add_copies(&text, "a", 60);
	assert_int_equal(
	    search("(a+)+!", (struct rx_options){ .engine = RX_BACKTRACK }, &text, 1).matches, 0);
	buffer_free(&text);
}

static void
a_prefilter_that_misfires_is_dropped(void **state)
{
	struct buffer texts[TEXTS] = { 0 };

	(void)state;
	add_copies(&texts[0], "nothing here\n", 10000);
	add_copies(&texts[1], "seldom is there an a=b\n", 4000);
	add_copies(&texts[2], "a=b c=d e=f\n", 4000);

	struct rx_work while_it_pays = expect_as_simulated("(\\w)=(\\w)", texts, 2).work;

	assert_true(while_it_pays.has_prefilter);
	assert_in_range(while_it_pays.steps, 0, texts[1].length / 4);
	assert_false(expect_as_simulated("(\\w)=(\\w)", texts, 3).work.has_prefilter);
	free_texts(texts);
}

/* Fields of a line: how one is written, two ways, and patterns that people would type for it. */
static const struct {
	const char *usual, *other, *patterns[4];
} fields[] = {
	{ "200", "404", { "(\\d+)", "\\d{3}", "(?:(2\\d\\d)|(\\d+))", "(\\S*)" } },
	{ "10.0.0.1",
	  "172.16.254.3",
	  { "(\\d+)\\.\\d+\\.(\\d+)\\.\\d+", "([\\d.]+)", "(?:(\\d+)\\.?)+", "(.*?)" } },
	{ "[17/May/2015]",
	  "[20/Jun/2016]",
	  { "\\[([^]]+)]", "\\[(\\d\\d)/(\\w{3})/\\d{4}]", "\\[(.*)]", ".(.{11})." } },
	{ "took a (long) while", "is on", { "(.*)", "(.*?)", "([a-z ()]+)", "(\\w+) (.+)" } },
	{ "(main)",
	  "(io.pool)",
	  { "\\(([\\w.]+)\\)", "\\((.*)\\)", "(\\(\\w+)?\\S*", "\\(.*?\\)" } },
	{ "Привет всем вам",
	  "Пока",
	  { "(\\p{Lu}\\w+)(.*?)", "([^\\d[(]+)", "(?i)(п\\w+)[ а-я]*", "(\\w+ ?)+" } },
};

/* Lines of one format, of which every twentieth has a byte too many or too few. */
static void
make_regular_log(struct buffer *texts, const uint32_t *format, size_t count, uint64_t *seed)
{
	static const char *const flaws[] = { "",   " ", "7",    "(",        "\r",
		                             "\n", "é", "\xD0", "\xC1\x81", "\xE2\x84\xAA" };

	for (struct buffer *text = texts; text < texts + TEXTS; text++) {
		while (text->length < (text == texts ? LONG_TEXT : TEXT_SIZE / 4)) {
			size_t start = text->length;

			for (size_t i = 0; i < count; i++)
				buffer_printf(text, "%s%s", i > 0 ? " " : "",
				              random_below(seed, 4) > 0 ? fields[format[i]].usual
				                                        : fields[format[i]].other);
			if (text > texts + 2 && text->length > start &&
			    random_below(seed, 20) == 0) {
				size_t at =
				    start + random_below(seed, (uint32_t)(text->length - start));
				char *rest = must(strndup(text->data + at, text->length - at));

				text->length = at;
				buffer_printf(text, "%s%s",
				              flaws[random_below(seed, COUNT_OF(flaws))],
				              rest + random_below(seed, 2));
				free(rest);
			}
			buffer_add_byte(text, '\n');
		}
	}
}

/*
 * Accelerated states, traces and prefilters are planned from the first lines, and then meet lines
 * that differ.
 */
static void
acceleration_holds_on_flawed_lines(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (unsigned round = 0; round < sample_rounds(40); round++) {
		struct buffer texts[TEXTS] = { 0 }, pattern = { 0 };
		uint32_t format[5], first = random_below(&seed, 2);

		buffer_add_string(&pattern, first == 0 && round % 2 == 0 ? "^" : "");
		for (size_t i = 0; i < COUNT_OF(format); i++) {
			format[i] = random_below(&seed, COUNT_OF(fields));
			if (i >= first && i < first + 2 + round % 4)
				buffer_printf(&pattern, "%s%s", i > first ? " " : "",
				              fields[format[i]].patterns[random_below(&seed, 4)]);
		}
		buffer_add_byte(&pattern, '\0');
		make_regular_log(texts, format, COUNT_OF(format), &seed);

		struct search_result plain =
		    search(pattern.data, (struct rx_options){ .engine = RX_NFA }, texts, TEXTS);

		for (size_t i = 0; i < COUNT_OF(vectors); i++)
			if (search(pattern.data, (struct rx_options){ .without = vectors[i] },
			           texts, TEXTS)
			        .checksum != plain.checksum)
				fail_msg("round %u, without %u: %s", round, vectors[i],
				         pattern.data);
		buffer_free(&pattern);
		free_texts(texts);
	}
}

static void
runs_are_what_the_automaton_finds(void **state)
{
	static const char *const patterns[] = { "\\d+", "(\\w+)", "[^ ]+", "\\s+",
		                                "[ .]", "(\\W)",  ".+" };
	struct buffer texts[TEXTS] = { 0 };

	(void)state;
	make_log(texts, 2);
	for (size_t i = 0; i < COUNT_OF(patterns); i++)
		assert_string_equal(expect_as_simulated(patterns[i], texts, TEXTS).engine, "runs");
	/* The first text is ASCII and has no CR, so no automaton has to read any of it. */
	for (size_t i = 0; i < COUNT_OF(patterns); i++)
		assert_int_equal(expect_as_simulated(patterns[i], texts, 1).work.steps, 0);
	free_texts(texts);
}

/* Lines of a few letters, so that they often repeat; most are longer than a chunk. */
static void
make_repetitive_text(struct buffer *text, uint64_t seed)
{
	static const char *const usual[] = { "a", "b", "A", "k", "1", "2", " ", ":" };
	static const char *const rare[] = { "\n", "\r\n", "\r", "\t", "é", "\xE9", "\xE2\x84\xAA" };

	while (text->length < TEXT_SIZE)
		buffer_add_string(text, random_below(&seed, 60) > 0
		                            ? usual[random_below(&seed, COUNT_OF(usual))]
		                            : rare[random_below(&seed, COUNT_OF(rare))]);
}

static void
filtered_starts_lose_no_match(void **state)
{
	static const char *const patterns[] = {
		"(\\d)\\1",       "(.)\\1{2,}",        "(?i)(\\w)\\1",   "(\\w\\w):\\1",
		"(.)(.)\\2\\1",   "(.){2}\\1",         "(.).{29}\\1\\1", "(.).{40}\\1",
		"(?s)(\\w)..\\1", "(\\s)\\1",          "\\b(\\w+) \\1",  "\\B(a)(?=.b)\\1",
		"()\\1(k)\\2",    "(?m)^(\\w)\\K.\\1", "(?:(a)|b)k\\1",
	};
	struct buffer text = { 0 };

	(void)state;
	make_repetitive_text(&text, 3);
	for (size_t i = 0; i < 2 * COUNT_OF(patterns); i++) {
		struct rx_options options = { .one_subject = i % 2,
			                      .without = RX_WITHOUT_PREFILTER };
		struct search_result plain = search(patterns[i / 2], options, &text, 1);

		assert_true(plain.matches > 0);
		for (size_t k = 0; k < COUNT_OF(vectors); k++) {
			options.without = vectors[k];
			if (search(patterns[i / 2], options, &text, 1).checksum != plain.checksum)
				fail_msg("case %zu, without %u: %s", i, vectors[k],
				         patterns[i / 2]);
		}
	}
	buffer_free(&text);
}

/* The automaton has to remember the last 18 letters, so no cache holds it. */
static void
an_exploding_automaton_falls_back(void **state)
{
	struct buffer texts[TEXTS] = { 0 };
	uint64_t seed = 1;

	(void)state;
	for (size_t i = 0; i < TEXTS; i++)
		for (size_t k = 1; k < TEXT_SIZE / 2; k++)
			buffer_add(&texts[i], k % 2000 == 0 ? "\n" : &"ab"[random_below(&seed, 2)],
			           1);
	assert_in_range(
	    percent_left_to("nfa", expect_as_simulated("(.*)(a)(.{18})", texts, TEXTS).work), 50,
	    100);
	free_texts(texts);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(all_matches_take_linear_steps),
		cmocka_unit_test(a_changing_log_ends_up_on_the_table),
		cmocka_unit_test(a_forced_tdfa_runs_the_same_table),
		cmocka_unit_test(the_anchored_variant_is_tried_until_it_mostly_fails),
		cmocka_unit_test(the_backtracker_gets_only_the_lines_that_may_match),
		cmocka_unit_test(the_backtracker_remembers_its_failures),
		cmocka_unit_test(a_prefilter_that_misfires_is_dropped),
		cmocka_unit_test(acceleration_holds_on_flawed_lines),
		cmocka_unit_test(runs_are_what_the_automaton_finds),
		cmocka_unit_test(filtered_starts_lose_no_match),
		cmocka_unit_test(an_exploding_automaton_falls_back),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

/*
 * engines_test.c: every engine agrees with the oracle, under every policy, on any subset of the
 * groups, with fast paths on and off: on seeded random cases, and on all tiny ones.
 */
#include <stdio.h>

#include "base/array.h"
#include "sample.h"
#include "unit.h"

enum { SWITCHES = 12, MOST_FAILURES = 5 };

enum {
	WITH_ALL_REGULAR =
	    WITH_ASSERTIONS | WITH_LOOKAROUND | WITH_NAMES | WITH_UNICODE | WITH_LINES | WITH_BOMS,
};

_Static_assert(RX_WITHOUT_CLASS_RUNS == 1 << (SWITCHES - 1), "the last of the switches");

struct engine_score {
	bool has_long_lines;
	size_t asked, judged, failures;
	size_t declined[RX_ENGINE_COUNT];
};

static unsigned
random_switches(struct sampler *sampler)
{
	if (sample_one_in(sampler, 3))
		return 0;
	return sample_one_in(sampler, 2) ? 1U << random_below(&sampler->seed, SWITCHES)
	                                 : random_below(&sampler->seed, 1U << SWITCHES);
}

static void
try_engine(struct engine_score *score, struct trial trial, const struct buffer *expected,
           enum rx_engine engine, unsigned without)
{
	enum trial_verdict verdict;

	trial.options.engine = engine;
	trial.options.without = without;
	verdict = trial_check(&trial, expected);
	score->declined[engine] += verdict == DECLINES;
	score->failures += verdict == DIFFERS;
}

/* `auto` runs twice, since it is another engine when it does not warm up. */
static void
try_engines(struct engine_score *score, struct sampler *sampler, const struct trial *trial,
            const struct buffer *expected)
{
	size_t before = score->failures;
	/* Under posix the backtracker tries every parse, and a long line has too many. */
	bool too_long = trial->options.policy == RX_POSIX && score->has_long_lines;

	score->judged++;
	for (int engine = RX_ENGINE_COUNT - 1; engine >= RX_AUTO && score->failures == before;
	     engine--)
		if (engine != RX_BACKTRACK || !too_long)
			try_engine(score, *trial, expected, (enum rx_engine)engine,
			           random_switches(sampler));
	if (score->failures == before)
		try_engine(score, *trial, expected, RX_AUTO,
		           random_switches(sampler) | RX_WITHOUT_WARM_UP);
	assert_in_range(score->failures, 0, MOST_FAILURES - 1);
}

static void
judge(struct engine_score *score, struct sampler *sampler, const struct trial *trial)
{
	struct buffer expected = { 0 };

	score->asked++;
	if (trial_ask_oracle(trial, &expected))
		try_engines(score, sampler, trial, &expected);
	buffer_free(&expected);
}

/* An engine may decline a few percent of the cases, or all those that need backtracking. */
static void
assert_score(const struct engine_score *score, size_t percent_declined)
{
	assert_int_equal(score->failures, 0);
	assert_in_range(score->judged, score->asked / 2, score->asked);
	for (enum rx_engine engine = RX_TDFA; engine < RX_ENGINE_COUNT; engine++)
		assert_in_range(score->declined[engine], 0, score->judged * percent_declined / 100);
}

static struct trial
random_trial(struct sampler *sampler, struct rx_pattern patterns[static 3], size_t text_size)
{
	struct trial trial = { patterns,
		               sample_one_in(sampler, 5) ? 2 + sample_one_in(sampler, 3) : 1,
		               .text_count = 5 };

	sample_settings(sampler, &trial);
	for (size_t i = 0; i < trial.pattern_count; i++)
		patterns[i] = sample_pattern(sampler, trial.options.policy);
	for (size_t i = 0; i < trial.text_count; i++)
		trial.texts[i] = sample_text(sampler, text_size);
	return trial;
}

static void
try_random_cases(unsigned features, size_t rounds, size_t percent_declined)
{
	struct sampler sampler = { .seed = features, .features = features };
	struct engine_score score = { 0 };

	for (size_t round = sample_rounds(rounds); round > 0; round--) {
		struct rx_pattern patterns[3];
		struct trial trial = random_trial(&sampler, patterns, 10);

		judge(&score, &sampler, &trial);
		arena_free(&sampler.arena);
	}
	assert_score(&score, percent_declined);
}

static void
groups_and_repeats(void **state)
{
	(void)state;
	try_random_cases(0, 1200, 5);
}

static void
assertions(void **state)
{
	(void)state;
	try_random_cases(WITH_ASSERTIONS, 1200, 5);
}

static void
lookaround(void **state)
{
	(void)state;
	try_random_cases(WITH_ASSERTIONS | WITH_LOOKAROUND, 2000, 5);
}

static void
backreferences_and_atomic_groups(void **state)
{
	(void)state;
	try_random_cases(WITH_ASSERTIONS | WITH_BACKTRACKING, 3000, 50);
}

/* Few of the random patterns have an atomic group that is more than a repeat of one set. */
static void
atomic_groups(void **state)
{
	struct sampler sampler = { .seed = 3, .features = WITH_ASSERTIONS | WITH_LOOKAROUND };
	struct engine_score score = { 0 };

	(void)state;
	for (size_t round = sample_rounds(600); round > 0; round--) {
		struct rx_pattern patterns[3];
		struct trial trial = random_trial(&sampler, patterns, 10);
		struct buffer text = { 0 };

		buffer_printf(&text, "(?>%.*s)%s", (int)patterns->length, patterns->text,
		              round % 2 ? "[ab]" : "*");
		*patterns = (struct rx_pattern){ text.data, text.length };
		trial.options.policy = MIN(trial.options.policy, RX_LONGEST);
		trial.tracked &= 1;
		trial.histories = 0;
		trial.tree = false;
		judge(&score, &sampler, &trial);
		buffer_free(&text);
		arena_free(&sampler.arena);
	}
	assert_score(&score, 50);
}

/* The automata must take most of them: only the backtracker has no linear bound. */
static void
conditionals(void **state)
{
	(void)state;
	try_random_cases(WITH_CONDITIONALS, 2000, 20);
	try_random_cases(WITH_CONDITIONALS | WITH_ASSERTIONS | WITH_NAMES, 1000, 20);
}

static void
boms_that_start_lines(void **state)
{
	(void)state;
	try_random_cases(WITH_BOMS | WITH_ASSERTIONS | WITH_LOOKAROUND | WITH_LINES, 1200, 5);
}

static void
shared_names_and_numbers(void **state)
{
	(void)state;
	try_random_cases(WITH_NAMES, 1200, 5);
}

static void
unicode_and_stray_bytes(void **state)
{
	(void)state;
	try_random_cases(WITH_ASSERTIONS | WITH_UNICODE | WITH_LITERALS, 1200, 5);
}

static void
line_ends_and_records(void **state)
{
	(void)state;
	try_random_cases(WITH_ASSERTIONS | WITH_LINES, 1200, 5);
}

static void
all_features_together(void **state)
{
	(void)state;
	try_random_cases(WITH_ALL_REGULAR | WITH_BACKTRACKING | WITH_CONDITIONALS, 2000, 50);
}

/* These are past the oracle, so the judge is the simulation, which the other tests hold to it. */
static void
long_texts(void **state)
{
	struct sampler sampler = { .seed = 1 };
	struct engine_score score = { .has_long_lines = true };

	(void)state;
	for (size_t round = sample_rounds(600); round > 0; round--) {
		struct rx_pattern patterns[3];
		struct buffer expected = { 0 };
		struct trial trial;

		sampler.features =
		    WITH_LITERALS | (random_below(&sampler.seed, 1U << 30) & WITH_ALL_REGULAR);
		trial = random_trial(&sampler, patterns, 120);
		trial.options.engine = RX_NFA;
		trial.options.without = ((1U << SWITCHES) - 1) & ~(unsigned)RX_WITHOUT_WARM_UP;
		score.asked++;
		if (trial_ask_engine(&trial, &expected) == RX_OK)
			try_engines(&score, &sampler, &trial, &expected);
		buffer_free(&expected);
		arena_free(&sampler.arena);
	}
	assert_score(&score, 10);
}

/*
 * Their paths set each tag so often between two symbols that the closure shortens their tag
 * sequences.
 */
static void
many_empty_iterations(void **state)
{
	static const char *const texts[] = { "(a?){40}b", "(?:(a?)()|(b)){20}c",
		                             "((a)?(c?)){20}(b)" };
	struct sampler sampler = { .seed = 1 };
	struct engine_score score = { .has_long_lines = true };

	(void)state;
	for (size_t i = 0; i < COUNT_OF(texts); i++) {
		struct rx_pattern pattern = { texts[i], strlen(texts[i]) };
		struct trial trial = {
			&pattern,
			1,
			{ .policy = RX_GREEDY, .engine = RX_BACKTRACK, .terminator = '\n' },
			.texts = { { "aab\nbac\ncb\n", 11 } },
			.text_count = 1,
			.tracked = 0x1F
		};
		struct buffer expected = { 0 };

		assert_int_equal(trial_ask_engine(&trial, &expected), RX_OK);
		try_engines(&score, &sampler, &trial, &expected);
		buffer_free(&expected);
	}
	assert_int_equal(score.failures, 0);
}

/* All tiny cases */

struct tiny_cases {
	struct trial trial;
	struct sampler sampler;
	struct engine_score score;
};

static void
judge_under_each_policy(struct tiny_cases *census, const char *text)
{
	struct rx_pattern pattern = { text, strlen(text) };
	struct trial trial = census->trial;

	trial.patterns = &pattern;
	for (trial.options.policy = RX_GREEDY; trial.options.policy <= RX_POSIX;
	     trial.options.policy++)
		if (trial.options.policy != RX_POSIX || strstr(text, "*?") == NULL)
			judge(&census->score, &census->sampler, &trial);
}

/* Fills the first hole (@) in every way, with at most `operators` more operators in all. */
static void
fill_holes(struct tiny_cases *census, const char *pattern, unsigned operators)
{
	static const char *const leaves[] = { "a", "b", "" };
	static const char *const forms[] = { "(@)@", "(@|@)", "(@)*",  "(@)+",
		                             "(@)?", "(@)*?", "(@){2}" };
	const char *hole = strchr(pattern, '@');
	size_t count = COUNT_OF(leaves) + (operators > 0 ? COUNT_OF(forms) : 0);

	if (hole == NULL)
		judge_under_each_policy(census, pattern);
	for (size_t i = 0; hole != NULL && i < count; i++) {
		bool is_leaf = i < COUNT_OF(leaves);
		char filled[64];

		snprintf(filled, sizeof filled, "%.*s%s%s", (int)(hole - pattern), pattern,
		         is_leaf ? leaves[i] : forms[i - COUNT_OF(leaves)], hole + 1);
		fill_holes(census, filled, operators - !is_leaf);
	}
}

static void
all_tiny_cases(void **state)
{
	struct tiny_cases census = { .trial = {
		                         .pattern_count = 1, .text_count = 1, .tracked = 0x1F } };
	struct buffer lines = { 0 };

	(void)state;
	for (unsigned bits = 1; bits < 1U << 5; bits++) { /* each string of up to four a and b */
		for (unsigned rest = bits; rest > 1; rest >>= 1)
			buffer_add_byte(&lines, rest & 1 ? 'b' : 'a');
		buffer_add_byte(&lines, '\n');
	}
	census.trial.options.terminator = '\n';
	census.trial.texts[0] = (struct rx_pattern){ lines.data, lines.length };
	fill_holes(&census, "@", sample_rounds(1) > 1 ? 3 : 2);
	buffer_free(&lines);
	assert_int_equal(census.score.judged, census.score.asked);
	assert_score(&census.score, 0);
}

int
main(int argc, char **argv)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(all_tiny_cases),
		cmocka_unit_test(groups_and_repeats),
		cmocka_unit_test(assertions),
		cmocka_unit_test(lookaround),
		cmocka_unit_test(backreferences_and_atomic_groups),
		cmocka_unit_test(atomic_groups),
		cmocka_unit_test(conditionals),
		cmocka_unit_test(boms_that_start_lines),
		cmocka_unit_test(shared_names_and_numbers),
		cmocka_unit_test(unicode_and_stray_bytes),
		cmocka_unit_test(line_ends_and_records),
		cmocka_unit_test(all_features_together),
		cmocka_unit_test(long_texts),
		cmocka_unit_test(many_empty_iterations),
	};

	if (argc > 1)
		cmocka_set_test_filter(argv[1]);
	return cmocka_run_group_tests(tests, NULL, NULL);
}

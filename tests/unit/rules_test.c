/*
 * rules_test.c: a rule set finds what the one automaton of its patterns does, on seeded random
 * sets, and its filters let little else through.
 */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/utf8.h"
#include "regex/rules/gate/gate.h"
#include "regex/rules/union.h"
#include "sample.h"
#include "unit.h"

#define PICK(sampler, choices) ((choices)[random_below(&(sampler)->seed, COUNT_OF(choices))])

enum { MOST_RULES = 12, MOST_FAILURES = 5 };

enum {
	WITH_ALL_REGULAR = WITH_ASSERTIONS | WITH_LOOKAROUND | WITH_NAMES | WITH_UNICODE |
	                   WITH_LINES | WITH_LITERALS | WITH_BOMS,
};

struct rules_score {
	size_t asked, judged, failures;
};

static struct rx_pattern
spelled(const char *text)
{
	return (struct rx_pattern){ text, strlen(text) };
}

/* Runs the trial on one automaton, and then as a rule set with usual and with tiny budgets. */
static void
judge(struct rules_score *score, struct trial trial)
{
	struct buffer expected = { 0 };

	score->asked++;
	trial.options.without = RX_WITHOUT_RULE_SETS;
	if (trial_ask_engine(&trial, &expected) == RX_OK) {
		score->judged++;
		trial.options.without = RX_WITHOUT_ONE_AUTOMATON;
		score->failures += trial_check(&trial, &expected) != AGREES;
		trial.options.without |= RX_WITHOUT_WARM_UP;
		score->failures += trial_check(&trial, &expected) != AGREES;
	}
	buffer_free(&expected);
	assert_in_range(score->failures, 0, MOST_FAILURES - 1);
}

static void
try_random_sets(unsigned features, size_t rounds, size_t most_rules,
                struct rx_pattern (*make_pattern)(struct sampler *, enum rx_policy),
                struct rx_pattern (*make_text)(struct sampler *, size_t), size_t text_size)
{
	struct sampler sampler = { .seed = features + rounds, .features = features };
	struct rules_score score = { 0 };

	for (size_t round = sample_rounds(rounds); round > 0; round--) {
		struct rx_pattern patterns[MOST_RULES];
		struct trial trial = { patterns, 1 + random_below(&sampler.seed, most_rules),
			               .text_count = 5 };

		sample_settings(&sampler, &trial);
		if (sample_one_in(&sampler, 4)) { /* as -o does */
			trial.tracked = 1;
			trial.histories = 0;
		}
		for (size_t i = 0; i < trial.pattern_count; i++)
			patterns[i] = make_pattern(&sampler, trial.options.policy);
		for (size_t i = 0; i < trial.text_count; i++)
			trial.texts[i] = make_text(&sampler, text_size);
		judge(&score, trial);
		arena_free(&sampler.arena);
	}
	assert_int_equal(score.failures, 0);
	assert_in_range(score.judged, score.asked / 2, score.asked);
}

static void
regular_sets(void **state)
{
	(void)state;
	try_random_sets(WITH_ALL_REGULAR, 1200, 6, sample_pattern, sample_text, 16);
}

static void
sets_that_backtrack(void **state)
{
	(void)state;
	try_random_sets(WITH_ALL_REGULAR | WITH_BACKTRACKING | WITH_CONDITIONALS, 1000, 4,
	                sample_pattern, sample_text, 8);
}

/* Branches between what is of one length, and what is not. */
static struct rx_pattern
alternation(struct sampler *sampler, enum rx_policy policy)
{
	static const char *const around[] = { "",   "",   "^",      "$",    "\\b",     "a",
		                              ".*", "b?", "(a|ab)", "(b*)", "(?:^| )", "a\\K" };
	static const char *const openers[] = { "(", "(?:", "(?|", "((?:" };
	const char *opener = sampler->features & WITH_NAMES ? "(" : PICK(sampler, openers);
	struct buffer text = { 0 };

	buffer_printf(&text, "%s%s", PICK(sampler, around), opener);
	for (size_t left = 2 + random_below(&sampler->seed, 4); left > 0; left--) {
		struct rx_pattern branch = sample_pattern(sampler, policy);

		buffer_add(&text, branch.text, branch.length);
		buffer_add_byte(&text, left > 1 ? '|' : ')');
	}
	buffer_printf(&text, "%s%s", opener[1] == '(' ? ")" : "", PICK(sampler, around));
	return sample_keep(sampler, &text);
}

static void
alternations(void **state)
{
	(void)state;
	try_random_sets(WITH_ASSERTIONS, 700, 2, alternation, sample_text, 12);
	try_random_sets(WITH_ALL_REGULAR | WITH_BACKTRACKING | WITH_CONDITIONALS, 400, 2,
	                alternation, sample_text, 8);
}

/* Words with pieces in common, and their other spellings: Kelvin's sign, a long s, stray bytes. */
static const char *const words[] = { "key", "token", "secret_key", "keyboard_token", "café", "Ключ",
	                             "ab",  "=",     "12",         "tokenization" };
static const char *const other_spellings[] = { "\xE2\x84\xAA"
	                                       "ey",
	                                       "TOKEN",
	                                       "\xC5\xBF"
	                                       "ecret_key",
	                                       "caf\xE9",
	                                       "CAF\xC9",
	                                       "кЛЮЧ",
	                                       "toke",
	                                       "\r\n",
	                                       "\n" };

static void
write_like_a_rule(struct buffer *text, struct sampler *sampler, unsigned depth)
{
	static const char *const fillers[] = {
		"[\\w.-]{0,20}", ".{0,70}",   ".{3,66}",     "\\s{0,3}", "\\d+",
		"[ab]{65}",      "[ab]{3,}",  "[=:]",        " ?",       ".*",
		"\\b",           "[^ ]{2,9}", "^",           "$",        "\\n",
		"[kK]",          "(?!key)",   "(?=.*token)", "(?<=key)", "(?:ab)*",
		"(?:ab|=){2,40}"
	};
	static const char *const closers[] = { ")", ")", ")", ")?", ")+", "){2}" };

	for (size_t left = 1 + random_below(&sampler->seed, 3); left > 0; left--) {
		if (depth == 0 || !sample_one_in(sampler, 4)) {
			buffer_add_string(text, sample_one_in(sampler, 2) ? PICK(sampler, words)
			                                                  : PICK(sampler, fillers));
			continue;
		}
		buffer_add_string(text, sample_one_in(sampler, 2) ? "(" : "(?i:");
		write_like_a_rule(text, sampler, depth - 1);
		while (sample_one_in(sampler, 2)) {
			buffer_add_byte(text, '|');
			write_like_a_rule(text, sampler, depth - 1);
		}
		buffer_add_string(text, PICK(sampler, closers));
	}
}

static struct rx_pattern
like_a_rule(struct sampler *sampler, enum rx_policy policy)
{
	struct buffer text = { 0 };

	(void)policy;
	buffer_add_string(&text, sample_one_in(sampler, 2) ? PICK(sampler, words) : "");
	write_like_a_rule(&text, sampler, 1 + sample_one_in(sampler, 4));
	return sample_keep(sampler, &text);
}

/* Its lines are longer than one word of positions. */
static struct rx_pattern
like_a_log(struct sampler *sampler, size_t most)
{
	struct buffer text = { 0 };

	for (size_t left = random_below(&sampler->seed, most); left > 0; left--) {
		if (sample_one_in(sampler, 20))
			for (size_t run = random_below(&sampler->seed, 50); run > 0; run--)
				buffer_add_string(&text, "ab");
		buffer_add_string(&text, sample_one_in(sampler, 5) ? PICK(sampler, other_spellings)
		                                                   : PICK(sampler, words));
		buffer_add_string(&text, sample_one_in(sampler, 4) ? " " : "");
	}
	return sample_keep(sampler, &text);
}

static void
literals_and_counted_repeats(void **state)
{
	(void)state;
	try_random_sets(WITH_ASSERTIONS | WITH_UNICODE | WITH_LINES, 200, 5, like_a_rule,
	                like_a_log, 40);
}

/* More than there are bytes for in the gate's copy of a text. */
enum { FIRST_IDEOGRAPH = 0x4E00, IDEOGRAPHS = 140 };

static void
add_character(struct buffer *text, uint32_t code)
{
	char bytes[UTF8_LONGEST];

	buffer_add(text, bytes, utf8_encode(code, bytes));
}

/* A rule with no literal to speak of, which few lines match. */
static struct rx_pattern
like_a_weak_rule(struct sampler *sampler, enum rx_policy policy)
{
	static const char *const pieces[] = {
		"a", "b", "c",       "=",   "[ab]", "\\d",       "\\d{2,3}",  "\\s",
		"é", "я", "\\w{14}", "\\b", ".*",   "[^=]{0,9}", "(?:a=|1)+", "(?!b)",
	};
	struct buffer text = { 0 };

	(void)policy;
	if (sample_one_in(sampler, 8)) {
		buffer_add_string(&text, "(?:");
		for (uint32_t i = 0; i < IDEOGRAPHS; i++) {
			add_character(&text, FIRST_IDEOGRAPH + i);
			buffer_printf(&text, "%c%s", "abc"[i % 3], i + 1 < IDEOGRAPHS ? "|" : ")+");
		}
		return sample_keep(sampler, &text);
	}
	buffer_add_string(&text, sample_one_in(sampler, 4) ? "^" : "=");
	for (size_t left = 3 + random_below(&sampler->seed, 3); left > 0; left--)
		buffer_add_string(&text, PICK(sampler, pieces));
	buffer_add_string(&text, sample_one_in(sampler, 4) ? "$" : "c");
	return sample_keep(sampler, &text);
}

/* Some are all ASCII, some are damaged, and some have a line that is longer than a window. */
static struct rx_pattern
like_a_long_log(struct sampler *sampler, size_t size)
{
	static const char *const plain[] = { "a", "b", "c", "=", "1", "23", " ", "word", "A" };
	static const char *const odd[] = { "é", "я", "\xE9", "\xD1", "\x80", "\xF0\x9F\x99\x82",
		                           "\r" };
	bool is_plain = sample_one_in(sampler, 2);
	size_t long_line = random_below(&sampler->seed, 8 * size);
	struct buffer text = { 0 };

	while (text.length < size) {
		bool may_end = text.length < long_line || text.length > long_line + WIDEST_WINDOW;

		if (may_end && sample_one_in(sampler, 20))
			buffer_add_string(&text,
			                  !is_plain && sample_one_in(sampler, 2) ? "\r\n" : "\n");
		else if (is_plain || !sample_one_in(sampler, 8))
			buffer_add_string(&text, PICK(sampler, plain));
		else if (sample_one_in(sampler, 8))
			add_character(&text, FIRST_IDEOGRAPH + (uint32_t)random_below(
			                                           &sampler->seed, IDEOGRAPHS));
		else
			buffer_add_string(&text, PICK(sampler, odd));
	}
	return sample_keep(sampler, &text);
}

/* With the usual budgets these are long enough for the gate's widest windows, and for the union. */
static void
weak_rules_on_long_texts(void **state)
{
	(void)state;
	try_random_sets(WITH_UNICODE | WITH_LINES, 16, 8, like_a_weak_rule, like_a_long_log, 40000);
}

/* The gate reads such a repeat as a loop, so its report must not settle the line. */
static void
long_repeat_in_the_gate(void **state)
{
	struct rx_pattern patterns[] = { spelled("=.{14,};"), spelled("#\\d") };
	struct trial trial = { patterns, COUNT_OF(patterns), .options.terminator = '\n',
		               .texts = { spelled("=1234567890123;\n=12345678901234;\n") },
		               .text_count = 1 };
	struct rules_score score = { 0 };

	(void)state;
	judge(&score, trial);
	assert_int_equal(score.judged, 1);
	assert_int_equal(score.failures, 0);
}

/* Sets through regex.h */

struct rules_run {
	struct rx *rx;
	struct rx_matcher *matcher;
	struct text text;
};

/* Patterns with 0, 1, ... between the two texts, and room for one more. */
static struct rx_pattern *
numbered(struct arena *arena, const char *before, const char *after, size_t count)
{
	struct rx_pattern *patterns = must(arena_alloc(arena, count + 1, sizeof *patterns));

	for (size_t i = 0; i < count; i++) {
		struct buffer text = { 0 };

		buffer_printf(&text, "%s%zu%s", before, i, after);
		patterns[i] = (struct rx_pattern){ must(arena_copy(arena, text.data, text.length)),
			                           text.length };
		buffer_free(&text);
	}
	return patterns;
}

static struct rules_run
start_run(const struct rx_pattern *patterns, size_t count, unsigned without, struct rx_pattern text)
{
	struct rx_options options = { .terminator = '\n', .without = without };
	struct rules_run run = { .text = trial_text(text, &options, CR_IS_TEXT) };
	struct error error;

	assert_int_equal(rx_parse(&run.rx, patterns, count, &options, &error), RX_OK);
	assert_int_equal(rx_track(run.rx, (struct rx_group){ 0 }, RX_LAST_CAPTURE, &(size_t){ 0 }),
	                 RX_OK);
	assert_int_equal(rx_compile(run.rx, &error), RX_OK);
	run.matcher = must(rx_matcher_new(run.rx));
	rx_start(run.matcher, &run.text);
	return run;
}

static void
end_run(struct rules_run *run)
{
	rx_matcher_free(run->matcher);
	rx_free(run->rx);
	free((void *)run->text.begin);
}

static void
assert_next(struct rules_run *run, size_t pattern, size_t start, size_t end)
{
	const struct rx_match *match = rx_match(run->matcher);

	assert_int_equal(rx_next(run->matcher), RX_OK);
	assert_int_equal(match->pattern, pattern);
	assert_int_equal(match->spans->start - run->text.begin, start);
	assert_int_equal(match->spans->end - run->text.begin, end);
}

/* Together they are past the limit of positions, which holds for each automaton. */
static void
ten_thousand_rules(void **state)
{
	struct arena arena = { 0 };
	struct rules_run run = start_run(numbered(&arena, "id", "=.{0,300};", 10000), 10000, 0,
	                                 spelled("id10000=a;\nid9999=a; id7=;\nid12=b\nid0=c;\n"));

	(void)state;
	assert_string_equal(rx_engine_used(run.matcher), "rules");
	assert_next(&run, 9999, 11, 26);
	assert_next(&run, 0, 34, 40);
	assert_int_equal(rx_next(run.matcher), RX_NONE);
	assert_in_range(rx_work(run.matcher).steps, 1, 4 * 41); /* no other rule was run */
	end_run(&run);
	arena_free(&arena);
}

static void
few_rules_keep_one_automaton(void **state)
{
	struct arena arena = { 0 };
	struct rules_run run = start_run(numbered(&arena, "id", "=\\w+", 3), 3, 0, spelled(""));

	(void)state;
	assert_string_equal(rx_engine_used(run.matcher), "tdfa");
	end_run(&run);
	arena_free(&arena);
}

/* How many of a text's lines a gate covers, if each would take so long without it. */
static size_t
count_covered(const struct rules_run *run, size_t cost)
{
	struct rule_gate gate;
	struct subject subject;
	size_t covered = 0;

	subject_init(&subject, &run->rx->common.alphabet, &run->rx->options);
	subject_set_text(&subject, &run->text);
	rule_gate_init(&gate, run->rx->rules, &run->rx->rules->numbers);
	for (const char *at = run->text.begin, *next; at < run->text.end; at = next) {
		next = text_line_from(&run->text, at).next;
		if (rule_gate_cover(&gate, &subject, at) == RX_OK)
			covered++;
		else
			rule_gate_credit(&gate, cost, (size_t)(next - at));
	}
	rule_gate_free(&gate);
	return covered;
}

static void
gate_opens_only_where_it_pays(void **state)
{
	enum { LINES = 100000 };
	struct arena arena = { 0 };
	struct buffer log = { 0 };

	(void)state;
	for (size_t i = 0; i < LINES; i++)
		buffer_printf(&log, "%0100zu\n", i);

	struct rules_run run = start_run(numbered(&arena, "", "\\d[a-z]", 50), 50, 0,
	                                 (struct rx_pattern){ log.data, log.length });

	assert_in_range(count_covered(&run, 1000), LINES - LINES / 100, LINES);
	assert_in_range(count_covered(&run, 1), 0, LINES / 2);
	end_run(&run);
	buffer_free(&log);
	arena_free(&arena);
}

/* What each KiB of some texts has cost, by the rules or else by the union. */
struct kib_of_work {
	size_t matches, finder_work, union_steps;
};

/* How many of 100 such texts the union gets. */
static size_t
count_by_union(const struct rules_run *run, struct kib_of_work each)
{
	enum { KIB_OF_TEXT = 64 };
	struct match_context context = { .subject.text = run->text };
	struct rule_union all = { &context, .is_in_use = false };
	struct rule_pool pool;
	size_t count = 0, finder_work = 0;

	assert_true(rule_pool_init(&pool, run->rx->rules));
	for (size_t i = 0; i < 100; i++) {
		context.text_bytes += KIB_OF_TEXT << 10;
		rule_union_start(&all, &pool, finder_work);
		all.matches += KIB_OF_TEXT * each.matches;
		if (!all.is_in_use) {
			finder_work += KIB_OF_TEXT * each.finder_work;
			continue;
		}
		pool.steps = KIB_OF_TEXT * each.union_steps;
		rule_union_note_search(&all, &pool);
		count++;
	}
	rule_pool_free(&pool);
	return count;
}

static void
union_searches_only_where_it_pays(void **state)
{
	struct arena arena = { 0 };
	struct rules_run run =
	    start_run(numbered(&arena, "id", "=\\w+", 8), 8, RX_WITHOUT_PREFILTER, spelled(""));

	(void)state;
	assert_int_equal(count_by_union(&run, (struct kib_of_work){ 0, 0, 1024 }), 0);
	assert_in_range(count_by_union(&run, (struct kib_of_work){ 20, 0, 1024 }), 90, 100);
	assert_in_range(count_by_union(&run, (struct kib_of_work){ 0, 20000, 1024 }), 90, 100);
	assert_in_range(count_by_union(&run, (struct kib_of_work){ 20, 0, 50000 }), 1, 10);
	end_run(&run);
	arena_free(&arena);
}

static void
limits_are_met_before_input(void **state)
{
	struct arena arena = { 0 };
	struct rx_pattern *patterns = numbered(&arena, "id", "=\\w+", 100);
	struct error error;
	struct rx *rx;

	(void)state;
	patterns[100] = spelled("never(?:x{2000}){2000}y");
	assert_int_equal(
	    rx_parse(&rx, patterns, 101, &(struct rx_options){ .terminator = '\n' }, &error),
	    RX_OK);
	assert_int_equal(rx_compile(rx, &error), RX_REFUSED);
	assert_non_null(strstr(error.message, "2 million positions"));
	rx_free(rx);
	arena_free(&arena);
}

static void
furthest_attempt_needs_no_literal(void **state)
{
	struct arena arena = { 0 };
	struct rules_run run = start_run(numbered(&arena, "^id", "=\\d+ done", 100), 100, 0,
	                                 spelled("id42=17 dune\n"));
	const char *stop;

	(void)state;
	assert_int_equal(rx_next(run.matcher), RX_NONE);
	assert_int_equal(rx_furthest(run.matcher, text_line_from(&run.text, run.text.begin), &stop),
	                 RX_OK);
	assert_int_equal(stop - run.text.begin, 9);
	end_run(&run);
	arena_free(&arena);
}

/* Each match of the second rule would reach to the line's end, and is overlapped by the first's. */
static void
overlapped_matches_stay_linear(void **state)
{
	static const char *const seconds[] = { "b.*", "(?:(?<=xx)c|b){1}.*", "b(?:cab)*$" };
	enum { WORDS = 5000 };
	struct buffer line = { 0 };

	(void)state;
	for (size_t i = 0; i < WORDS; i++)
		buffer_add_string(&line, "cab");
	for (size_t i = 0; i < COUNT_OF(seconds); i++) {
		struct rules_run run = start_run(
		    (struct rx_pattern[]){ spelled("(?<!xx)ab"), spelled(seconds[i]) }, 2,
		    RX_WITHOUT_ONE_AUTOMATON, (struct rx_pattern){ line.data, line.length });

		for (size_t word = 0; word < WORDS; word++)
			assert_next(&run, 0, 3 * word + 1, 3 * word + 3);
		assert_in_range(rx_work(run.matcher).steps, 0, 200 * line.length);
		end_run(&run);
	}
	buffer_free(&line);
}

/* It is scanned in pieces of a mebibyte, and the literal lies across the first seam. */
static void
very_long_line(void **state)
{
	enum { BEFORE = (1 << 20) - 4 };
	struct rx_pattern patterns[] = { spelled("absent\\d"), spelled("(?i)cafékey\\d") };
	struct buffer line = { 0 };

	(void)state;
	while (line.length < BEFORE)
		buffer_add_string(&line, "...é.,;");
	line.length = BEFORE;
	buffer_add_string(&line, "CAFÉkey1 and more");

	struct rules_run run = start_run(patterns, 2, RX_WITHOUT_ONE_AUTOMATON,
	                                 (struct rx_pattern){ line.data, line.length });

	assert_next(&run, 1, BEFORE, BEFORE + 9);
	end_run(&run);
	buffer_free(&line);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(regular_sets),
		cmocka_unit_test(sets_that_backtrack),
		cmocka_unit_test(alternations),
		cmocka_unit_test(literals_and_counted_repeats),
		cmocka_unit_test(weak_rules_on_long_texts),
		cmocka_unit_test(long_repeat_in_the_gate),
		cmocka_unit_test(ten_thousand_rules),
		cmocka_unit_test(gate_opens_only_where_it_pays),
		cmocka_unit_test(union_searches_only_where_it_pays),
		cmocka_unit_test(few_rules_keep_one_automaton),
		cmocka_unit_test(limits_are_met_before_input),
		cmocka_unit_test(furthest_attempt_needs_no_literal),
		cmocka_unit_test(overlapped_matches_stay_linear),
		cmocka_unit_test(very_long_line),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

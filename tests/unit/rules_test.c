/*
 * rules_test.c: a rule set finds what the one automaton of its patterns does, on seeded random
 * sets.
 */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/utf8.h"
#include "regex/rules/gate/gate_scan.h"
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
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

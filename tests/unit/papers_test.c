/* papers_test.c: the worked examples of the papers give the papers' values, in every engine. */
#include <stdlib.h>
#include <string.h>

#include "all_groups.h"
#include "base/array.h"
#include "trial.h"
#include "unit.h"

/*
 * Borsotti and Trafimovich 2022, figure 1: (1 a 2)* 3 (a | 4 b) 5 b*. Group 1 is tags 1 and 2,
 * group 2 is tags 3 and 5, and the empty group 3 is tag 4.
 */
static const char figure_1[] = "^(a)*(a|()b)b*$";

struct paper_example {
	struct rx *rx;
	struct rx_matcher *matcher;
	struct text text;
};

static struct paper_example
match(const char *pattern, const char *subject, struct rx_options options, enum rx_detail detail)
{
	struct paper_example example = { .rx = compile_all_groups(pattern, options, detail) };

	options.terminator = '\n';
	example.text =
	    trial_text((struct rx_pattern){ subject, strlen(subject) }, &options, CR_IS_TEXT);
	example.matcher = must(rx_matcher_new(example.rx));
	rx_start(example.matcher, &example.text);
	assert_int_equal(rx_next(example.matcher), RX_OK);
	return example;
}

static void
add_span(struct buffer *out, const struct paper_example *example, struct span span)
{
	if (span.start == NULL)
		buffer_add_string(out, "(?)");
	else
		buffer_printf(out, "(%td,%td)", span.start - example->text.begin,
		              span.end - example->text.begin);
}

static void
expect(struct paper_example *example, struct buffer *got, const char *expected)
{
	buffer_add_byte(got, '\0');
	assert_string_equal(got->data, expected);
	buffer_free(got);
	rx_matcher_free(example->matcher);
	rx_free(example->rx);
	free((void *)example->text.begin);
}

static void
expect_spans(enum rx_policy policy, const char *pattern, const char *subject, const char *expected)
{
	for (enum rx_engine engine = RX_AUTO; engine <= RX_BACKTRACK; engine++) {
		struct rx_options options = { .policy = policy, .engine = engine };
		struct paper_example example = match(pattern, subject, options, RX_LAST_CAPTURE);
		struct buffer got = { 0 };

		for (size_t group = 0; group <= rx_group_count(example.rx); group++)
			add_span(&got, &example, rx_match(example.matcher)->spans[group]);
		expect(&example, &got, expected);
	}
}

/* t1 = 1, t2 = 2, t3 = 2, t4 = 2, t5 = 3. */
static void
figure_1_tags(void **state)
{
	(void)state;
	expect_spans(RX_GREEDY, figure_1, "aab", "(0,3)(1,2)(2,3)(2,2)");
}

/* t1 = {0, 1}, t2 = {1, 2}, t3 = {2}, t4 = {2}, t5 = {3}. */
static void
figure_1_offset_lists(void **state)
{
	(void)state;
	for (enum rx_engine engine = RX_AUTO; engine <= RX_BACKTRACK; engine++) {
		struct paper_example example = match(
		    figure_1, "aab", (struct rx_options){ .engine = engine }, RX_EVERY_CAPTURE);
		struct buffer got = { 0 };

		for (size_t group = 1; group <= 3; group++) {
			const struct span *captures;
			size_t count;

			assert_int_equal(rx_captures(example.matcher, group, &captures, &count),
			                 RX_OK);
			for (size_t i = 0; i < count; i++)
				add_span(&got, &example, captures[i]);
			buffer_add_byte(&got, ';');
		}
		expect(&example, &got, "(0,1)(1,2);(2,3);(2,2);");
	}
}

static void
figure_1_tagged_string(void **state)
{
	static const char *const tags[][2] = { [1] = { "1", "2" }, { "3", "5" }, { "4", "" } };

	(void)state;
	for (enum rx_engine engine = RX_AUTO; engine <= RX_BACKTRACK; engine++) {
		struct paper_example example = match(
		    figure_1, "aab", (struct rx_options){ .engine = engine }, RX_EVERY_CAPTURE);
		const char *at = example.text.begin;
		struct buffer got = { 0 };
		size_t count;
		const struct rx_event *events = rx_events(example.matcher, &count);

		for (size_t i = 0; i < count; at = events[i++].at) {
			buffer_add(&got, at, (size_t)(events[i].at - at));
			buffer_add_string(&got, tags[events[i].group][events[i].closes]);
		}
		expect(&example, &got, "1a21a234b5");
	}
}

static struct rx_report
explain(const char *pattern, enum rx_engine engine, unsigned without)
{
	struct rx *rx = compile_all_groups(
	    pattern, (struct rx_options){ .engine = engine, .without = without }, RX_LAST_CAPTURE);
	struct rx_report report;

	assert_int_equal(rx_explain(rx, &report), RX_OK);
	rx_free(rx);
	return report;
}

/*
 * The paper ends with 5 registers, one for each tag, and with 3 once tags 1 and 3 are fixed. Here
 * the match's start and end are two more tags, and the empty group's second end is a third.
 */
static void
figure_1_registers(void **state)
{
	struct rx_report plain = explain(figure_1, RX_TDFA, RX_WITHOUT_FIXED_TAGS);
	struct rx_report fixed = explain(figure_1, RX_TDFA, 0);

	(void)state;
	assert_true(plain.registers.built >= 20);
	assert_int_equal(plain.registers.optimized, 5 + 3);
	assert_int_equal(fixed.fixed_tags, 2 + 1);
	assert_int_equal(fixed.registers.optimized, 3 + 2);
}

/* Each optimization pays on the figure's pattern, and lookahead saves operations. */
static void
optimizations_shrink_the_automaton(void **state)
{
	struct rx_report all = explain(figure_1, RX_TDFA, 0);

	(void)state;
	assert_true(all.states.optimized <
	            explain(figure_1, RX_TDFA, RX_WITHOUT_MINIMIZATION).states.optimized);
	assert_true(all.registers.optimized <
	            explain(figure_1, RX_TDFA, RX_WITHOUT_ALLOCATION).registers.optimized);
	assert_true(all.operations.optimized <
	            explain(figure_1, RX_TDFA, RX_WITHOUT_DEAD_CODE_REMOVAL).operations.optimized);
	assert_true(all.operations.optimized < explain(figure_1, RX_TDFA0, 0).operations.optimized);
	assert_true(all.states.optimized < explain(figure_1, RX_STADFA, 0).states.optimized);
}

/* A bare tag, and trailing contexts that overlap their heads. */
static void
laurikari(void **state)
{
	(void)state;
	expect_spans(RX_GREEDY, "^(?:a|b)*()b(?:a|b)*$", "abba", "(0,4)(2,2)");
	expect_spans(RX_GREEDY, "(?:a|ab)(?=ba)", "aba", "(0,1)");
	expect_spans(RX_GREEDY, "zx*(?=xy*)", "zxxxy", "(0,3)");
}

/* The last occurrence of a marker, and one marker in two places. */
static void
chowdhury(void **state)
{
	(void)state;
	expect_spans(RX_POSIX, "(a|ab)*b", "ababab", "(0,6)(4,5)");
	expect_spans(RX_GREEDY, "(?|x=(\\d)|(\\d)=y)", "2=y", "(0,3)(0,1)");
}

static void
three_policies(void **state)
{
	(void)state;
	expect_spans(RX_GREEDY, "(a|ab)(c|bcd)?(d*)", "abcdd", "(0,5)(0,1)(1,4)(4,5)");
	expect_spans(RX_GREEDY, "(a|ab)(c?)", "abc", "(0,1)(0,1)(1,1)");
	expect_spans(RX_LONGEST, "(a|ab)(c?)", "abc", "(0,3)(0,2)(2,3)");
	expect_spans(RX_LONGEST, "(a|ab)(c|bcd)?(d*)", "abcdd", "(0,5)(0,1)(1,4)(4,5)");
	expect_spans(RX_POSIX, "(a|ab)(c|bcd)?(d*)", "abcdd", "(0,5)(0,2)(2,3)(3,5)");
	expect_spans(RX_POSIX, "((a)|b)*", "ab", "(0,2)(1,2)(?)");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(figure_1_tags),
		cmocka_unit_test(figure_1_offset_lists),
		cmocka_unit_test(figure_1_tagged_string),
		cmocka_unit_test(figure_1_registers),
		cmocka_unit_test(optimizations_shrink_the_automaton),
		cmocka_unit_test(laurikari),
		cmocka_unit_test(chowdhury),
		cmocka_unit_test(three_policies),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

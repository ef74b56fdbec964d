/* rule_costs_test.c: a rule set's limits, and its choice among the ways to search. */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "regex/rules/gate/gate.h"
#include "regex/rules/union.h"
#include "sample.h"
#include "unit.h"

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

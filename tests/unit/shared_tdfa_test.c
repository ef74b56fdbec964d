/*
 * shared_tdfa_test.c: matchers of one rx share what they have determinized, and give the
 * simulation's results whoever profiled what. Also what keeps planning and determinizing cheap.
 */
#include <pthread.h>
#include <stdlib.h>

#include "all_groups.h"
#include "base/array.h"
#include "trial.h"

enum { THREADS = 4, LONG_TEXT = 128 << 10, SHORT_TEXT = 24 << 10 };

/* One matcher's pass over a text. */
struct text_pass {
	const struct rx *rx;
	struct text text;
	bool has_history;

	enum rx_status status;
	size_t matches;
	uint64_t checksum; /* of the offsets of the captures */
	struct rx_work work;
};

static void
add_spans(struct text_pass *pass, const struct span *spans, size_t count)
{
	for (const struct span *span = spans; span < spans + count; span++) {
		pass->checksum *= 1000003;
		if (span->start != NULL)
			pass->checksum += (uint64_t)((span->start - pass->text.begin) << 24 |
			                             (span->end - pass->text.begin));
	}
}

/* It asserts nothing, since cmocka is for one thread. */
static void *
run_pass(void *argument)
{
	struct text_pass *pass = argument;
	struct rx_matcher *matcher = must(rx_matcher_new(pass->rx));

	rx_start(matcher, &pass->text);
	for (; (pass->status = rx_next(matcher)) == RX_OK; pass->matches++) {
		const struct span *captures;
		size_t count;

		add_spans(pass, rx_match(matcher)->spans, rx_group_count(pass->rx) + 1);
		if (pass->has_history && rx_captures(matcher, 1, &captures, &count) == RX_OK)
			add_spans(pass, captures, count);
	}
	pass->work = rx_work(matcher);
	rx_matcher_free(matcher);
	return NULL;
}

static struct text_pass
pass_over(const struct rx *rx, struct text text, bool has_history)
{
	struct text_pass pass = { .rx = rx, .text = text, .has_history = has_history };

	run_pass(&pass);
	assert_int_equal(pass.status, RX_NONE);
	return pass;
}

static size_t
steps_declined(struct rx_work work)
{
	size_t steps = 0;

	for (size_t i = 0; i < work.fallback_count; i++)
		steps += work.fallbacks[i].steps;
	return steps;
}

/* Lines of random words; free the text's `begin`. */
static struct text
make_text(size_t size, uint64_t seed)
{
	static const char *const words[] = { "GET ",  "12",       "7.5 ",  " ",     "[ok] ",
		                             "id=4 ", "\"a b\" ", "\"\" ", "café ", "/index " };
	struct buffer bytes = { 0 };

	while (bytes.length < size) {
		for (uint32_t count = random_below(&seed, 24); count > 0; count--)
			buffer_add_string(&bytes, words[random_below(&seed, COUNT_OF(words))]);
		buffer_add_byte(&bytes, '\n');
	}

	struct text text = trial_text((struct rx_pattern){ bytes.data, bytes.length },
	                              &(struct rx_options){ .terminator = '\n' }, CR_BEFORE_LF);

	buffer_free(&bytes);
	return text;
}

static void
a_second_matcher_starts_with_the_table_of_the_first(void **state)
{
	static const char *const patterns[] = { "(\\w+) (\\S+)", "^(\\S+) (\\d+)\\." };
	struct rx_options options = { .without = RX_WITHOUT_PREFILTER | RX_WITHOUT_COLUMNS };
	struct text text = make_text((size_t)4 * LONG_TEXT, 1);

	(void)state;
	for (size_t i = 0; i < COUNT_OF(patterns); i++) {
		struct rx *rx = compile_all_groups(patterns[i], options, RX_LAST_CAPTURE);
		struct text_pass first = pass_over(rx, text, false);
		struct text_pass second = pass_over(rx, text, false);

		assert_int_equal(second.checksum, first.checksum);
		assert_true(steps_declined(first.work) > 0);
		assert_int_equal(steps_declined(second.work), 0);
		rx_free(rx);
	}
	free((void *)text.begin);
}

/* Without warming up, a table is built for each new state, so tables change hands all the time. */
static void
expect_threads_to_agree(const char *pattern, const struct text *texts, enum rx_detail detail)
{
	bool has_history = detail == RX_EVERY_CAPTURE;
	struct rx *plain =
	    compile_all_groups(pattern, (struct rx_options){ .engine = RX_NFA }, detail);
	struct rx *rx = compile_all_groups(
	    pattern, (struct rx_options){ .without = RX_WITHOUT_WARM_UP | RX_WITHOUT_COLUMNS },
	    detail);
	struct text_pass passes[THREADS];
	pthread_t threads[THREADS];

	for (size_t i = 0; i < THREADS; i++) {
		passes[i] =
		    (struct text_pass){ .rx = rx, .text = texts[i], .has_history = has_history };
		assert_int_equal(pthread_create(&threads[i], NULL, run_pass, &passes[i]), 0);
	}
	for (size_t i = 0; i < THREADS; i++)
		assert_int_equal(pthread_join(threads[i], NULL), 0);
	for (size_t i = 0; i < THREADS; i++) {
		struct text_pass expected = pass_over(plain, texts[i], has_history);

		assert_int_equal(passes[i].status, RX_NONE);
		assert_true(expected.matches > 0);
		assert_int_equal(passes[i].matches, expected.matches);
		assert_int_equal(passes[i].checksum, expected.checksum);
	}
	rx_free(rx);
	rx_free(plain);
}

static void
threads_that_profile_at_once_agree_with_the_simulation(void **state)
{
	static const char *const patterns[] = {
		"^(?:(\\w+) ?)+(.*)\"(.*?)\" (.*)",
		"(?:(\\d)|(\\.))+ (?!GET)(\\S{2,9})",
		"\\b(\\w{1,12})(?<!caf)=(\\d*) (.{0,9})",

		/* So many registers that the determinizer takes to using them again. */
		"(\\S+) (\\S+)? (\\S+) (\\d+)?(\\S*) (\\S+) (.*) (\\S+) (\\[\\w+])?(.*?) (\\S+)",
	};
	struct text texts[THREADS];

	(void)state;
	for (size_t i = 0; i < THREADS; i++)
		texts[i] = make_text(SHORT_TEXT, i);
	for (size_t i = 0; i < COUNT_OF(patterns); i++) {
		expect_threads_to_agree(patterns[i], texts, RX_LAST_CAPTURE);
		expect_threads_to_agree(patterns[i], texts, RX_EVERY_CAPTURE);
	}
	for (size_t i = 0; i < THREADS; i++)
		free((void *)texts[i].begin);
}

static struct rx_work
work_on(const char *pattern, size_t size, unsigned without)
{
	struct text text = make_text(size, 1);
	struct rx *rx = compile_all_groups(
	    pattern, (struct rx_options){ .without = without | RX_WITHOUT_COLUMNS },
	    RX_LAST_CAPTURE);
	struct rx_work work = pass_over(rx, text, false).work;

	rx_free(rx);
	free((void *)text.begin);
	return work;
}

static void
a_short_input_gets_neither_prefilter_nor_table(void **state)
{
	struct rx_work work = work_on("(\\w+)!", SHORT_TEXT, 0);

	(void)state;
	assert_false(work.has_prefilter);
	assert_int_equal(steps_declined(work), work.steps);
	assert_true(work_on("(\\w+)!", LONG_TEXT, 0).has_prefilter);
}

/* A lookahead would read each string a second time, and those steps are counted. */
static void
the_second_character_can_spare_an_atomic_group_its_lookahead(void **state)
{
	(void)state;
	assert_int_equal(work_on("(?>\"[^\"]+\"|\"\")", SHORT_TEXT, 0).steps,
	                 work_on("(?:\"[^\"]+\"|\"\")", SHORT_TEXT, 0).steps);
}

static size_t
states_built(const char *pattern)
{
	struct rx *rx = compile_all_groups(pattern, (struct rx_options){ 0 }, RX_LAST_CAPTURE);
	struct rx_report report;

	assert_int_equal(rx_explain(rx, &report), RX_OK);
	rx_free(rx);
	return report.states.built;
}

static void
a_state_remembers_the_symbol_behind_only_if_it_may_test_it(void **state)
{
	(void)state;
	assert_int_equal(states_built("^x\\b.{20}") - states_built("^x\\b.{19}"), 1);
}

/* These sets are more than have a bit of their own. */
static void
many_lookbehinds_are_told_apart(void **state)
{
	struct buffer pattern = { 0 };
	struct text texts[THREADS];

	(void)state;
	buffer_add_string(&pattern, "(?<!2)(?<=[25T])");
	for (unsigned code = 0x100; code < 0x100 + 39; code++)
		buffer_printf(&pattern, "(?<!\\x{%x})", code);
	buffer_printf(&pattern, "( \\S)%c", '\0');
	for (size_t i = 0; i < THREADS; i++)
		texts[i] = make_text(SHORT_TEXT / 8, i);
	expect_threads_to_agree(pattern.data, texts, RX_LAST_CAPTURE);
	for (size_t i = 0; i < THREADS; i++)
		free((void *)texts[i].begin);
	buffer_free(&pattern);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_second_matcher_starts_with_the_table_of_the_first),
		cmocka_unit_test(threads_that_profile_at_once_agree_with_the_simulation),
		cmocka_unit_test(a_short_input_gets_neither_prefilter_nor_table),
		cmocka_unit_test(the_second_character_can_spare_an_atomic_group_its_lookahead),
		cmocka_unit_test(a_state_remembers_the_symbol_behind_only_if_it_may_test_it),
		cmocka_unit_test(many_lookbehinds_are_told_apart),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

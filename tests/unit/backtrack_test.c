/* backtrack_test.c: the starts that the backtracker skips, and its work as a first tier. */
#include <stdlib.h>
#include <string.h>

#include "all_groups.h"
#include "base/array.h"
#include "sample.h"
#include "trial.h"
#include "unit.h"

struct match_digest {
	size_t matches, captures; /* of group 1 */
	uint64_t checksum;        /* of where those lie */
};

/* Starts are skipped only with RX_LAST_CAPTURE. */
static struct match_digest
digest_matches(const char *pattern, enum rx_detail detail, struct rx_options options,
               const struct buffer *lines)
{
	struct match_digest digest = { 0 };
	struct rx *rx = compile_all_groups(pattern, options, detail);
	struct rx_matcher *matcher = must(rx_matcher_new(rx));
	enum rx_status status;

	options.terminator = '\n';

	struct text text =
	    trial_text((struct rx_pattern){ lines->data, lines->length }, &options, CR_BEFORE_LF);

	rx_start(matcher, &text);
	for (; (status = rx_next(matcher)) == RX_OK; digest.matches++) {
		const struct span *spans = &rx_match(matcher)->spans[1];
		size_t count = spans->start != NULL;

		if (detail == RX_EVERY_CAPTURE)
			assert_int_equal(rx_captures(matcher, 1, &spans, &count), RX_OK);
		digest.captures += count;
		for (size_t i = 0; i < count; i++)
			digest.checksum = digest.checksum * 1000003 +
			                  (uint64_t)((spans[i].start - text.begin) << 24 |
			                             (spans[i].end - text.begin));
	}
	assert_int_equal(status, RX_NONE);
	free((void *)text.begin);
	rx_matcher_free(matcher);
	rx_free(rx);
	return digest;
}

static void
add_random(struct buffer *to, const char *const *pieces, uint32_t count, uint64_t *seed)
{
	buffer_add_string(to, pieces[random_below(seed, count)]);
}

static void
skipped_starts_lose_no_match(void **state)
{
	static const char *const heads[] = { "(\\w+)",     "(\\w{2,4})", "((?:a|b|:)+)",
		                             "(?<=(\\w))", "(a*|k:)",    "(?=(\\w+))a?",
		                             "(\\w{2,})",  "(?i)(\\w+)", "([^ ]+ ?)",
		                             "(.{3,})",    "(\\w+)()",   "((\\w+):)" };
	static const char *const middles[] = { " ",    "",      "\\s+",       ":.*",
		                               " .*?", "[ :]*", " (\\w)\\w*", "(?: |:a)" };
	static const char *const tails[] = { "\\1",        "\\1\\b",        "(?i:\\1):",
		                             "(?!\\1)\\w", "(?>\\1|\\w)b",  "(?=\\1)",
		                             "(?:\\1)+ ",  "(.)\\g{-1}\\1", "\\1\\1" };
	static const char *const letters[] = {
		"a", "a",  "b",    "A", "k", " ",    " ",
		":", "\n", "\r\n", "я", "Я", "\xE9", "\xE2\x84\xAA"
	};
	uint64_t seed = 1;
	size_t matches = 0;

	(void)state;
	for (unsigned round = 0; round < sample_rounds(1000); round++) {
		struct buffer pattern = { 0 }, lines = { 0 };
		struct rx_options options = { 0 };

		add_random(&pattern, heads, COUNT_OF(heads), &seed);
		add_random(&pattern, middles, COUNT_OF(middles), &seed);
		add_random(&pattern, tails, COUNT_OF(tails), &seed);
		buffer_add_byte(&pattern, '\0');
		while (lines.length < 1500)
			add_random(&lines, letters, round % 2 == 0 ? 9 : COUNT_OF(letters), &seed);

		struct match_digest fast =
		    digest_matches(pattern.data, RX_LAST_CAPTURE, options, &lines);

		options.without = RX_WITHOUT_PREFILTER;
		if (digest_matches(pattern.data, RX_LAST_CAPTURE, options, &lines).checksum !=
		    fast.checksum)
			fail_msg("round %u: %s", round, pattern.data);
		matches += fast.matches;
		buffer_free(&pattern);
		buffer_free(&lines);
	}
	assert_true(matches > 0);
}

/* The first start fails because its backreference matches, so any later one may do better. */
static void
a_backreference_that_matched_rules_out_no_start(void **state)
{
	struct buffer line = { 0 };

	(void)state;
	buffer_add_string(&line, "ab ab\n");
	assert_int_equal(
	    digest_matches("(\\w+) (?!\\1)", RX_LAST_CAPTURE, (struct rx_options){ 0 }, &line)
	        .matches,
	    1);
	assert_int_equal(
	    digest_matches("(\\w+) (?>\\1|a)b", RX_LAST_CAPTURE, (struct rx_options){ 0 }, &line)
	        .matches,
	    1);
	buffer_free(&line);
}

static void
many_optional_groups_are_as_simulated(void **state)
{
	static const char *const patterns[] = { "(a?){300}", "(a?){300}b", "^(?:(\\w*),?){256}$",
		                                "(?:(a|){20},?){20}(?=b)" };
	struct buffer lines = { 0 };

	(void)state;
	buffer_add_string(&lines, "aaab\nab,a,,b\n\nx aa,ab\n");
	for (size_t i = 0; i < COUNT_OF(patterns); i++) {
		struct match_digest chosen =
		    digest_matches(patterns[i], RX_EVERY_CAPTURE, (struct rx_options){ 0 }, &lines);
		struct match_digest plain = digest_matches(
		    patterns[i], RX_EVERY_CAPTURE, (struct rx_options){ .engine = RX_NFA }, &lines);

		assert_true(plain.captures > 0);
		assert_int_equal(chosen.captures, plain.captures);
		assert_int_equal(chosen.checksum, plain.checksum);
	}
	buffer_free(&lines);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(skipped_starts_lose_no_match),
		cmocka_unit_test(a_backreference_that_matched_rules_out_no_start),
		cmocka_unit_test(many_optional_groups_are_as_simulated),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

/*
 * engines.c: every engine against the oracle. The input is a few bytes of settings, a Perl pattern,
 * the byte FF and a text.
 */
#include <stdlib.h>

#include "../unit/trial.h"

enum { SETTINGS = 5, LONGEST_INPUT = 160 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static struct trial
trial_from(const uint8_t bits[static SETTINGS])
{
	struct trial trial = {
		.pattern_count = 1,
		.text_count = bits[1] & 16 ? 2 : 1, /* each text gets another kind of rows */
		.options = { .policy = RX_GREEDY + bits[0] % 3U,
		             .ignore_case = bits[1] & 1,
		             .whole_words = bits[1] & 2,
		             .bytes = bits[1] & 4,
		             .one_subject = bits[1] & 8,
		             .terminator = '\n',
		             .without = bits[2] | (bits[1] & 16 ? RX_WITHOUT_WARM_UP : 0U) |
		                        (bits[1] & 32 ? RX_WITHOUT_ONE_AUTOMATON : 0U) },
		.cr = bits[0] / 3U % 3,
		.tracked = bits[3] == 0 ? 0 : bits[3] | 1U << TRIAL_GROUPS | 1,
	};

	trial.histories = bits[4] & trial.tracked & ~1U;
	trial.tree = trial.tracked != 0 && bits[4] & 1;
	return trial;
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const char *start = (const char *)data, *divider;
	struct buffer expected = { 0 };
	struct rx_pattern pattern;
	struct trial trial;

	if (size < SETTINGS || size > LONGEST_INPUT ||
	    (divider = memchr(start + SETTINGS, 0xFF, size - SETTINGS)) == NULL)
		return 0;
	trial = trial_from(data);
	pattern = (struct rx_pattern){ start + SETTINGS, (size_t)(divider - start) - SETTINGS };
	trial.patterns = &pattern;
	trial.texts[0] = (struct rx_pattern){ divider + 1, size - SETTINGS - pattern.length - 1 };
	trial.texts[1] = trial.texts[0];
	if (trial_ask_oracle(&trial, &expected))
		for (; trial.options.engine < RX_ENGINE_COUNT; trial.options.engine++)
			if (trial_check(&trial, &expected) == DIFFERS)
				abort();
	buffer_free(&expected);
	return 0;
}

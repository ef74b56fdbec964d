/* input_samples.h: checks what some bytes read as, at every block size and however they arrive. */
#ifndef TESTS_INPUT_SAMPLES_H
#define TESTS_INPUT_SAMPLES_H

#include "reading.h"
#include "sample.h"
#include "unit.h"

#define BYTES(literal) .bytes = (literal), .size = sizeof(literal) - 1
#define FFFD "\xEF\xBF\xBD"
#define FIVE(text) text text text text text
#define ESC "\033"

struct input_sample {
	const char *bytes;
	size_t size;
	const char *text; /* NULL: the same bytes */
	struct input_options options;
	const char *fault; /* a part of the message */
	size_t warnings, boms;
	bool lone_cr, nul_ends_lines;
};

static const struct delivery deliveries[] = { { 0, 0 }, { 0, 2 }, { 1, 0 }, { 5, 1 } };

static inline void
check_outcome(const struct input_sample *sample, struct outcome got)
{
	const char *text = sample->text != NULL ? sample->text : sample->bytes;

	if (!same_text(&got.text, text, sample->text != NULL ? strlen(text) : sample->size))
		fail_msg("read \"%.*s\" for \"%.200s\" (%s)",
		         (int)MIN(got.text.length, (size_t)200), got.text.data, text,
		         got.fault.message);
	if (sample->fault == NULL || strstr(got.fault.message, sample->fault) == NULL)
		assert_string_equal(got.fault.message, sample->fault != NULL ? sample->fault : "");
	assert_int_equal(got.warnings, sample->warnings);
	assert_int_equal(got.boms, sample->boms);
	assert_int_equal(got.cr == CR_ENDS_LINES, sample->lone_cr);
	buffer_free(&got.text);
}

static inline void
check_samples(const struct input_sample *samples, size_t count)
{
	static const size_t block_sizes[] = { 1, 2, 3, 7, 64, 0 };

	for (const struct input_sample *sample = samples; sample < samples + count; sample++) {
		struct input_options options = sample->options;

		options.terminator = sample->nul_ends_lines ? '\0' : '\n';
		for (size_t i = 0; i < COUNT_OF(block_sizes) * COUNT_OF(deliveries); i++) {
			options.block_size = block_sizes[i / COUNT_OF(deliveries)];
			check_outcome(sample, read_bytes(sample->bytes, sample->size, &options,
			                                 deliveries[i % COUNT_OF(deliveries)]));
		}
	}
}

#endif

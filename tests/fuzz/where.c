/*
 * where.c: the input up to its first NUL is a condition. All of it is the text to test, and the
 * content of every @FILE.
 */
#include "fields.h"

#include <stdlib.h>

#include "expr/condition/condition.h"

static const struct buffer *
load_input(void *lines, const char *path)
{
	return *path != '/' ? lines : NULL;
}

/* A row's verdict must not depend on the rows that are tested with it. */
static void
test_all(const struct condition *condition, struct fuzzed_fields *fields)
{
	struct condition_tester *tester = condition_tester_new(condition);
	uint8_t together[BATCH_ROWS], alone[BATCH_ROWS];

	struct batch *batch;
	bool gave_up = false;

	do {
		batch = fields_scan(fields);
		for (size_t row = 0; row < batch->count && !gave_up; row++) {
			condition_test(tester, batch,
			               (struct selection){ &batch->live.rows[row], 1 }, alone);
			gave_up = alone[row] == VERDICT_GAVE_UP;
		}
		if (gave_up)
			break;
		condition_test(tester, batch, batch->live, together);
		assert(memcmp(together, alone, batch->count) == 0);
	} while (!batch->is_last);

	condition_tester_free(tester);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *text = must(strndup((const char *)data, size));
	struct buffer lines = { 0 };
	struct condition_options options = { .bytes = size % 2,
		                             .load = load_input,
		                             .context = &lines };
	struct fuzzed_fields fields;
	struct error error;

	buffer_add(&lines, data, size);
	buffer_add_byte(&lines, '\n');
	fields_open(&fields);

	struct condition *condition = condition_new(&(const char *){ text }, 1, fields.parser,
	                                            &fields.schema, &options, &error);

	if (condition == NULL)
		assert(error.pattern == 0 && error.offset <= strlen(text));
	else if (fields_start(&fields, data, size))
		test_all(condition, &fields);
	condition_free(condition);
	fields_close(&fields);
	buffer_free(&lines);
	free(text);
	return 0;
}

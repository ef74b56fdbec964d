/* memo_test.c: comparing each distinct text once gives what comparing every row does. */
#include "expr/condition/memo.h"

#include <stdio.h>

#include "unit.h"

static unsigned
checksum(void *calls, struct span text)
{
	size_t sum = 0;

	for (size_t i = 0; i < span_length(text); i++)
		sum = sum * 31 + (uint8_t)text.start[i];
	++*(size_t *)calls;
	return (uint8_t)sum;
}

/* The texts repeat at first. Later they do not, so the memo fills up and then rests. */
static void
a_memo_gives_what_its_function_does(void **state)
{
	static char bytes[BATCH_ROWS][TEXT_PADDING * 2];
	struct span texts[BATCH_ROWS];
	row_index rows[BATCH_ROWS];
	uint8_t orders[BATCH_ROWS];
	struct order_memo memo = { 0 };
	uint64_t seed = 1;
	size_t calls = 0, asked = 0;

	(void)state;
	for (unsigned round = 0; round < 400; round++) {
		size_t count = 0;

		for (size_t row = 0; row < BATCH_ROWS; row++) {
			snprintf(bytes[row], sizeof bytes[row], "%u",
			         (unsigned)random_below(&seed, round < 50 ? 100 : 1000000));
			texts[row] = span_of_string(bytes[row]);
			count = row_list_add_if(rows, count, row, random_below(&seed, 2) == 0);
		}
		order_memo_apply(&memo, (struct column){ texts, .stride = 1 },
		                 (struct selection){ rows, count }, checksum, &calls, orders);
		for (size_t i = 0; i < count; i++)
			assert_int_equal(orders[i], checksum(&asked, texts[rows[i]]));
		assert_true(round >= 50 || calls <= 100);
	}
	assert_true(memo.rows_to_skip > 0);
	order_memo_free(&memo);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_memo_gives_what_its_function_does),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

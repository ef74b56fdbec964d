/* aggregate_test.c: the ranks of percentiles. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "summary/aggregate.h"

static void
ranks_are_exact_for_any_count(void **state)
{
	(void)state;
	for (uint64_t count = 1; count < 300; count++)
		for (int64_t tenths = 1; tenths <= 1000; tenths++)
			assert_int_equal(
			    aggregate_rank(
			        (struct decimal){ tenths / 10, tenths % 10 * (BILLION / 10) },
			        count),
			    ((uint64_t)tenths * count + 999) / 1000);
	assert_int_equal(aggregate_rank((struct decimal){ 0, 0 }, 7), 1);
	assert_int_equal(aggregate_rank((struct decimal){ 100, 0 }, INT64_MAX), INT64_MAX);
	assert_int_equal(aggregate_rank((struct decimal){ 50, 0 }, INT64_MAX), UINT64_C(1) << 62);
	assert_int_equal(aggregate_rank((struct decimal){ 99, BILLION - 1 }, INT64_MAX),
	                 INT64_MAX - INT64_MAX / 100000000000);
}

int
main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(ranks_are_exact_for_any_count),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

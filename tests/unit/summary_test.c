/* summary_test.c: the cache of a multiset against its plain twin, and the ranks of percentiles. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "summary/figure.h"
#include "summary/multiset.h"

/* Keys differ in one place or only in length, have NULs, and lie before bytes that vary. */
static void
the_cache_changes_no_number_or_count(void **state)
{
	struct multiset cached = { 0 }, plain = { 0 };
	unsigned seed = 1;

	(void)state;
	for (uint64_t round = 0; round < 200000; round++) {
		char key[MULTISET_SHORT + 4] = "";
		size_t size = (size_t)rand_r(&seed) % sizeof key;

		key[(size_t)rand_r(&seed) % sizeof key] = (char)(rand_r(&seed) % 32);
		assert_int_equal(multiset_add_padded(&cached, key, size, round),
		                 multiset_add(&plain, key, size, round));
	}
	assert_true(plain.counts.count > 1 << MULTISET_CACHE_BITS);
	assert_memory_equal(cached.counts.at, plain.counts.at,
	                    plain.counts.count * sizeof *plain.counts.at);
	multiset_free(&cached);
	multiset_free(&plain);
}

static void
ranks_are_exact_for_any_count(void **state)
{
	(void)state;
	for (uint64_t count = 1; count < 300; count++)
		for (int64_t tenths = 1; tenths <= 1000; tenths++)
			assert_int_equal(
			    figure_rank(
			        (struct decimal){ tenths / 10, tenths % 10 * (BILLION / 10) },
			        count),
			    ((uint64_t)tenths * count + 999) / 1000);
	assert_int_equal(figure_rank((struct decimal){ 0, 0 }, 7), 1);
	assert_int_equal(figure_rank((struct decimal){ 100, 0 }, INT64_MAX), INT64_MAX);
	assert_int_equal(figure_rank((struct decimal){ 50, 0 }, INT64_MAX), UINT64_C(1) << 62);
	assert_int_equal(figure_rank((struct decimal){ 99, BILLION - 1 }, INT64_MAX),
	                 INT64_MAX - INT64_MAX / 100000000000);
}

int
main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_cache_changes_no_number_or_count),
		cmocka_unit_test(ranks_are_exact_for_any_count),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

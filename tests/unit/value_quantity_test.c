/* value_quantity_test.c: numbers, sizes and durations as exact decimals, and their sums. */
#include "base/array.h"
#include "unit.h"
#include "value/number/quantity.h"

#define LARGEST "999999999999999999.999999999"

static void
expect_written(struct buffer *written, const char *expected)
{
	buffer_add_byte(written, '\0');
	assert_string_equal(written->data, expected);
	buffer_free(written);
}

static void
expect_decimal(struct decimal value, const char *expected)
{
	struct buffer written = { 0 };

	decimal_write(value, &written);
	expect_written(&written, expected);
}

static void
expect_total(const struct decimal_sum *sum, const char *expected)
{
	struct buffer written = { 0 };

	decimal_sum_write(sum, &written);
	expect_written(&written, expected);
}

static struct decimal
expect_quantity(const char *text, enum quantity_kind kind, enum decimal_fit fit, const char *value)
{
	struct quantity quantity;

	assert_int_equal(quantity_parse(&quantity, text, strchr(text, '\0')), kind);
	assert_int_equal(quantity.fit, fit);
	expect_decimal(quantity.value, value);
	return quantity.value;
}

static struct decimal
exactly(const char *text)
{
	return expect_quantity(text, QUANTITY_NUMBER, DECIMAL_EXACT, text);
}

static void
numbers(void **state)
{
	static const struct {
		const char *text, *value;
		enum decimal_fit fit;
	} cases[] = {
		{ "007", "7", DECIMAL_EXACT },
		{ "+007", "7", DECIMAL_EXACT },
		{ "-0.0", "0", DECIMAL_EXACT },
		{ "-.250", "-0.25", DECIMAL_EXACT },
		{ "1.5e3", "1500", DECIMAL_EXACT },
		{ "0.0012E+2", "0.12", DECIMAL_EXACT },
		{ "0e99999999999999999999", "0", DECIMAL_EXACT },
		{ "1000000000000000000000e-30", "0.000000001", DECIMAL_EXACT },
		{ "-" LARGEST, "-" LARGEST, DECIMAL_EXACT },
		{ "0.30000000000000004", "0.3", DECIMAL_ROUNDED },
		{ "-0.9999999995", "-1", DECIMAL_ROUNDED },
		{ "1e-99999999999999999999", "0", DECIMAL_ROUNDED },
		{ LARGEST "5", "1000000000000000000", DECIMAL_TOO_LARGE },
		{ "9999999999999999999", "1000000000000000000", DECIMAL_TOO_LARGE },
		{ "-1e400", "-1000000000000000000", DECIMAL_TOO_LARGE },
	};

	(void)state;
	for (size_t i = 0; i < COUNT_OF(cases); i++)
		expect_quantity(cases[i].text, QUANTITY_NUMBER, cases[i].fit, cases[i].value);
}

static void
sizes(void **state)
{
	(void)state;
	expect_quantity("512B", QUANTITY_SIZE, DECIMAL_EXACT, "512");
	expect_quantity("1.5M", QUANTITY_SIZE, DECIMAL_EXACT, "1572864");
	expect_quantity("1.5MB", QUANTITY_SIZE, DECIMAL_EXACT, "1500000");
	expect_quantity("0.1KiB", QUANTITY_SIZE, DECIMAL_EXACT, "102.4");
	expect_quantity("2kB", QUANTITY_SIZE, DECIMAL_EXACT, "2000");
	expect_quantity("1e-10T", QUANTITY_SIZE, DECIMAL_ROUNDED, "109.951162778");
	expect_quantity("16777216T", QUANTITY_SIZE, DECIMAL_TOO_LARGE, "1000000000000000000");
}

static void
durations(void **state)
{
	struct decimal seconds;

	(void)state;
	expect_quantity("250ms", QUANTITY_DURATION, DECIMAL_EXACT, "0.25");
	expect_quantity("-1m30.5s", QUANTITY_DURATION, DECIMAL_EXACT, "-90.5");
	expect_quantity("1d1h1m1s1ms1us1ns", QUANTITY_DURATION, DECIMAL_EXACT, "90061.001001001");
	expect_quantity("40\xC2\xB5s", QUANTITY_DURATION, DECIMAL_EXACT, "0.00004");
	expect_quantity("40\xCE\xBCs", QUANTITY_DURATION, DECIMAL_EXACT, "0.00004");
	expect_quantity("40\xB5s", QUANTITY_DURATION, DECIMAL_EXACT, "0.00004");
	expect_quantity("1.5ns", QUANTITY_DURATION, DECIMAL_ROUNDED, "0.000000002");
	expect_quantity("1e17d1e17h", QUANTITY_DURATION, DECIMAL_TOO_LARGE, "1000000000000000000");
	assert_true(quantity_parse_duration(&seconds, "1.5h"));
	expect_decimal(seconds, "5400");
	assert_true(quantity_parse_duration(&seconds, "0"));
	assert_false(quantity_parse_duration(&seconds, "5"));
	assert_false(quantity_parse_duration(&seconds, "5M"));
	assert_false(quantity_parse_duration(&seconds, "-5s"));
}

static void
other_text(void **state)
{
	static const char *const texts[] = { "",     "-",    ".",     "s",     "1e",
		                             "1k",   "1  s", "1s ",   "1m30",  "1s1m",
		                             "1s1s", "1m.",  "1K1B",  "1m-5s", "1sec",
		                             "1Kib", "0x10", "1.2.3", "1,5" };
	struct quantity quantity;

	(void)state;
	for (size_t i = 0; i < COUNT_OF(texts); i++)
		assert_int_equal(quantity_parse(&quantity, texts[i], strchr(texts[i], '\0')),
		                 QUANTITY_NONE);
}

static void
means_round_a_half_away_from_zero(void **state)
{
	static const char *const cases[][2] = {
		{ "65", "21.666667" },         { "0.0000015", "0.000001" },
		{ "-0.0000015", "-0.000001" }, { "-0.000001499", "0" },
		{ "2.9999985", "1" },          { LARGEST, "333333333333333333.333333" },
	};

	(void)state;
	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct decimal_sum sum = { 0 };

		assert_true(decimal_sum_add(&sum, exactly(cases[i][0]), 1));
		assert_true(decimal_sum_add(&sum, exactly("0"), 2));
		expect_decimal(decimal_sum_mean(&sum, 6), cases[i][1]);
	}
}

static void
the_largest_sums(void **state)
{
	struct decimal_sum high = { 0 }, low = { 0 }, both = { 0 };

	(void)state;
	assert_true(decimal_sum_add(&high, exactly(LARGEST), UINT64_MAX));
	assert_true(decimal_sum_add(&low, exactly("-" LARGEST), UINT64_MAX / 2));
	assert_false(decimal_sum_add(&high, exactly("1"), 1));
	assert_false(decimal_sum_merge(&high, &low));
	expect_total(&high, "18446744073709551614999999981553255926.290448385");
	expect_decimal(decimal_sum_mean(&high, 6), "1000000000000000000");
	assert_true(decimal_sum_compare(&low, &both) < 0 && decimal_sum_compare(&high, &both) > 0);
	assert_true(decimal_sum_add(&both, exactly(LARGEST), UINT64_MAX / 2 - 1));
	assert_true(decimal_sum_merge(&both, &low));
	expect_total(&both, "-" LARGEST);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(numbers),
		cmocka_unit_test(sizes),
		cmocka_unit_test(durations),
		cmocka_unit_test(other_text),
		cmocka_unit_test(means_round_a_half_away_from_zero),
		cmocka_unit_test(the_largest_sums),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

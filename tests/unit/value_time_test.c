/* value_time_test.c: the calendar, the local zone, typed times, and writing times out. */
#include <stdlib.h>
#include <time.h>

#include "base/array.h"
#include "unit.h"
#include "value/time/bound.h"
#include "value/time/calendar.h"
#include "value/time/stamp/reader.h"

/* Given by their rules, so that no zone files are needed. */
#define NEW_YORK "EST5EDT,M3.2.0,M11.1.0"
#define LORD_HOWE "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0"

static void
use_zone(const char *zone)
{
	setenv("TZ", zone, 1);
	zone_reload();
}

static struct timestamp
stamp_of(const char *text)
{
	struct stamp_reader *reader = stamp_reader_new(NULL);
	struct timestamp stamp;

	assert_true(stamp_parse_typed(reader, text, strchr(text, '\0'), &stamp));
	stamp_reader_free(reader);
	return stamp;
}

static void
expect_written(struct buffer *written, const char *expected)
{
	buffer_add_byte(written, '\0');
	assert_string_equal(written->data, expected);
	buffer_free(written);
}

static void
the_calendar_agrees_with_gmtime(void **state)
{
	(void)state;
	for (int64_t days = -800000; days < 800000; days += llabs(days) < 50000 ? 1 : 13) {
		int64_t clock = days * DAY_SECONDS + 1;
		struct calendar_date date = calendar_date_of(clock), next = date;
		time_t time = (time_t)clock;
		struct tm expected;

		assert_int_equal(calendar_days(date), days);
		assert_int_equal(calendar_time_of_day(clock), 1);
		next.day++;
		assert_int_equal(calendar_has(next), calendar_date_of(clock + DAY_SECONDS).day > 1);
		if (time == clock && gmtime_r(&time, &expected) != NULL)
			assert_true(date.year == expected.tm_year + 1900 &&
			            date.month == expected.tm_mon + 1 &&
			            date.day == expected.tm_mday);
	}
}

static void
expect_instant(const char *local, const char *universal)
{
	struct timestamp stamp = stamp_of(local);

	assert_int_equal(timestamp_instant(&stamp).whole, stamp_of(universal).clock);
}

static void
changes_of_the_clocks(void **state)
{
	(void)state;
	use_zone(NEW_YORK);
	expect_instant("2025-03-09 01:59:59", "2025-03-09 06:59:59");
	expect_instant("2025-03-09 02:30:00", "2025-03-09 07:30:00"); /* it never came */
	expect_instant("2025-03-09 03:00:00", "2025-03-09 07:00:00");
	expect_instant("2025-11-02 01:30:00", "2025-11-02 05:30:00"); /* it came twice */
	expect_instant("2025-11-02 02:00:00", "2025-11-02 07:00:00");
	use_zone(LORD_HOWE);
	expect_instant("2025-10-05 01:59:59", "2025-10-04 15:29:59");
	expect_instant("2025-10-05 02:30:00", "2025-10-04 15:30:00");
}

static struct time_bound
expect_when(const char *text, const struct time_bound *since, const char *expected)
{
	struct timestamp now = stamp_of("2025-12-31T22:00:00-05:00");
	struct time_bound_options options = { timestamp_instant(&now), NULL, since };
	struct buffer written = { 0 };
	struct time_bound when = { 0 };

	if (time_bound_parse(&when, text, &options))
		timestamp_write_clock(when.seconds.whole, &written);
	if (when.is_instant)
		buffer_add_byte(&written, 'Z');
	expect_written(&written, expected);
	return when;
}

static void
typed_times(void **state)
{
	static const char *const cases[][2] = {
		{ "now", "2026-01-01T03:00:00Z" },
		{ "1h30m", "2026-01-01T01:30:00Z" },
		{ "today", "2025-12-31T00:00:00" },
		{ "yesterday", "2025-12-30T00:00:00" },
		{ "yesterday 9:15", "2025-12-30T09:15:00" },
		{ "23:15:10", "2025-12-31T23:15:10" },
		{ "01:00Z", "2026-01-01T01:00:00Z" },
		{ "2025-03-01 12:00 +01:00", "2025-03-01T11:00:00Z" },
		{ "1740830400", "2025-03-01T12:00:00Z" },
		{ "Jan 1 21:59", "2026-01-01T21:59:00" },
		{ "Jan 2", "2025-01-02T00:00:00" },
		{ "Feb 29", "2024-02-29T00:00:00" },
		{ "", "" },
		{ "5", "" },
		{ "-1h", "2026-01-01T02:00:00Z" },
		{ "15 minutes ago", "2026-01-01T02:45:00Z" },
		{ "1 hour 30 min ago", "2026-01-01T01:30:00Z" },
		{ "2h ago", "2026-01-01T01:00:00Z" },
		{ "1 week ago", "2025-12-25T03:00:00Z" },
		{ "2025-03-01 12:00 PST", "2025-03-01T20:00:00Z" },
		{ "2025-03-01 1:00 pm", "2025-03-01T13:00:00" },
		{ "14/03/2025", "2025-03-14T00:00:00" },
		{ "+5m", "" },
		{ "--1h", "" },
		{ "1 5m", "" },
		{ " ago", "" },
		{ "3 months ago", "" },
		{ "2025-03-01 12:00 XYZT", "" },
		{ "2025-03-01 12:00 sharp", "" },
		{ "todays", "" },
		{ "today Mar 1", "" },
		{ "03/04/2025", "" },
		{ "2025-02-29", "" },
		{ "25:00", "" },
	};
	struct time_bound_options options = { .now = time_now() };
	const char *clock = "12:00";
	struct time_bound since;

	(void)state;
	use_zone(NEW_YORK);
	for (size_t i = 0; i < COUNT_OF(cases); i++)
		expect_when(cases[i][0], NULL, cases[i][1]);
	since = expect_when("Dec 30", NULL, "2025-12-30T00:00:00");
	expect_when("+5m", &since, "2025-12-30T00:05:00");
	expect_when("Jan 2", &since, "2026-01-02T00:00:00");
	expect_when("Feb 29", &since, "2028-02-29T00:00:00");
	since = expect_when("1h", NULL, "2026-01-01T02:00:00Z");
	expect_when("Dec 31 21:30", &since, "2025-12-31T21:30:00");
	assert_true(time_bound_parse_date(&since, clock, strchr(clock, '\0'), &options));
	assert_true(since.is_time_of_day);
}

static void
expect_year(const char *text, enum bound_side side, const char *start, int year)
{
	struct time_bound_options options = { .now = time_now() };
	struct stamp_habits habits = { .reference = stamp_of("2022-03-13 12:00").clock,
		                       .has_start = true,
		                       .start = stamp_of(start) };
	struct time_bound bound;

	assert_true(time_bound_parse(&bound, text, &options));
	bound = time_bound_in_file(&bound, side, NULL, &habits);
	assert_int_equal(calendar_date_of(bound.seconds.whole).year, year);
}

static void
a_bound_takes_its_year_from_the_file(void **state)
{
	(void)state;
	use_zone("UTC0");
	expect_year("Mar 12", BOUND_OF_START, "2022-03-01", 2022);
	expect_year("Jul 1", BOUND_OF_START, "2022-03-01", 2021);
	expect_year("Mar 20", BOUND_OF_END, "2022-03-01", 2022);
	expect_year("Jul 1", BOUND_OF_END, "2022-03-01", 2022);
	expect_year("Dec 31", BOUND_OF_END, "2022-03-01", 2021);
	expect_year("Mar 20", BOUND_OF_END, "2021-03-15", 2021);
}

static void
abbreviations_go_by_tz_first(void **state)
{
	(void)state;
	use_zone(NEW_YORK);
	expect_instant("2025-11-02 01:30:00 EDT", "2025-11-02 05:30:00");
	expect_instant("2025-11-02 01:30:00 EST", "2025-11-02 06:30:00");
	expect_instant("2025-03-01 12:00:00 CST", "2025-03-01 17:00:00");
	assert_string_equal(stamp_of("2025-03-01 12:00:00 CST").unclear_zone, "CST");
	use_zone("CST-8");
	expect_instant("2025-03-01 12:00:00 CST", "2025-03-01 04:00:00");
	assert_string_equal(stamp_of("2025-03-01 12:00:00 CST").unclear_zone, "");
	use_zone("PST-8");
	expect_instant("2025-03-01 12:00:00 PST", "2025-03-01 04:00:00");
	use_zone("QRS-3");
	expect_instant("2025-03-01 12:00:00 QRS", "2025-03-01 09:00:00");
}

static int
compare(const char *logged, const char *typed)
{
	struct time_bound_options options = { .now = time_now() };
	struct timestamp stamp = stamp_of(logged);
	struct time_bound when;

	assert_true(time_bound_parse_date(&when, typed, strchr(typed, '\0'), &options));
	return time_bound_compare(&stamp, &when);
}

static void
a_typed_date_is_in_the_zone_of_the_stamp(void **state)
{
	(void)state;
	use_zone(NEW_YORK);
	assert_int_equal(compare("2025-03-01T12:30:00+09:00", "2025-03-01 12:30"), 0);
	assert_int_equal(compare("2025-03-01T12:30:00+09:00", "2025-03-01 03:30Z"), 0);
	assert_int_equal(compare("2025-03-01T12:30:00", "2025-03-01 17:30Z"), 0);
	assert_int_equal(compare("1740830400", "2025-03-01 07:00"), 0);
	assert_true(compare("2025-03-01 11:59:59,999", "2025-03-01 12:00") < 0);
	assert_true(compare("2025-03-01 12:00:00.25", "2025-03-01 12:00:00.2") > 0);
}

static void
respelling(void **state)
{
	static const char *const cases[][3] = {
		{ "2025-03-01 13:04:05", "%c|%j|%-d|%^b|%I%p|%G-W%V-%u|%%",
		  "Sat Mar  1 13:04:05 2025|060|1|MAR|01PM|2025-W09-6|%" },
		{ "1969-12-27", "%a %s", "Sat -414000" },
		{ "2025-07-01 12:00:00", "%z %Z %s", "-0400 EDT 1751385600" },
		{ "2025-03-01T12:00:00Z", "%z %Z %s", "+0000 UTC 1740830400" },
		{ "2025-03-01T12:00:00+05:30", "%H %:z %Z %s", "12 +05:30 +0530 1740810600" },
		{ "1762065000", "%R %Z %s", "01:30 EST 1762065000" },
		{ "2025-03-01 12:00:00,25", "%f %1f %10f", "250000 2 2500000000" },
		{ "2025-03-01", "%q %", "%q %" },
	};

	(void)state;
	use_zone(NEW_YORK);
	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct timestamp stamp = stamp_of(cases[i][0]);
		struct buffer written = { 0 };

		timestamp_format(&stamp, cases[i][1], strlen(cases[i][1]), &written);
		expect_written(&written, cases[i][2]);
	}
}

static void
expect_interval(const char *text, const char *first_text, int64_t seconds, const char *expected)
{
	struct timestamp stamp = stamp_of(text), first = stamp_of(first_text);
	struct buffer written = { 0 };

	timestamp_write_clock(timestamp_interval(&stamp, &first, seconds), &written);
	expect_written(&written, expected);
}

static void
intervals(void **state)
{
	(void)state;
	use_zone(NEW_YORK);
	expect_interval("2025-03-01 12:04:59.9", "2025-01-01", 300, "2025-03-01T12:00:00");
	expect_interval("1969-12-31 23:59:59", "2025-01-01", 60, "1969-12-31T23:59:00");
	expect_interval("2025-03-01 12:00Z", "2025-01-01 00:00+05:30", 3600, "2025-03-01T17:00:00");
	expect_interval("2025-07-01 12:00Z", "2025-01-01", 3600, "2025-07-01T08:00:00");
	expect_interval("2025-07-01 22:00", "2025-01-01 00:00Z", 86400, "2025-07-01T00:00:00");
	expect_interval("1751385600", "1740830400", 3600, "2025-07-01T12:00:00");
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_calendar_agrees_with_gmtime),
		cmocka_unit_test(changes_of_the_clocks),
		cmocka_unit_test(typed_times),
		cmocka_unit_test(a_bound_takes_its_year_from_the_file),
		cmocka_unit_test(abbreviations_go_by_tz_first),
		cmocka_unit_test(a_typed_date_is_in_the_zone_of_the_stamp),
		cmocka_unit_test(respelling),
		cmocka_unit_test(intervals),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

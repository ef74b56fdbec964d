/* value_line_stamp_test.c: which stamp is a line's own, and what a file's first lines teach. */
#include <stdlib.h>

#include "base/array.h"
#include "unit.h"
#include "value/time/line/survey.h"

/* Every line that has a time of its own has this one. The other is only mentioned. */
#define OWN "2025-03-01T12:00:00Z"
#define OWN_UNIX "1740830400"
#define OTHER "2031-01-01T00:00:00Z"

/* Lines of JSON are written with ` for their quotes. */
/* clang-format off */
static const char *const stamped[] = {
	"{`msg`:`expires " OTHER "`,`time`:`" OWN "`}",
	"{`ts`:`" OTHER "`,`timestamp`:`" OWN "`}",
	"{`ts`:" OWN_UNIX ".5,`headers`:{`Date`:[`" OTHER "`]}}",
	"{`user`:{`time`:`" OTHER "`},`@timestamp`:" OWN_UNIX "000}",
	"{`msg`:`a \\`time\\`:\\`" OTHER "\\``, `time` : `" OWN "`}",
	"{`SYSLOG_TIMESTAMP`:`Jan  1 00:00:00 `,`__REALTIME_TIMESTAMP`:`" OWN_UNIX "123456`}",
	"{`created`:`" OTHER "`,`eventTime`:`" OWN "`}",
	"{`expires`:`" OTHER "`,`@t`:`" OWN "`}",
	"{`observedTimeUnixNano`:`1840830400000000000`,`timeUnixNano`:`" OWN_UNIX "000000000`}",
	"{`attr`:{`since`:`" OTHER "`},`t`:{`$date`:`" OWN "`}}",
	"{`t`:{`$date`:{`$numberLong`:`" OWN_UNIX "000`}}}",
	"{`due`:`" OTHER "`,`date`:`2025-03-01`,`time`:`12:00:00`}",
	"{`time`:0.25,`datetime`:`01\\/Mar\\/2025:12:00:00 +0000`}",
	"{`time`:`03/04/2025 12:00:00`,`ts`:" OWN_UNIX "}",
	"{`received_at`:`" OTHER "`,`LogEntryTimeUtc`:`" OWN "`}",
	"{`zeit`:`" OWN "`,`id`:1840830400}",
	"{`ts`:1.7408304e9}",
	"{`Timestamp`:`2025-03-01T21:00:00\\u002B09:00`}",
	"{`time`:`1. M\\u00e4rz 2025 12:00:00\\u202fPM`}",
	"{`date`:`2025-03-01`,`time`:`21:00:00\\u002b09:00`}",
	"date=2025-03-01 time=01:00:00 PM tz=+0100",
	"`exp`=`" OTHER "` `time`=`" OWN "`",
	"web_1  | {`exp`:`" OTHER "`,`ts`:" OWN_UNIX "}",
	"level=info msg=`expires " OTHER "` time=" OWN,
	"ts=" OWN_UNIX " msg=`h - - [01/Jan/2031:00:00:00 +0000] GET`",
	"expires=" OTHER " ts=" OWN_UNIX,
	"<189>date=2025-03-01 time=13:00:00 tz=`+0100` a=b",
	"date=2025-03-01,time=12:00:00,a=b",
	"CEF:0|V|P|1|2|This is a name|3|end=Jan 01 2031 00:00:00 rt=Mar 01 2025 12:00:00 a=b",
	"type=X msg=audit(" OWN_UNIX ".384:115): time=" OTHER,
	"pid=7 2025-03-01 12:00:00 done created_at=" OTHER,
	OWN " done time=" OTHER,
	"14.1.2.3 - at [01/Mar/2025:12:00:00 +0000] `GET /?time=1840830400`",
	"www.example.com 14.1.2.3 - ann [01/Mar/2025:12:00:00 +0000] `GET /`",
	" INFO 2025-03-01 12:00:00 a",
	"   [INFO] 2025-03-01 12:00:00 a",
	"   71 2025-03-01 12:00:00 a",
	"[main] WARNING: 2025-03-01 12:00:00 a",
	"myapp: 2025-03-01 12:00:00 a",
	"/var/log/a.log-2025-03-01 12:00:00 a",
	"=INFO REPORT==== 2025-03-01 12:00:00 ===",
	"End-Date: 2025-03-01  12:00:00",
	"`h`,`2025-03-01 12:00:00`,`a`",
	"01/Mar/25 12:00:00 fetching since " OTHER,
	"250301 120000 7 INFO waiting until " OTHER,
	"\xEF\xBB\xBF" OWN_UNIX " a",
	"03/04/2025 12:00:00," OWN ",a",
};

static const char *const mentions[] = {
	"com.shop.JwtException: JWT expired at " OTHER,
	"ValueError: " OTHER " is too late",
	"Caused by: x.Y: " OTHER,
	"\tat Job[" OTHER "]",
	"    `timestamp`: `" OTHER "`,",
	"  retry 3 since " OTHER " user=ann",
	"VALUES (1, '2031-01-01 00:00:00')",
	"next run " OTHER,
	"  " OTHER,
	"\t" OTHER ",a",
	"Expected " OTHER,
	"expected: <" OTHER "> but was null",
	"    [" OTHER "]",
	"    `" OTHER "`,",
	" at Job.run(" OTHER ")",
	" ---> Shop.Late: " OTHER,
	"DETAIL:  Failing row (1, 2031-01-01 00:00:00, x).",
	"Order{id=7, time=" OTHER "}",
	"panic: bad " OTHER,
	"org.shop.SoapFault: " OTHER " is too late",
	"Zertifikat gültig bis " OTHER,
	"Файл создан " OTHER,
	"/var/log/a_" OTHER ".log is missing",
	"see https://shop.example/?from=" OTHER,
	"Parameters: {`at`=>`" OTHER "`}",
	"< Expires: Wed, 1 Jan 2031 00:00:00 GMT",
	"Last login: Wed Jan  1 00:00:00 2031",
	"Expires: Wed, 1 Jan 2031 00:00:00 GMT",
	"  request was time=" OTHER,
	"{`id`:7,`created`:`" OTHER "`}",
	"{`expires`:`" OTHER "`}",
	"{`msg`:`back on " OTHER "`}",
};

static const char *const unreadable[] = {
	"03/04/2025 12:00:00 a",
	"[17/06/09 12:00:00] a",
	"2025-13-01 12:00:00 a",
	("2025-02-30 12:00:00 waiting until " OTHER),
	"<13>gru 10 13:40:02 h app: a",
	"12:00:00.250 [main] a",
	"2025-03-01 12h00 a",
	"14/Foo/25:12:00:00 a",
	"INFO 2025-02-30 12:00:00 a",
	"192.0.2.1 - - [01/gru/2025:12:00:00 +0000] `GET /`",
	("{`time`:`03/04/2025 12:00:00`,`expires`:`" OTHER "`}"),
};

static const char *const unstamped[] = {
	"", "\tat a.B(B.java:1)", "10.20.30.40 refused", "1.2.3 is out", "from 02:00:00:00:00:00",
	"00:11:22:33:44:55 up", "{`response_time`:1740830400}", "{`id`:1740830400}", "time=0.25 a=b",
	"{`birth_date`:`1990-01-01`}", "GET /?time=1740830400", "{", "{`", "{`a`:", "a=", "<", "[",
};
/* clang-format on */

/* Shows the line to the survey too. */
static struct line_stamp
read_line(struct stamp_reader *reader, const char *text, struct stamp_survey *survey)
{
	struct buffer line = { 0 };
	struct line_stamp result;

	buffer_reserve(&line, strlen(text));
	for (; *text != '\0'; text++)
		buffer_add_byte(&line, (char)(*text == '`' ? '"' : *text));
	memset(line.data + line.length, '0', TEXT_PADDING);
	line_stamp_find(reader, (struct span){ line.data, line.data + line.length }, &result);
	stamp_survey_add(survey, (struct span){ line.data, line.data + line.length }, &result);
	buffer_free(&line);
	return result;
}

static void
expect_kind(const char *const *lines, size_t count, enum stamp_position position,
            enum line_stamp_kind kind)
{
	struct stamp_reader *reader = stamp_reader_new(NULL);

	stamp_reader_set_habits(reader, &(struct stamp_habits){ .position = position });
	for (size_t i = 0; i < count; i++) {
		struct line_stamp line = read_line(reader, lines[i], &(struct stamp_survey){ 0 });

		if (line.kind != kind)
			fail_msg("%s is of kind %d", lines[i], line.kind);
		if (lines == stamped && timestamp_instant(&line.stamp).whole != 1740830400)
			fail_msg("%s has the wrong time", lines[i]);
	}
	stamp_reader_free(reader);
}

static void
kinds_of_line(void **state)
{
	(void)state;
	expect_kind(stamped, COUNT_OF(stamped), STAMPS_IN_FRONT, LINE_STAMPED);
	expect_kind(mentions, COUNT_OF(mentions), STAMPS_IN_FRONT, LINE_MENTIONS);
	expect_kind(mentions, COUNT_OF(mentions), STAMPS_ANYWHERE, LINE_STAMPED);
	expect_kind(unreadable, COUNT_OF(unreadable), STAMPS_IN_FRONT, LINE_UNREADABLE);
	expect_kind(unstamped, COUNT_OF(unstamped), STAMPS_IN_FRONT, LINE_UNSTAMPED);
}

/* The habits of a file that has the first line once, and then the other so many times. */
static struct stamp_habits
habits_of(const char *first, const char *other, int count)
{
	struct stamp_reader *reader = stamp_reader_new(NULL);
	struct stamp_survey survey = { 0 };
	struct stamp_habits habits;

	for (int i = 0; i <= count; i++)
		read_line(reader, i == 0 ? first : other, &survey);
	stamp_survey_conclude(&survey, &habits);
	stamp_reader_free(reader);
	return habits;
}

static void
habits(void **state)
{
	const char *unclear = "03/04/2025 12:00:00";

	(void)state;
	assert_int_equal(habits_of(unclear, unclear, 3).day_order, DAY_ORDER_UNKNOWN);
	assert_int_equal(habits_of(unclear, "13/04/2025 12:00:00", 1).day_order, DAY_FIRST);
	assert_int_equal(habits_of(unclear, "03-14-2025 12:00:00", 1).day_order, MONTH_FIRST);
	assert_int_equal(habits_of(unclear, "17/06/09 12:00:00", 1).day_order, DAY_ORDER_UNKNOWN);
	assert_int_equal(habits_of("13/04/2025 12:00:00", "04/13/2025 12:00:00", 1).day_order,
	                 DAY_ORDER_UNKNOWN);
	assert_int_equal(habits_of(OWN, mentions[0], 3).position, STAMPS_IN_FRONT);
	assert_int_equal(habits_of(OWN, mentions[0], 50).position, STAMPS_ANYWHERE);
	assert_true(habits_of("web-1 app " OWN, "web app " OWN, 3).has_wordy_headers);
	assert_false(habits_of("web-1 app " OWN, OWN, 20).has_wordy_headers);
	assert_false(habits_of("INFO " OWN, "WARN " OWN, 3).has_wordy_headers);
	assert_int_equal(habits_of(stamped[0], mentions[0], 3).position, STAMPS_UNDER_KEYS);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(kinds_of_line),
		cmocka_unit_test(habits),
	};

	setenv("TZ", "UTC0", 1);
	return cmocka_run_group_tests(tests, NULL, NULL);
}

/* value_stamp_test.c: finding and reading timestamps, by the known spellings and by formats. */
#include <stdlib.h>

#include "base/array.h"
#include "sample.h"
#include "stamp_twins.h"
#include "unit.h"
#include "value/ascii.h"
#include "value/time/stamp/spellings.h"

/* A text and its stamp as timestamp_write gives it, or "". Braces mark the stamp in a line. */
struct stamp_case {
	const char *text, *expected;
};

/* clang-format off */
static const struct stamp_case lines[] = {
	{ "{2025-03-01T12:00:00Z}",                       "2025-03-01T12:00:00+00:00" },
	{ "{2025-03-01t12:00:00.5z} a",                   "2025-03-01T12:00:00.5+00:00" },
	{ "{2025-03-01 12:00:00,250 +01:00} a",           "2025-03-01T12:00:00.250+01:00" },
	{ "x {2025/03/01 12:00:00} - a",                  "2025-03-01T12:00:00" },
	{ "t={2025-3-1  9:00:00 UTC}",                    "2025-03-01T09:00:00+00:00" },
	{ "{2025-03-01 12:00:00 GMT-0330}",               "2025-03-01T12:00:00-03:30" },
	{ "{2025-03-01 12:00:00 CET} a",                  "2025-03-01T12:00:00+01:00" },
	{ "{2025-03-01 12:00:00} Zurich",                 "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00} -5",                     "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00} -9900",                  "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00} +01000",                 "2025-03-01T12:00:00" },
	{ "{2025-03-01 01:00:00 PM} a",                   "2025-03-01T13:00:00" },
	{ "{2025-03-01 12:00:00 AM}",                     "2025-03-01T00:00:00" },
	{ "{2016-12-31T23:59:60.123456789999Z}",          "2016-12-31T23:59:60.123456789+00:00" },
	{ "1.2.3.4 - - [{01/Mar/2025:12:00:00 +0100}] a", "2025-03-01T12:00:00+01:00" },
	{ "{01-MAR-2025 12:00:00,5}",                     "2025-03-01T12:00:00.5" },
	{ "Date: {Sat, 1 Mar 2025 12:00:00 -0800}",       "2025-03-01T12:00:00-08:00" },
	{ "at {1 Mar 2025 12:00:00}",                     "2025-03-01T12:00:00" },
	{ "<34>{Mar  1 12:00:00} h",                      "2025-03-01T12:00:00" },
	{ "- {Mar  1 12:00:00 2019} h",                   "2019-03-01T12:00:00" },
	{ "{Sat Mar  1 12:00:00} h",                      "2025-03-01T12:00:00" },
	{ "[{Fri Mar 01 12:00:00.25 2019}]",              "2019-03-01T12:00:00.25" },
	{ "{Fri Mar  1 12:00:00 UTC 2019}",               "2019-03-01T12:00:00+00:00" },
	{ "{Fri Mar  1 12:00:00 CET 2019}",               "2019-03-01T12:00:00+01:00" },
	{ "{Fri Mar  1 12:00:00 +03 2019}",               "2019-03-01T12:00:00+03:00" },
	{ "{Fri Mar 1 12:00:00 2019 +0100}",              "2019-03-01T12:00:00+01:00" },
	{ "{I0301 12:00:00.000001} 7",                    "2025-03-01T12:00:00.000001" },
	{ "{E20190301 12:00:00} 7",                       "2019-03-01T12:00:00" },
	{ "{03-01 12:00:00.123} 7",                       "2025-03-01T12:00:00.123" },
	{ "{1740830400} a",                               "2025-03-01T13:00:00+01:00" },
	{ "{1750000000123}",                              "2025-06-15T17:06:40.123+02:00" },
	{ "{1740830400123456789}",                        "2025-03-01T13:00:00.123456789+01:00" },
	{ "msg=audit({1740830400.123}:45):",              "2025-03-01T13:00:00.123+01:00" },

	/* All of a stamp is read, and nothing that only follows it. */
	{ "{2025-03-01 12:00:00 +09} [7]",                  "2025-03-01T12:00:00+09:00" },
	{ "{2025-03-01 12:00:00-03} a",                     "2025-03-01T12:00:00-03:00" },
	{ "{2025-03-01 12:00:00 GMT+1} a",                  "2025-03-01T12:00:00+01:00" },
	{ "{2025-03-01 12:00:00 UTC+5:30}",                 "2025-03-01T12:00:00+05:30" },
	{ "{2025-03-01 12:00:00 UTC +09:00} a",             "2025-03-01T12:00:00+09:00" },
	{ "{2025-03-01 12:00:00 GMT -0330} a",              "2025-03-01T12:00:00-03:30" },
	{ "{2025-03-01 12:00:00 UTC} +10 points",           "2025-03-01T12:00:00+00:00" },
	{ "{2025-03-01 12:00:00 +5:30} a",                  "2025-03-01T12:00:00+05:30" },
	{ "{2025-03-01 12:00:00 (UTC+09:00)} a",            "2025-03-01T12:00:00+09:00" },
	{ "{2025-03-01 12:00:00 (PST)} a",                  "2025-03-01T12:00:00-08:00" },
	{ "{2025-03-01 12:00:00} (EST server) a",           "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00} (Z) a",                    "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00 YEKT} a",                   "2025-03-01T12:00:00+05:00" },
	{ "{2025-03-01 1:00:00 p. m.} a",                   "2025-03-01T13:00:00" },
	{ "{Mar  1 2019  1:00:00:250PM} a",                 "2019-03-01T13:00:00.250" },
	{ "{2025-03-01 12:00:00} +25 points",               "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00} -10.5 dB",                 "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00} +10% load",                "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00 PST} a",                    "2025-03-01T12:00:00-08:00" },
	{ "{2025-03-01 12:00:00 CST} a",                    "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00} GET /",                    "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00} EST.example",              "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00} PM_JOB",                   "2025-03-01T12:00:00" },
	{ "{Mar  1 12:00:00} EST sshd[7]: a",               "2025-03-01T12:00:00" },
	{ "{Mar  1 12:00:00 EST} h sshd[7]: a",             "2025-03-01T12:00:00-05:00" },
	{ "{Mar  1 12:00:00.5 PST}: %SYS-5",                "2025-03-01T12:00:00.5-08:00" },
	{ "{Mar  1 01:00:00} pm sshd: a",                   "2025-03-01T01:00:00" },
	{ "{2025-03-01 1:00:00pm} a",                       "2025-03-01T13:00:00" },
	{ "{2025-03-01 1:00:00 p.m.} a",                    "2025-03-01T13:00:00" },
	{ "{Mar 1, 2019, 1:00:00\u202FPM} a",               "2019-03-01T13:00:00" },
	{ "{2019 Mar  1 12:00:00} sw1",                     "2019-03-01T12:00:00" },
	{ "1234 {Mar  1 12:00:00} h",                       "2025-03-01T12:00:00" },
	{ "web-2019 {Mar  1 12:00:00} h",                   "2025-03-01T12:00:00" },
	{ "{Mar  1 12:00:00 PST 2019} h",                   "2019-03-01T12:00:00-08:00" },
	{ "{Mar  1 12:00:00} 4096 bytes",                   "2025-03-01T12:00:00" },
	{ "{Mar  1 12:00:00} 2019-01-01 a",                 "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00:250} a",                    "2025-03-01T12:00:00.250" },
	{ "1,{2025/03/01 12:00:00},0123456,a",              "2025-03-01T12:00:00" },
	{ "{2025-03-01,12:00:00},250,a",                    "2025-03-01T12:00:00" },
	{ "{2025-03-01 12:00:00},10.0.0.1",                 "2025-03-01T12:00:00" },

	/* Other languages, and spellings that count only where a stamp is expected. */
	{ "{Dez 10 13:40:02} h",                            "2024-12-10T13:40:02" },
	{ "<13>{Mär  1 12:00:00} h",                        "2025-03-01T12:00:00" },
	{ "[{01/févr./2025:12:00:00}]",                     "2025-02-01T12:00:00" },
	{ "{1 maart 2025 12:00:00}",                        "2025-03-01T12:00:00" },
	{ "a {1 ago 2024 12:00:00}",                        "2024-08-01T12:00:00" },
	{ "timed out 5 12:00:00",                           "" },
	{ "{01-MÄR-2025 12:00:00}",                         "2025-03-01T12:00:00" },
	{ "{1 mars 2025 à 12:00:00}",                       "2025-03-01T12:00:00" },
	{ "{1. März 2025 um 12:00:00}",                     "2025-03-01T12:00:00" },
	{ "a {Fri, 1 Mar 19 12:00:00 EST}",                 "2019-03-01T12:00:00-05:00" },
	{ "[{01 Mar 19 12:00:00}] a",                       "2019-03-01T12:00:00" },
	{ "{01 Mar 19 12:00 PST} a",                        "2019-03-01T12:00:00-08:00" },
	{ "root 12 {Mar 19 12:00:00} a",                    "2025-03-19T12:00:00" },
	{ "{03.04.2025 12:00:00}",                          "2025-04-03T12:00:00" },
	{ "{2025-03-01 12:00} a",                           "2025-03-01T12:00:00" },
	{ "2025-03-01 12:00:\x01" "0 a",                    "" },
	{ "a 2025-03-01 12:00",                             "" },
	{ "{250301 120000} 7",                              "2025-03-01T12:00:00" },
	{ "a 250301 120000",                                "" },
	{ "{20250301-12:0:0:250}|a",                        "2025-03-01T12:00:00.250" },
	{ "250301 120000 {2019-03-01 12:00:00}",            "2019-03-01T12:00:00" },
	{ "a.log.2019-01-01_00:00:00 {2025-03-01 12:00:00}", "2025-03-01T12:00:00" },
	{ "[{1740830400}] a",                               "2025-03-01T13:00:00+01:00" },
	{ "[9740830400] a",                                 "" },
	{ "#+{1740830400}",                                 "2025-03-01T13:00:00+01:00" },
	{ "71 {1740830400.5} read(3)",                      "2025-03-01T13:00:00.5+01:00" },
	{ "71 1740830400 a",                                "" },
	{ "{1.7408304005e+09}\tINFO",                       "2025-03-01T13:00:00.5+01:00" },
	{ "{@4000000067c2f6ca1dcd6500} a",                  "2025-03-01T13:00:00.500000000+01:00" },
	{ "2001:1:2:10:20:30::1",                           "" },

	/* The reference is 2025-06-01T02:00:00 in the zone of these tests. */
	{ "{Jun  2 02:00:00}",                            "2025-06-02T02:00:00" },
	{ "{Jun  2 02:00:01}",                            "2024-06-02T02:00:01" },
	{ "{Jun  2 00:00:01 UTC}",                        "2024-06-02T00:00:01+00:00" },
	{ "{Dec 31 23:59:00}",                            "2024-12-31T23:59:00" },
	{ "{Feb 29 12:00:00}",                            "2024-02-29T12:00:00" },

	{ "2025-02-29 12:00:00 {2024-02-29 12:00:00}",    "2024-02-29T12:00:00" },
	{ "0000-00-00 00:00:00,{2025-03-01 12:00:00}",    "2025-03-01T12:00:00" },
	{ "00:11:22:33:44:55 {2025-03-01 12:00:00}",      "2025-03-01T12:00:00" },
	{ "a\r\n{2025-03-01 12:00:00}\nb",                "2025-03-01T12:00:00" },
	{ "", "" }, { "12:00:00", "" }, { "03/04/2025 12:00:00", "" },
	{ "12025-03-01 12:00:00", "" },  { "2025-03-01 12:00:001", "" },
	{ "2025-13-01 12:00:00", "" },   { "2025-03-01 24:00:00", "" },  { "Feb 30 12:00:00", "" },
	{ "grammar 1 12:00:00", "" },    { " I0301 12:00:00", "" },      { "x 03-01 12:00:00", "" },
	{ "x 1740830400", "" },          { "17408304001", "" },          { "0740830400", "" },
	{ "1740830400abcdef", "" }, { "a\n1740830400", "" }, { "1 Foo 2025 12:00:00", "" },
};

static const struct stamp_case fields[] = {
	{ "2025-03-01",                       "2025-03-01T00:00:00" },
	{ "2025-03-01T04:00Z",                "2025-03-01T04:00:00+00:00" },
	{ "2025-03-01 12:00:00 CEST",         "2025-03-01T12:00:00+02:00" },
	{ "2025-03-01 12:00:00 +0100 CET",    "2025-03-01T12:00:00+01:00" },
	{ "18/May/2015:12:00",                "2015-05-18T12:00:00" },
	{ "mar 29",                           "2025-03-29T00:00:00" },
	{ "Mar 1, 2019 1:00 PM",              "2019-03-01T13:00:00" },
	{ "Mar  1 12:00:00 2019 GMT",         "2019-03-01T12:00:00+00:00" },
	{ "0301 12:00:00.5",                  "2025-03-01T12:00:00.5" },
	{ "14/03/2025",                       "2025-03-14T00:00:00" },
	{ "Sat 2025-03-01 12:00:00 UTC",      "2025-03-01T12:00:00+00:00" },
	{ "2025-03-01-05:00",                 "2025-03-01T00:00:00-05:00" },
	{ "2025-03-01T12:00+01:00[Europe/Rome]", "2025-03-01T12:00:00+01:00" },
	{ "03/04/2025", "" },    { "1.2.25", "" },         { "20250301", "" },
	{ "12:00:00", "" },      { "0301", "" },           { "2025-03-01 12:00:00 INFO", "" },
	{ "2025-03-01-12", "" }, { " 2025-03-01", "" },    { "2025-03-01\n", "" },
	{ "2025-02-30", "" },    { "174083040", "" },
};

static const struct {
	const char *format;
	struct stamp_case line;
} formats[] = {
	{ "%d/%m/%Y %T",       { "a {3/04/2025  12:00:00} b",       "2025-04-03T12:00:00" } },
	{ "%d/%m/%Y %T",
	  { "2020-01-01 00:00:00 {03/04/2025 12:00:00}", "2025-04-03T12:00:00" } },
	{ "%d/%m/%Y %T",       { "{2020-01-01 00:00:00} alone",     "2020-01-01T00:00:00" } },
	{ "%d/%m/%Y",          { "31/04/2025 103/04/2025 {1/5/2025}", "2025-05-01T00:00:00" } },
	{ " %D %r ",
	  { "112/31/69 12:00:00 AM;{12/31/69 12:30:00 am}", "1969-12-31T00:30:00" } },
	{ "%y%m%d %H%M%S",     { "8119 23615 {081109 203615} 148",  "2008-11-09T20:36:15" } },
	{ "%F-%H.%M.%S.%f",    { "{2005-06-03-15.42.50.675872}", "2005-06-03T15:42:50.675872" } },
	{ "%Y%m%d%H%M%S%3f",   { "{20250301120000123}",             "2025-03-01T12:00:00.123" } },
	{ "%A, %B %e %C%y",    { "{saturday, March  1 1925}",       "1925-03-01T00:00:00" } },
	{ "%Y.%j %R%z",
	  { "2025.366 1:00Z {2024.366 1:00-03}", "2024-12-31T01:00:00-03:00" } },
	{ "%d.%m. %R %Z",      { "{01.12. 12:00 GMT}",              "2024-12-01T12:00:00+00:00" } },
	{ "%d.%m. %R %Z",      { "{01.12. 12:00 EST}",              "2024-12-01T12:00:00-05:00" } },
	{ "%d/%m/%Y %T",       { "{03/04/2025 12:00:00,25} a",      "2025-04-03T12:00:00.25" } },
	{ "%d/%m/%Y %T",       { "{03/04/2025 01:00:00 PM} a",      "2025-04-03T13:00:00" } },
	{ "%d/%m/%Y %T,",      { "{03/04/2025 12:00:00,}200,a",     "2025-04-03T12:00:00" } },
	{ "%T%z %d %B %Y",     { "{12:00:00.5GMT+1 1 März 2025}",   "2025-03-01T12:00:00.5+01:00" } },
	{ "(%s)",              { "x{(86400)}",                      "1970-01-02T01:00:00+01:00" } },
	{ "%s%f",              { "x {1740830400123}", "2025-03-01T13:00:00.123+01:00" } },
	{ "%T",                { "7 {23:00:00} read",               "2025-06-01T23:00:00" } },
	{ "%Y\xE5\xB9\xB4%m%%", { "{2025\xE5\xB9\xB4" "3%}",        "2025-03-01T00:00:00" } },
};
/* clang-format on */

/* Copies the text without its braces, and gives the place between them. */
static struct span
unmark(const char *text, struct buffer *out)
{
	struct span place = { 0 };

	out->length = 0;
	buffer_reserve(out, strlen(text));
	for (; *text != '\0'; text++) {
		if (*text == '{')
			place.start = out->data + out->length;
		else if (*text == '}')
			place.end = out->data + out->length;
		else
			buffer_add_byte(out, *text);
	}
	memset(out->data + out->length, '0', TEXT_PADDING); /* which must not be taken for text */
	return place;
}

static void
expect_stamp(bool found, const struct timestamp *stamp, struct stamp_case expected)
{
	struct buffer written = { 0 };

	if (found)
		timestamp_write(stamp, &written);
	buffer_add_byte(&written, '\0');
	if (strcmp(written.data, expected.expected) != 0)
		fail_msg("%s gave '%s'", expected.text, written.data);
	buffer_free(&written);
}

/* What is found must also read the same as a field. */
static void
expect_found(struct stamp_reader *reader, struct stamp_case line)
{
	struct buffer text = { 0 };
	struct span expected = unmark(line.text, &text), place = { 0 };
	struct timestamp stamp;

	expect_stamp(stamp_find(reader, text.data, text.data + text.length, &stamp, &place), &stamp,
	             line);
	assert_ptr_equal(place.start, expected.start);
	assert_ptr_equal(place.end, expected.end);
	expect_stamp(stamp_parse(reader, place.start, place.end, &stamp), &stamp, line);
	buffer_free(&text);
}

static void
known_spellings(void **state)
{
	struct stamp_twins twins = stamp_twins_new(NULL);

	(void)state;
	for (size_t i = 0; i < COUNT_OF(lines); i++) {
		expect_found(twins.plain, lines[i]);
		expect_found(twins.fast, lines[i]);
		expect_found(twins.fast, lines[i]);
	}
	stamp_twins_free(twins);
}

/* Where a row says that it counts, its sample is read, and is all of the stamp. */
static void
every_row_reads_its_sample(void **state)
{
	struct stamp_twins twins = stamp_twins_new(NULL);
	struct stamp_habits habits = *stamp_reader_habits(twins.plain);
	struct buffer text = { 0 };

	(void)state;
	habits.day_order = MONTH_FIRST;
	stamp_reader_set_habits(twins.plain, &habits);
	for (size_t i = 0; i < spelling_count; i++) {
		const char *before = spellings[i].flags & SPELLING_OWN_DAY     ? "a ["
		                     : spellings[i].reach <= SPELLING_ANYWHERE ? "a "
		                                                               : "";
		struct timestamp stamp;
		struct span place;

		text.length = 0;
		buffer_printf(&text, "%s%s", before, spellings[i].sample);
		memset(text.data + text.length, '0', TEXT_PADDING);

		struct span sample = { text.data + strlen(before), text.data + text.length };

		if (spellings[i].reach != SPELLING_FIELD &&
		    (!stamp_find(twins.plain, text.data, sample.end, &stamp, &place) ||
		     !span_equals(place, sample)))
			fail_msg("%s is not found", spellings[i].sample);
		if (!stamp_parse(twins.plain, sample.start, sample.end, &stamp) ||
		    stamp.clock - stamp.offset != 1741953600)
			fail_msg("%s is misread", spellings[i].sample);
	}
	buffer_free(&text);
	stamp_twins_free(twins);
}

static void
whole_fields(void **state)
{
	struct stamp_twins twins = stamp_twins_new(NULL);
	struct buffer text = { 0 };
	struct timestamp stamp;

	(void)state;
	for (size_t i = 0; i < 2 * COUNT_OF(fields); i++) {
		unmark(fields[i / 2].text, &text);
		expect_stamp(stamp_parse(twins.fast, text.data, text.data + text.length, &stamp),
		             &stamp, fields[i / 2]);
	}
	buffer_free(&text);
	stamp_twins_free(twins);
}

static void
given_formats(void **state)
{
	(void)state;
	for (size_t i = 0; i < COUNT_OF(formats); i++) {
		struct error error;
		struct time_format *format = time_format_new(formats[i].format, &error);
		struct stamp_twins twins = stamp_twins_new(format);

		assert_non_null(format);
		expect_found(twins.fast, formats[i].line);
		stamp_twins_free(twins);
		time_format_free(format);
	}
}

static void
bad_formats(void **state)
{
	static const struct {
		const char *format, *message;
		size_t offset;
	} cases[] = {
		{ "", "expected a date", 0 },       { "yyyy-MM-dd", "expected a date", 0 },
		{ "%F %q", "unknown", 3 },          { "%F %", "cut short", 3 },
		{ "%Y-%M-%d", "needs a month", 6 }, { "%F %H:%m", "twice", 6 },
		{ "%F %I:%M", "needs %p", 3 },      { "%G-W%V-%u", "week", 0 },
	};

	(void)state;
	for (size_t i = 0; i < COUNT_OF(cases); i++) {
		struct error error;

		assert_null(time_format_new(cases[i].format, &error));
		assert_non_null(strstr(error.message, cases[i].message));
		assert_int_equal(error.offset, cases[i].offset);
	}
}

static void
add_pieces(struct buffer *line, uint64_t *seed)
{
	static const char *const pieces[] = {
		" ",     " ",    " ",     ",",    ".",      "-",          "+",        ":",
		"\n",    "[",    "Z",     "z",    "x",      "1",          "123",      "2019",
		" 2019", "0100", "01:00", "UTC",  "GMT",    "CET",        "AM",       "PM",
		"Sat",   "Sat ", "Sat, ", "Mar ", "audit(", "1740830400", "12:00:00", "2025-",
		"2019 ", "14 ",  "14. ",  "CST",  "PST",    "pm",         "p.m.",     "sshd:",
		"_",     "=",    "/",     "%",    "09",     "(",          "\"",       "Dez ",
		"WIB",   "t=",   "de ",   "12:",  "\t",     "Saturday, ", ">",        ";",
	};

	for (uint32_t count = random_below(seed, 4); count > 0; count--)
		buffer_add_string(line, pieces[random_below(seed, COUNT_OF(pieces))]);
}

/* The stamp of a case, with a few bytes changed, among text that could be a part of it. */
static void
make_line(struct buffer *line, struct span stamp, uint64_t *seed)
{
	line->length = 0;
	if (random_below(seed, 2))
		add_pieces(line, seed);
	for (const char *at = stamp.start; at < stamp.end; at++) {
		if (ascii_is_digit(*at) && random_below(seed, 16) == 0)
			buffer_add_byte(line, (char)('0' + random_below(seed, 10)));
		else if (random_below(seed, 200) == 0)
			buffer_add_byte(line, (char)random_below(seed, 256));
		else
			buffer_add_byte(line, *at);
	}
	add_pieces(line, seed);
}

static void
shapes_agree_with_the_table(void **state)
{
	struct stamp_twins twins = stamp_twins_new(NULL);
	struct buffer source = { 0 }, line = { 0 };
	uint64_t seed = 1;

	(void)state;
	for (size_t round = sample_rounds(2000); round > 0; round--) {
		struct span stamp =
		    unmark(lines[random_below(&seed, COUNT_OF(lines))].text, &source);
		struct stamp_habits habits = *stamp_reader_habits(twins.fast);

		if (random_below(&seed, 3) == 0)
			stamp = span_of_string(
			    spellings[random_below(&seed, (uint32_t)spelling_count)].sample);
		habits.day_order = (enum day_order)random_below(&seed, MONTH_FIRST + 1);
		stamp_reader_set_habits(twins.fast, &habits);
		stamp_reader_set_habits(twins.plain, &habits);
		for (int i = 0; i < 100 && stamp.start != NULL; i++) {
			size_t length;

			make_line(&line, stamp, &seed);
			length = line.length;
			add_pieces(&line, &seed);
			memset(buffer_reserve(&line, 1), '\n', TEXT_PADDING);
			if (!stamp_twins_agree(twins, line.data, line.data + length))
				fail_msg("they differ on '%.*s'", (int)length, line.data);
		}
	}
	buffer_free(&source);
	buffer_free(&line);
	stamp_twins_free(twins);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(known_spellings), cmocka_unit_test(every_row_reads_its_sample),
		cmocka_unit_test(whole_fields),    cmocka_unit_test(given_formats),
		cmocka_unit_test(bad_formats),     cmocka_unit_test(shapes_agree_with_the_table),
	};

	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
	return cmocka_run_group_tests(tests, NULL, NULL);
}

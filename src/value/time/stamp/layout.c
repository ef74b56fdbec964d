#include "value/time/stamp/layout.h"

#include "base/array.h"
#include "base/inline.h"
#include "value/ascii.h"
#include "value/number/swar.h"
#include "value/time/offset.h"
#include "value/time/zone.h"

enum {
	MOST_PLACES = 9,
	LEAP_YEAR = 2000,
	FIRST_SHORT_YEAR = 69, /* 69 is 1969 and 68 is 2068, as POSIX has it */
	LIKELY_YEARS_AHEAD = 10,
};

const char *const stamp_part_names[STAMP_PARTS] = {
	[STAMP_YEAR] = "year",
	[STAMP_CENTURY] = "century",
	[STAMP_SHORT_YEAR] = "short_year",
	[STAMP_MONTH] = "month",
	[STAMP_DAY] = "day",
	[STAMP_DAY_OF_YEAR] = "day_of_year",
	[STAMP_HOUR] = "hour",
	[STAMP_HALF_DAY] = "half_day",
	[STAMP_MINUTE] = "minute",
	[STAMP_SECOND] = "second",
	[STAMP_UNIX] = "unix",
	[STAMP_FRACTION] = "fraction",
	[STAMP_ZONE] = "zone",
	[STAMP_ZONE_NAME] = "zone_name",
};

struct stamp_text {
	const char *match;
	const struct stamp_place *parts;
};

void
stamp_context_init(struct stamp_context *context, int64_t now)
{
	*context = (struct stamp_context){ .reference = now,
		                           .last_likely_year =
		                               calendar_date_of(now).year + LIKELY_YEARS_AHEAD,
		                           .limit_date = { 1970, 1, 1 },
		                           .last_date = { 1970, 1, 1 } };
}

static inline bool
has(struct stamp_text text, enum stamp_part part)
{
	return text.parts[part].length > 0;
}

static inline const char *
start_of(struct stamp_text text, enum stamp_part part)
{
	return text.match + text.parts[part].offset;
}

static inline struct span
span_of(struct stamp_text text, enum stamp_part part)
{
	return (struct span){ start_of(text, part),
		              start_of(text, part) + text.parts[part].length };
}

/* The low four bits are a digit's value, and are 0 for a blank. */
static inline int
two_digits(const char *at)
{
	return (at[0] & 15) * 10 + (at[1] & 15);
}

static inline int64_t
append_digits(int64_t number, const char *at, size_t count)
{
	for (size_t i = 0; i < count; i++)
		number = number * 10 + (at[i] & 15);
	return number;
}

int
stamp_number(const char *at, size_t count)
{
	return (int)append_digits(0, at, count);
}

/* For parts of up to four digits. An absent one is 0. */
static ALWAYS_INLINE int
number_of(struct stamp_text text, enum stamp_part part)
{
	const char *at = start_of(text, part);
	size_t length = text.parts[part].length;

	if (length == 2)
		return two_digits(at);
	if (length == 4)
		return two_digits(at) * 100 + two_digits(at + 2);
	return (int)append_digits(0, at, length);
}

/* Three bytes as one number, which is never 0. */
static inline int
name_key(const char *at)
{
	return (uint8_t)at[0] | (uint8_t)at[1] << 8 | (uint8_t)at[2] << 16 | 1 << 24;
}

static inline int
month_of(struct stamp_text text, enum month_languages languages, struct stamp_context *context)
{
	struct span name = span_of(text, STAMP_MONTH);

	if (text.parts[STAMP_MONTH].length < 3)
		return number_of(text, STAMP_MONTH);
	if (text.parts[STAMP_MONTH].length > 3 || languages != MONTHS_IN_ENGLISH)
		return month_from_name(name, languages);
	if (name_key(name.start) != context->last_name) {
		context->last_name = name_key(name.start);
		context->last_month = month_from_name(name, MONTHS_IN_ENGLISH);
	}
	return context->last_month;
}

/* Only a name of three letters can be in doubt, because a shape takes any bytes in its place. */
static inline bool
weekday_is_sound(struct stamp_text text, struct stamp_context *context)
{
	struct span name = span_of(text, STAMP_WEEKDAY);

	if (text.parts[STAMP_WEEKDAY].length != 3 || name_key(name.start) == context->last_weekday)
		return true;
	if (!weekday_is_name(name))
		return false;
	context->last_weekday = name_key(name.start);
	return true;
}

static int
year_of(struct stamp_text text)
{
	int year;

	if (has(text, STAMP_YEAR))
		return number_of(text, STAMP_YEAR);
	year = number_of(text, STAMP_SHORT_YEAR);
	if (has(text, STAMP_CENTURY))
		return number_of(text, STAMP_CENTURY) * 100 + year;
	return year + (year >= FIRST_SHORT_YEAR ? 1900 : 2000);
}

static void
decode_fraction(struct timestamp *stamp, struct stamp_text text)
{
	size_t first = MIN(text.parts[STAMP_SUBSECOND].length, MOST_PLACES);
	size_t second = MIN(text.parts[STAMP_FRACTION].length, MOST_PLACES - first);

	stamp->places = (uint8_t)(first + second);
	if (first > 0)
		stamp->billionths = swar_billionths(start_of(text, STAMP_SUBSECOND), first);
	if (second > 0)
		stamp->billionths += (int32_t)(swar_read(start_of(text, STAMP_FRACTION), second) *
		                               powers_of_ten[MOST_PLACES - stamp->places]);
}

/* An abbreviation is left to decode_zone_name, which needs the date. */
static inline bool
decode_zone(struct timestamp *stamp, struct stamp_text text)
{
	struct span zone = span_of(text, has(text, STAMP_ZONE) ? STAMP_ZONE : STAMP_ZONE_NAME);

	if (zone.start == zone.end)
		return true;
	for (const char *at = zone.start; at < zone.end; at++) {
		if (*at == '+' || *at == '-') {
			stamp->zone = TIMESTAMP_OFFSET;
			return offset_decode((struct span){ at, zone.end }, &stamp->offset);
		}
	}
	if (has(text, STAMP_ZONE) || zone_name_is_utc(zone))
		stamp->zone = TIMESTAMP_OFFSET;
	return true;
}

static OUT_OF_LINE void
decode_zone_name(struct timestamp *stamp, struct span given, struct stamp_context *context)
{
	char name[sizeof context->last_zone.name] = "";
	int64_t day = calendar_floor(stamp->clock, DAY_SECONDS);

	memcpy(name, given.start, MIN(span_length(given), sizeof name - 1));
	if (day != context->last_zone.day ||
	    memcmp(name, context->last_zone.name, sizeof name) != 0) {
		memcpy(context->last_zone.name, name, sizeof name);
		context->last_zone.day = day;
		context->last_zone.is_clear = zone_name_offset(
		    span_of_string(name), day * DAY_SECONDS, &context->last_zone.offset);
	}
	if (!context->last_zone.is_clear) {
		memcpy(stamp->unclear_zone, name, sizeof name);
		return;
	}
	stamp->offset = context->last_zone.offset;
	stamp->zone = zone_offset_at(stamp->clock - stamp->offset) == stamp->offset
	                  ? TIMESTAMP_OF_TZ
	                  : TIMESTAMP_OFFSET;
}

/* Sets the clock to the seconds since midnight. */
static bool
decode_time_of_day(struct timestamp *stamp, struct stamp_text text)
{
	int hour = number_of(text, STAMP_HOUR);
	int minute = number_of(text, STAMP_MINUTE);
	int second = number_of(text, STAMP_SECOND);

	if (has(text, STAMP_HALF_DAY) && hour <= 12)
		hour = hour % 12 + ((*start_of(text, STAMP_HALF_DAY) | 0x20) == 'p' ? 12 : 0);
	stamp->leap_second = second == 60;
	stamp->clock = hour * HOUR_SECONDS + minute * MINUTE_SECONDS + second - stamp->leap_second;
	return hour < 24 && minute < 60 && second <= 60;
}

/* Makes it the context's last date, unless there is no such date. */
static inline bool
turn_to_date(struct stamp_context *context, struct calendar_date date)
{
	struct calendar_date last = context->last_date;

	/* Every month has 28 days, so most dates need no calendar even if a log is out of order. */
	if (date.month == last.month && date.year == last.year && date.day >= 1 &&
	    date.day <= MAX(last.day, 28))
		context->last_midnight += (int64_t)(date.day - last.day) * DAY_SECONDS;
	else if (calendar_has(date))
		context->last_midnight = calendar_days(date) * DAY_SECONDS;
	else
		return false;
	context->last_date = date;
	return true;
}

static void
set_limit(struct stamp_context *context, int64_t limit)
{
	if (limit != context->limit) {
		context->limit = limit;
		context->limit_date = calendar_date_of(limit);
	}
}

/* Takes the latest year that puts the stamp at most a day after the reference. */
static bool
add_date_without_year(struct timestamp *stamp, int month, int day, struct stamp_context *context)
{
	struct calendar_date date = { 0, month, day }, last;

	set_limit(context, timestamp_clock_at(stamp, context->reference + DAY_SECONDS));
	last = context->limit_date;
	date.year = last.year - (month != last.month ? month > last.month : day > last.day);
	stamp->lack = TIMESTAMP_LACKS_YEAR;
	if (turn_to_date(context, date) &&
	    context->last_midnight + stamp->clock <= context->limit) {
		stamp->clock += context->last_midnight;
		return true;
	}
	/*
	 * What is left is February 29, the rest of the limit's own day, and dates that no year
	 * has.
	 */
	if (!calendar_has((struct calendar_date){ LEAP_YEAR, month, day }))
		return false;
	stamp->clock =
	    calendar_seek_year(date, (int)stamp->clock, context->limit, CALENDAR_BACKWARD);
	return true;
}

static bool
add_day_of_year(struct timestamp *stamp, int year, int day)
{
	stamp->clock +=
	    (calendar_days((struct calendar_date){ year, 1, 1 }) + day - 1) * DAY_SECONDS;
	return calendar_date_of(stamp->clock).year == year;
}

/* Adds the date's midnight to the clock. */
static inline bool
add_date(struct timestamp *stamp, struct stamp_text text, int month, int day,
         struct stamp_context *context)
{
	bool has_year = has(text, STAMP_YEAR) || has(text, STAMP_SHORT_YEAR);

	if (has(text, STAMP_DAY_OF_YEAR) && !has(text, STAMP_DAY))
		return add_day_of_year(stamp, year_of(text), number_of(text, STAMP_DAY_OF_YEAR));
	if (has_year) {
		if (!turn_to_date(context, (struct calendar_date){ year_of(text), month, day }))
			return false;
		stamp->clock += context->last_midnight;
		return true;
	}
	if (has(text, STAMP_MONTH))
		return add_date_without_year(stamp, month, day, context);
	stamp->lack = TIMESTAMP_LACKS_DATE;
	stamp->clock += calendar_floor(timestamp_clock_at(stamp, context->reference), DAY_SECONDS) *
	                DAY_SECONDS;
	return true;
}

enum day_order
stamp_day_order(const char *match, const struct stamp_layout *layout)
{
	struct stamp_text text = { match, layout->parts };

	if (number_of(text, STAMP_DAY) > 12)
		return MONTH_FIRST;
	/* The first number of 17/06/09 may be a day or a year. */
	if (number_of(text, STAMP_MONTH) > 12 && !has(text, STAMP_SHORT_YEAR))
		return DAY_FIRST;
	return DAY_ORDER_UNKNOWN;
}

static OUT_OF_LINE enum stamp_verdict
add_date_in_order(struct timestamp *stamp, struct stamp_text text, struct stamp_context *context)
{
	int first = number_of(text, STAMP_MONTH), second = number_of(text, STAMP_DAY);

	if (context->day_order == MONTH_FIRST && add_date(stamp, text, first, second, context))
		return STAMP_READ;
	if (context->day_order == DAY_FIRST && !has(text, STAMP_SHORT_YEAR) &&
	    add_date(stamp, text, second, first, context))
		return STAMP_READ;
	return calendar_has((struct calendar_date){ LEAP_YEAR, first, second }) ||
	               calendar_has((struct calendar_date){ LEAP_YEAR, second, first })
	           ? STAMP_UNDECIDED
	           : STAMP_NONE;
}

static inline enum stamp_verdict
decode_civil_time(struct timestamp *stamp, struct stamp_text text,
                  const struct stamp_layout *layout, struct stamp_context *context)
{
	if (!weekday_is_sound(text, context) || !decode_time_of_day(stamp, text))
		return STAMP_NONE;
	if (layout->needs_day_order)
		return add_date_in_order(stamp, text, context);

	int month = has(text, STAMP_MONTH) ? month_of(text, layout->languages, context) : 1;
	int day = has(text, STAMP_DAY) ? number_of(text, STAMP_DAY) : 1;

	return add_date(stamp, text, month, day, context) ? STAMP_READ : STAMP_NONE;
}

/* Counts of seconds */

static void
set_instant(struct timestamp *stamp, int64_t instant)
{
	if (stamp->zone == TIMESTAMP_LOCAL) {
		stamp->zone = TIMESTAMP_OF_TZ;
		stamp->offset = zone_offset_at(instant);
	}
	stamp->clock = instant + stamp->offset;
}

/* The exponent is 9, 12, 15 or 18, so the first ten digits are the seconds. */
static bool
decode_scientific(struct timestamp *stamp, struct stamp_text text)
{
	enum { WHOLE = 10 };
	char digits[WHOLE + MOST_PLACES];
	struct span mantissa = span_of(text, STAMP_MANTISSA);
	size_t count = MIN(span_length(mantissa) - 1, sizeof digits);
	int exponent = number_of(text, STAMP_EXPONENT);

	memset(digits, '0', sizeof digits);
	digits[0] = *mantissa.start;
	memcpy(digits + 1, mantissa.start + strlen("1."), count - 1);
	stamp->places = (uint8_t)(MAX(count, (size_t)WHOLE) - WHOLE);
	stamp->billionths = stamp_number(digits + WHOLE, MOST_PLACES);
	set_instant(stamp, append_digits(0, digits, WHOLE));
	return digits[0] != '0' && exponent >= 9 && exponent <= 18 && exponent % 3 == 0;
}

static uint64_t
hexadecimal(const char *at, size_t count)
{
	uint64_t number = 0;

	for (size_t i = 0; i < count; i++)
		number = number << 4 |
		         (uint64_t)(ascii_is_digit(at[i]) ? at[i] - '0' : at[i] - 'a' + 10);
	return number;
}

/* daemontools and its kin write Unix time plus 2^62 + 10, and then the nanoseconds. */
static bool
decode_tai64n(struct timestamp *stamp, struct stamp_text text)
{
	const char *at = start_of(text, STAMP_TAI64N);
	uint64_t seconds = hexadecimal(at, 16) - (UINT64_C(1) << 62) - 10;
	uint64_t billionths = hexadecimal(at + 16, 8);

	if (seconds > UINT32_MAX || billionths >= BILLION)
		return false;
	stamp->billionths = (int32_t)billionths;
	stamp->places = MOST_PLACES;
	set_instant(stamp, (int64_t)seconds);
	return true;
}

static OUT_OF_LINE enum stamp_verdict
decode_count(struct timestamp *stamp, struct stamp_text text)
{
	if (has(text, STAMP_MANTISSA))
		return decode_scientific(stamp, text) ? STAMP_READ : STAMP_NONE;
	if (has(text, STAMP_TAI64N))
		return decode_tai64n(stamp, text) ? STAMP_READ : STAMP_NONE;
	set_instant(stamp,
	            (int64_t)swar_read(start_of(text, STAMP_UNIX), text.parts[STAMP_UNIX].length));
	return STAMP_READ;
}

enum stamp_verdict
stamp_decode(struct timestamp *result, const char *match, const struct stamp_layout *layout,
             struct stamp_context *context)
{
	struct stamp_text text = { match, layout->parts };
	struct timestamp stamp = { .zone = TIMESTAMP_LOCAL };

	if (has(text, STAMP_FRACTION) || has(text, STAMP_SUBSECOND))
		decode_fraction(&stamp, text);
	if (!decode_zone(&stamp, text))
		return STAMP_NONE;

	bool is_count =
	    has(text, STAMP_UNIX) || has(text, STAMP_MANTISSA) || has(text, STAMP_TAI64N);
	enum stamp_verdict verdict = is_count ? decode_count(&stamp, text)
	                                      : decode_civil_time(&stamp, text, layout, context);

	if (verdict != STAMP_READ)
		return verdict;
	if (layout->needs_likely_year &&
	    !stamp_year_is_likely(context, calendar_date_of(stamp.clock).year))
		return STAMP_NONE;
	if (has(text, STAMP_ZONE_NAME) && stamp.zone == TIMESTAMP_LOCAL)
		decode_zone_name(&stamp, span_of(text, STAMP_ZONE_NAME), context);
	*result = stamp;
	return STAMP_READ;
}

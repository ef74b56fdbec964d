#include "value/time/stamp/layout.h"

#include "base/array.h"
#include "base/inline.h"
#include "value/time/zone.h"

enum {
	MOST_PLACES = 9,
	LEAP_YEAR = 2000,
	FIRST_SHORT_YEAR = 69, /* 69 is 1969 and 68 is 2068, as POSIX has it */
};

const char *const stamp_part_names[STAMP_PARTS] = {
	[STAMP_YEAR] = "year",
	[STAMP_CENTURY] = "century",
	[STAMP_SHORT_YEAR] = "short_year",
	[STAMP_MONTH] = "month",
	[STAMP_DAY] = "day",
	[STAMP_DAY_OF_YEAR] = "day_of_year",
	[STAMP_WEEKDAY] = "weekday",
	[STAMP_HOUR] = "hour",
	[STAMP_HALF_DAY] = "half_day",
	[STAMP_MINUTE] = "minute",
	[STAMP_SECOND] = "second",
	[STAMP_UNIX] = "unix",
	[STAMP_SUBSECOND] = "subsecond",
	[STAMP_FRACTION] = "fraction",
	[STAMP_ZONE] = "zone",
	[STAMP_UTC] = "utc",
};

struct stamp_text {
	const char *match;
	const struct stamp_place *parts;
};

void
stamp_context_init(struct stamp_context *context, int64_t reference)
{
	*context = (struct stamp_context){ .reference = reference,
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

/* Three bytes as one number, with letters in lower case. No other byte becomes a letter. */
static inline int
name_key(const char *at)
{
	return (uint8_t)at[0] | (uint8_t)at[1] << 8 | (uint8_t)at[2] << 16 | 0x202020;
}

/* From 1; 0 if the three bytes are none of the names. */
static inline int
find_name(const char *at, const char (*names)[4], int count)
{
	for (int i = 0; i < count; i++)
		if (name_key(names[i]) == name_key(at))
			return i + 1;
	return 0;
}

static int
month_of(struct stamp_text text, struct stamp_context *context)
{
	static const char names[][4] = { "jan", "feb", "mar", "apr", "may", "jun",
		                         "jul", "aug", "sep", "oct", "nov", "dec" };
	const char *at = start_of(text, STAMP_MONTH);

	if (text.parts[STAMP_MONTH].length < 3)
		return number_of(text, STAMP_MONTH);
	if (name_key(at) != context->last_name) {
		context->last_name = name_key(at);
		context->last_month = find_name(at, names, COUNT_OF(names));
	}
	return context->last_month;
}

static bool
weekday_is_sound(struct stamp_text text)
{
	static const char names[][4] = { "mon", "tue", "wed", "thu", "fri", "sat", "sun" };

	return !has(text, STAMP_WEEKDAY) ||
	       find_name(start_of(text, STAMP_WEEKDAY), names, COUNT_OF(names)) > 0;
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
	static const int32_t unit_by_places[] = { BILLION, 100000000, 10000000, 1000000, 100000,
		                                  10000,   1000,      100,      10,      1 };
	size_t first = MIN(text.parts[STAMP_SUBSECOND].length, MOST_PLACES);
	size_t second = MIN(text.parts[STAMP_FRACTION].length, MOST_PLACES - first);
	int64_t digits = append_digits(0, start_of(text, STAMP_SUBSECOND), first);

	digits = append_digits(digits, start_of(text, STAMP_FRACTION), second);
	stamp->places = (uint8_t)(first + second);
	stamp->billionths = (int32_t)digits * unit_by_places[stamp->places];
}

/* An offset is a sign and hh, hhmm or hh:mm. */
static bool
decode_zone(struct timestamp *stamp, struct stamp_text text)
{
	const char *at = start_of(text, STAMP_ZONE), *end = at + text.parts[STAMP_ZONE].length;
	int hours, minutes;

	if (at < end || has(text, STAMP_UTC))
		stamp->zone = TIMESTAMP_OFFSET;
	while (at < end && *at != '+' && *at != '-')
		at++;
	if (at == end)
		return true;
	hours = two_digits(at + 1);
	minutes = end - at > 3 ? two_digits(end - 2) : 0;
	stamp->offset = (hours * HOUR_SECONDS + minutes * MINUTE_SECONDS) * (*at == '-' ? -1 : 1);
	return hours < 24 && minutes < 60;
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
	if (date.day == context->last_date.day && date.month == context->last_date.month &&
	    date.year == context->last_date.year)
		return true;
	if (!calendar_has(date))
		return false;
	context->last_date = date;
	context->last_midnight = calendar_days(date) * DAY_SECONDS;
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
	/* What is left is February 29, the rest of the limit's own day, and dates that no year has.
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
static bool
add_date(struct timestamp *stamp, struct stamp_text text, struct stamp_context *context)
{
	bool has_year = has(text, STAMP_YEAR) || has(text, STAMP_SHORT_YEAR);
	int month = has(text, STAMP_MONTH) ? month_of(text, context) : 1;
	int day = has(text, STAMP_DAY) ? number_of(text, STAMP_DAY) : 1;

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

static void
decode_unix(struct timestamp *stamp, struct stamp_text text)
{
	int64_t instant =
	    append_digits(0, start_of(text, STAMP_UNIX), text.parts[STAMP_UNIX].length);

	if (stamp->zone == TIMESTAMP_LOCAL) {
		stamp->zone = TIMESTAMP_UNIX;
		stamp->offset = zone_offset_at(instant);
	}
	stamp->clock = instant + stamp->offset;
}

bool
stamp_decode(struct timestamp *result, const char *match, const struct stamp_layout *layout,
             struct stamp_context *context)
{
	struct stamp_text text = { match, layout->parts };
	struct timestamp stamp = { .zone = TIMESTAMP_LOCAL };

	if (has(text, STAMP_FRACTION) || has(text, STAMP_SUBSECOND))
		decode_fraction(&stamp, text);
	if (!decode_zone(&stamp, text))
		return false;
	if (has(text, STAMP_UNIX))
		decode_unix(&stamp, text);
	else if (!weekday_is_sound(text) || !decode_time_of_day(&stamp, text) ||
	         !add_date(&stamp, text, context))
		return false;
	*result = stamp;
	return true;
}

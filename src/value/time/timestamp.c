#include "value/time/timestamp.h"

#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

#include "value/time/calendar.h"
#include "value/time/conversion.h"
#include "value/time/zone.h"

enum {
	USUAL_PLACES = 6,
	LONGEST_UNPADDED = 64, /* that strftime makes of one conversion */
	THURSDAY = 4,          /* 1970-01-01, as tm_wday */
};

static int32_t
offset_of(const struct timestamp *stamp)
{
	return stamp->zone == TIMESTAMP_LOCAL ? zone_offset_of_clock(stamp->clock) : stamp->offset;
}

struct decimal
timestamp_instant(const struct timestamp *stamp)
{
	return (struct decimal){ stamp->clock - offset_of(stamp), stamp->billionths };
}

void
timestamp_move_to_chosen_zone(struct timestamp *stamp)
{
	int64_t instant = timestamp_instant(stamp).whole;

	stamp->zone = TIMESTAMP_CHOSEN;
	stamp->offset = chosen_zone_offset_at(instant);
	stamp->clock = instant + stamp->offset;
}

/* Appends `before`, unless it is NUL, and a number below 100. */
static void
write_pair(char before, int number, struct buffer *out)
{
	char pair[] = { (char)('0' + number / 10), (char)('0' + number % 10) };

	if (before != '\0')
		buffer_add_byte(out, before);
	buffer_add(out, pair, sizeof pair);
}

static void
write_civil_time(int64_t clock, bool leap_second, struct buffer *out)
{
	struct calendar_date date = calendar_date_of(clock);
	int time = calendar_time_of_day(clock);

	if (date.year < 0 || date.year > 9999) {
		buffer_printf(out, "%+05d", date.year);
	} else {
		write_pair('\0', date.year / 100, out);
		write_pair('\0', date.year % 100, out);
	}
	write_pair('-', date.month, out);
	write_pair('-', date.day, out);
	write_pair('T', time / HOUR_SECONDS, out);
	write_pair(':', time / MINUTE_SECONDS % 60, out);
	write_pair(':', time % MINUTE_SECONDS + leap_second, out);
}

static void
write_fraction(int32_t billionths, size_t places, struct buffer *out)
{
	for (; places > 0; places--) {
		buffer_add_byte(out, (char)('0' + billionths / (BILLION / 10)));
		billionths = billionths % (BILLION / 10) * 10;
	}
}

static void
write_offset(int32_t offset, char separator, struct buffer *out)
{
	int size = abs(offset);

	write_pair(offset < 0 ? '-' : '+', size / HOUR_SECONDS, out);
	write_pair(separator, size / MINUTE_SECONDS % 60, out);
	if (size % MINUTE_SECONDS != 0)
		write_pair(separator, size % MINUTE_SECONDS, out);
}

void
timestamp_write_clock(int64_t clock, struct buffer *out)
{
	write_civil_time(clock, false, out);
}

void
timestamp_write(const struct timestamp *stamp, struct buffer *out)
{
	write_civil_time(stamp->clock, stamp->leap_second, out);
	if (stamp->places > 0)
		buffer_add_byte(out, '.');
	write_fraction(stamp->billionths, stamp->places, out);
	if (stamp->zone != TIMESTAMP_LOCAL)
		write_offset(stamp->offset, ':', out);
}

static struct tm
broken_down(const struct timestamp *stamp)
{
	struct calendar_date date = calendar_date_of(stamp->clock);
	int64_t days = calendar_floor(stamp->clock, DAY_SECONDS);
	int time = calendar_time_of_day(stamp->clock);

	return (struct tm){
		.tm_year = date.year - 1900,
		.tm_mon = date.month - 1,
		.tm_mday = date.day,
		.tm_hour = time / HOUR_SECONDS,
		.tm_min = time / MINUTE_SECONDS % 60,
		.tm_sec = time % MINUTE_SECONDS + stamp->leap_second,
		.tm_wday = (int)(days % 7 + 7 + THURSDAY) % 7,
		.tm_yday = (int)(days - calendar_days((struct calendar_date){ date.year, 1, 1 })),
	};
}

static void
write_zone_name(const struct timestamp *stamp, struct buffer *out)
{
	if (stamp->zone == TIMESTAMP_CHOSEN &&
	    chosen_zone_write_name(timestamp_instant(stamp).whole, out))
		return;
	if (stamp->zone == TIMESTAMP_LOCAL || stamp->zone == TIMESTAMP_OF_TZ)
		zone_write_name(timestamp_instant(stamp).whole, out);
	else if (stamp->offset == 0)
		buffer_add_string(out, "UTC");
	else
		write_offset(stamp->offset, '\0', out);
}

/* The program never calls setlocale, so strftime has the C locale. */
static void
write_by_library(const struct conversion *conversion, const struct tm *time, struct buffer *out)
{
	char format[CONVERSION_LONGEST + 1] = "";
	size_t room = LONGEST_UNPADDED + conversion->width;
	char *to = buffer_reserve(out, room);

	memcpy(format, conversion->start, (size_t)(conversion->end - conversion->start));
	out->length += strftime(to, room, format, time);
}

static void
write_conversion(const struct conversion *conversion, const struct timestamp *stamp,
                 const struct tm *time, struct buffer *out)
{
	char letter = conversion->letter;

	if (letter == 'f')
		write_fraction(stamp->billionths,
		               conversion->width > 0 ? conversion->width : USUAL_PLACES, out);
	else if (letter == 's')
		buffer_printf(out, "%" PRId64, timestamp_instant(stamp).whole);
	else if (letter == 'z')
		write_offset(offset_of(stamp), conversion->colon ? ':' : '\0', out);
	else if (letter == 'Z')
		write_zone_name(stamp, out);
	else if (letter != '\0' && strchr("aAbBcCdDeFgGhHIjklmMnpPrRStTuUVwWxXyY%", letter) != NULL)
		write_by_library(conversion, time, out);
	else
		buffer_add(out, conversion->start, (size_t)(conversion->end - conversion->start));
}

void
timestamp_format(const struct timestamp *stamp, const char *format, size_t length,
                 struct buffer *out)
{
	const char *end = format + length;
	struct tm time = broken_down(stamp);

	while (format < end) {
		struct conversion conversion;

		if (*format != '%') {
			buffer_add_byte(out, *format++);
			continue;
		}
		conversion = conversion_scan(format, end);
		write_conversion(&conversion, stamp, &time, out);
		format = conversion.end;
	}
}

/*
 * timestamp.h: a time as a log wrote it, and how it is written again. stamp/reader.h reads them,
 * bound.h compares them with what a user typed, and calendar.h defines "clock" and "instant".
 * Any thread may call all of this.
 */
#ifndef VALUE_TIME_TIMESTAMP_H
#define VALUE_TIME_TIMESTAMP_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"
#include "value/number/decimal.h"
#include "value/time/calendar.h"
#include "value/time/chosen_zone.h"
#include "value/time/zone.h"
#include "value/time/zone_names.h"

enum timestamp_zone {
	TIMESTAMP_LOCAL,  /* it names no zone that we know, and so is in TZ; `offset` is 0 */
	TIMESTAMP_OFFSET, /* it has Z, UTC, an offset, or another zone's abbreviation */
	TIMESTAMP_OF_TZ,  /* it is Unix time or has TZ's abbreviation, so the offset is TZ's */
	TIMESTAMP_CHOSEN, /* it was moved to the clock of --zone */
};

/* What a stamp left out, and the reader filled in. */
enum timestamp_lack { TIMESTAMP_LACKS_NOTHING, TIMESTAMP_LACKS_YEAR, TIMESTAMP_LACKS_DATE };

/* A plain value, which points to nothing. calendar_date_of(clock) gives its civil date. */
struct timestamp {
	int64_t clock;
	int32_t billionths; /* of a second; further digits are cut off */
	int32_t offset;     /* seconds east of UTC */
	enum timestamp_zone zone;
	enum timestamp_lack lack;
	uint8_t places;   /* how many digits its fraction had, up to 9 */
	bool leap_second; /* it said :60, which counts as :59 but is written as it was */

	/* The abbreviation that it had, if that has several meanings or none. It is then in TZ. */
	char unclear_zone[ZONE_NAME_LONGEST + 1];
};

/* Its Unix time. Order two stamps by decimal_compare on this. */
struct decimal timestamp_instant(const struct timestamp *);

/* What the stamp's clock shows at an instant: by the offset that it has written, or by its zone. */
static inline int64_t
timestamp_clock_at(const struct timestamp *stamp, int64_t instant)
{
	if (stamp->zone == TIMESTAMP_OFFSET)
		return instant + stamp->offset;
	return instant + (stamp->zone == TIMESTAMP_CHOSEN ? chosen_zone_offset_at(instant)
	                                                  : zone_offset_at(instant));
}

/* Puts the stamp on the clock of --zone, which must have been given. Its instant stays. */
void timestamp_move_to_chosen_zone(struct timestamp *);

/* Appends it as 2025-03-01T12:00:00, with its fraction and its offset (+01:00) if it has them. */
void timestamp_write(const struct timestamp *, struct buffer *out);

/*
 * Appends it as strftime does in the C locale, on its own clock. %z, %Z and %s go by its own zone,
 * or by TZ if it has none; an offset's name is UTC or as %z. Beyond strftime, %:z is +01:00, and %f
 * is the fraction in 6 digits, or in N as %Nf. An unknown conversion is copied.
 */
void timestamp_format(const struct timestamp *, const char *format, size_t length,
                      struct buffer *out);

/* Timelines */

/*
 * The start of the stamp's interval, where intervals are `seconds` long and counted from 1970.
 * Whole days are counted on the stamp's own clock, and other lengths on the clock of `first`, as
 * timestamp_clock_at has it. The result is a value of that clock, and a multiple of `seconds`,
 * which is from 1 to TIMESTAMP_LONGEST_INTERVAL.
 */
static inline int64_t
timestamp_interval(const struct timestamp *stamp, const struct timestamp *first, int64_t seconds)
{
	int64_t clock = stamp->clock;

	if (seconds % DAY_SECONDS != 0 &&
	    (first->zone == TIMESTAMP_OFFSET || stamp->zone == TIMESTAMP_OFFSET))
		clock = timestamp_clock_at(first, timestamp_instant(stamp).whole);
	return calendar_floor(clock, seconds) * seconds;
}

#define TIMESTAMP_LONGEST_INTERVAL INT64_C(1000000000000)

/* Appends a clock value, such as an interval's start, as 2025-03-01T12:00:00. */
void timestamp_write_clock(int64_t clock, struct buffer *out);

#endif

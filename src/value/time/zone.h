/*
 * zone.h: the time zone that TZ names. Offsets are seconds east of UTC; calendar.h defines "clock"
 * and "instant". Any thread may call these. Each keeps the C library's answers by the hour, and the
 * zone is not loaded before the first question.
 */
#ifndef VALUE_TIME_ZONE_H
#define VALUE_TIME_ZONE_H

#include <stdint.h>

#include "base/buffer.h"
#include "base/span.h"

int32_t zone_offset_at(int64_t instant);

/*
 * The offset with which to read a local clock value. Where the clocks were changed, so that the
 * value came twice or never, it is the offset from before the change.
 */
int32_t zone_offset_of_clock(int64_t clock);

/* What the zone has at one instant. */
struct zone_reading {
	int32_t offset;
	char name[12]; /* its abbreviation, such as CEST */
};

/* Asks the C library, every time. */
struct zone_reading zone_read(int64_t instant);

/* Whether the zone uses the abbreviation within half a year of the clock value, and for what. */
bool zone_uses_name(struct span name, int64_t clock, int32_t *offset);

/* Appends the zone's abbreviation at that instant, such as CEST. */
void zone_write_name(int64_t instant, struct buffer *out);

/* After a change to TZ, which only a program with one thread can make. */
void zone_reload(void);

#endif

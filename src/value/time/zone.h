/*
 * zone.h: the time zone that TZ names. Offsets are seconds east of UTC; calendar.h defines "clock"
 * and "instant". Any thread may call these. Each keeps the C library's answers by the hour, and the
 * zone is not loaded before the first question.
 */
#ifndef VALUE_TIME_ZONE_H
#define VALUE_TIME_ZONE_H

#include <stdint.h>

#include "base/buffer.h"

int32_t zone_offset_at(int64_t instant);

/*
 * The offset with which to read a local clock value. Where the clocks were changed, so that the
 * value came twice or never, it is the offset from before the change.
 */
int32_t zone_offset_of_clock(int64_t clock);

/* Appends the zone's abbreviation at that instant, such as CEST. */
void zone_write_name(int64_t instant, struct buffer *out);

/* After a change to TZ, which only a program with one thread can make. */
void zone_reload(void);

#endif

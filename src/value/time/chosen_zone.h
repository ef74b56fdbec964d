/*
 * chosen_zone.h: the zone of --zone, on whose clock all times are then shown. Like TZ it holds for
 * the whole process. It is chosen before any thread starts, and any thread may then ask about it.
 */
#ifndef VALUE_TIME_CHOSEN_ZONE_H
#define VALUE_TIME_CHOSEN_ZONE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"

/*
 * Takes UTC, local, an offset such as +05:30, a name in the system's time zone database such as
 * Europe/Berlin, or an abbreviation with one meaning. False if the name is none of those.
 * NULL undoes the choice.
 */
bool chosen_zone_set(const char *name);

bool chosen_zone_exists(void);

/* Seconds east of UTC. This and the next need a zone to have been chosen. */
int32_t chosen_zone_offset_at(int64_t instant);

/* Appends the zone's abbreviation at that instant, or returns false if it has none. */
bool chosen_zone_write_name(int64_t instant, struct buffer *out);

#endif

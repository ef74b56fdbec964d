/*
 * tail.h: what may follow the clock of any known spelling. For use inside value/. Each of these is
 * optional, and they come in this order:
 *
 *   AM or PM
 *   a zone: Z, +01:00, +0100, +01, GMT+1, or an abbreviation (zone_names.h)
 *   the year, if the date names its month and had none; then the zone, if it has not come yet
 */
#ifndef VALUE_TIME_STAMP_TAIL_H
#define VALUE_TIME_STAMP_TAIL_H

#include "value/time/stamp/cursor.h"

/* Reads as much as belongs to the stamp, which may be nothing. */
void stamp_read_tail(struct stamp_cursor *);

#endif

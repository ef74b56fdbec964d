/*
 * layout.h: from the places of a stamp's parts to its value. Every spelling, known or given
 * by a format, is a pattern whose groups are named after these parts. For use inside value/.
 */
#ifndef VALUE_TIME_STAMP_LAYOUT_H
#define VALUE_TIME_STAMP_LAYOUT_H

#include "value/time/calendar.h"
#include "value/time/timestamp.h"

/* Each is digits, perhaps after a blank, unless it says otherwise. */
enum stamp_part {
	STAMP_YEAR,
	STAMP_CENTURY,
	STAMP_SHORT_YEAR,
	STAMP_MONTH, /* or an English name, of which three letters count */
	STAMP_DAY,
	STAMP_DAY_OF_YEAR,
	STAMP_WEEKDAY, /* likewise a name. It need not agree with the date */
	STAMP_HOUR,
	STAMP_HALF_DAY, /* AM or PM */
	STAMP_MINUTE,
	STAMP_SECOND,
	STAMP_UNIX,
	STAMP_SUBSECOND, /* what follows the tenth digit of a Unix time */
	STAMP_FRACTION,
	STAMP_ZONE, /* text with a signed offset at its end, or else a name of UTC */
	STAMP_UTC,  /* a name of UTC, which gives way to STAMP_ZONE */
	STAMP_PARTS
};

/* The groups' names, by part. */
extern const char *const stamp_part_names[STAMP_PARTS];

/* Offsets are from the start of the match. */
struct stamp_layout {
	size_t length;
	struct stamp_place {
		size_t offset, length; /* the length is 0 if the part is absent */
	} parts[STAMP_PARTS];
};

/* The reference may be changed at any time. The rest saves work, and never changes a result. */
struct stamp_context {
	int64_t reference; /* the instant by which a missing year or date is filled in */

	/* Each pair is the last question of its kind, and the answer. */
	int64_t limit; /* the clock value a day after the reference */
	struct calendar_date limit_date;
	struct calendar_date last_date;
	int64_t last_midnight;
	int last_name, last_month;
};

void stamp_context_init(struct stamp_context *, int64_t reference);

/* False, with the stamp as it was, if the parts make no date or time, such as February 30. */
bool stamp_decode(struct timestamp *, const char *match, const struct stamp_layout *,
                  struct stamp_context *);

#endif

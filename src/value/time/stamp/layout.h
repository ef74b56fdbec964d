/*
 * layout.h: from the places of a stamp's parts to its value. A known spelling fills in the places
 * (stamp/match.h), and a format is a pattern whose groups are named after them. For use inside
 * value/.
 */
#ifndef VALUE_TIME_STAMP_LAYOUT_H
#define VALUE_TIME_STAMP_LAYOUT_H

#include "value/time/calendar.h"
#include "value/time/names.h"
#include "value/time/stamp/habits.h"
#include "value/time/timestamp.h"

/* Each is digits, perhaps after a blank, unless it says otherwise. */
enum stamp_part {
	STAMP_YEAR,
	STAMP_CENTURY,
	STAMP_SHORT_YEAR,
	STAMP_MONTH, /* or a name */
	STAMP_DAY,
	STAMP_DAY_OF_YEAR,
	STAMP_WEEKDAY, /* likewise a name. It need not agree with the date */
	STAMP_HOUR,
	STAMP_HALF_DAY, /* AM or PM */
	STAMP_MINUTE,
	STAMP_SECOND,
	STAMP_FRACTION,
	STAMP_UNIX,
	STAMP_SUBSECOND, /* what follows the tenth digit of a Unix time */
	STAMP_MANTISSA,  /* of a Unix time with an exponent: a digit, a point and more digits */
	STAMP_EXPONENT,
	STAMP_TAI64N,    /* 24 hexadecimal digits */
	STAMP_ZONE,      /* text with a signed offset at its end, or else a name of UTC */
	STAMP_ZONE_NAME, /* the same, or an abbreviation. It gives way to STAMP_ZONE */
	STAMP_PARTS
};

/* The groups' names, by part. A part that no format has is NULL. */
extern const char *const stamp_part_names[STAMP_PARTS];

/* Offsets are from the start of the match. */
struct stamp_layout {
	size_t length;
	struct stamp_place {
		uint32_t offset, length; /* the length is 0 if the part is absent */
	} parts[STAMP_PARTS];
	enum month_languages languages;
	bool needs_day_order;   /* the places of month and day may be the other way round */
	bool needs_likely_year; /* see stamp_year_is_likely */
};

/* The first three members bear on results. The rest saves work, and never changes one. */
struct stamp_context {
	int64_t reference; /* the instant by which a missing year or date is filled in */
	enum day_order day_order;
	int last_likely_year;

	/* Each group is the last question of its kind, and the answer. */
	int64_t limit; /* the clock value a day after the reference */
	struct calendar_date limit_date;
	struct calendar_date last_date;
	int64_t last_midnight;
	int last_name, last_month;
	int last_weekday;
	struct {
		char name[ZONE_NAME_LONGEST + 1];
		int64_t day;
		bool is_clear;
		int32_t offset;
	} last_zone;
};

/* `now` is also the first reference. */
void stamp_context_init(struct stamp_context *, int64_t now);

/* Digits that need not be a year, such as a process's number, are one only if this holds. */
static inline bool
stamp_year_is_likely(const struct stamp_context *context, int year)
{
	return year >= 1970 && year <= context->last_likely_year;
}

/* The value of up to nine digits, of which the first may be a blank. */
int stamp_number(const char *at, size_t count);

enum stamp_verdict {
	STAMP_NONE,      /* the parts make no date or time, such as February 30 */
	STAMP_UNDECIDED, /* they make one, but the order of its day and month is not settled */
	STAMP_READ,
};

/* The stamp is changed only with STAMP_READ. TEXT_PADDING follows the match. */
enum stamp_verdict stamp_decode(struct timestamp *, const char *match, const struct stamp_layout *,
                                struct stamp_context *);

/* For a layout that needs a day order: the one that a number above 12 in this stamp shows. */
enum day_order stamp_day_order(const char *match, const struct stamp_layout *);

#endif

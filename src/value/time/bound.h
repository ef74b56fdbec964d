/*
 * bound.h: a time that a user typed, as the bound of a window or in a condition. Without a zone it
 * is read in the zone of whichever stamp it is compared with: what you type is what the log shows.
 */
#ifndef VALUE_TIME_BOUND_H
#define VALUE_TIME_BOUND_H

#include "value/time/stamp/reader.h"
#include "value/time/time_format.h"
#include "value/time/timestamp.h"

/* A plain value, which threads may share. */
struct time_bound {
	struct decimal seconds; /* since 1970, or since midnight for a time of day */
	bool is_instant;        /* they are on the clock of UTC, and not on the stamp's own */
	bool is_time_of_day;    /* it is a clock alone, in a condition */

	/* What time_bound_in_file needs to work the seconds out again. */
	enum bound_anchor {
		BOUND_IS_FIXED,
		BOUND_LACKS_YEAR,
		BOUND_FOLLOWS_SINCE,
	} anchor;
	struct timestamp typed;  /* the date that lacks its year */
	struct decimal distance; /* how long after --since it is */
};

struct time_bound_options {
	struct decimal now;               /* Unix time, as time_now gives it */
	const struct time_format *format; /* another spelling to accept, or NULL */
	const struct time_bound *since;   /* for the end of a window: its start, or NULL */
};

struct decimal time_now(void);

/*
 * Reads a condition's value: a date or a timestamp, as stamp_parse would, or a clock alone, which
 * is a time of day. False if the text is none of them.
 */
bool time_bound_parse_date(struct time_bound *, const char *start, const char *end,
                           const struct time_bound_options *);

/*
 * Reads the argument of --since or --until: such a date; a clock alone, meaning today; `now`;
 * `today` or `yesterday`, perhaps with a clock after it; a duration, as 15m, -15m or
 * "15 minutes ago"; or, given `since`, a duration after that, as +5m.
 */
bool time_bound_parse(struct time_bound *, const char *string, const struct time_bound_options *);

/* Whether the times that are wanted lie from a bound on, or up to it. */
enum bound_side { BOUND_OF_START, BOUND_OF_END };

/*
 * The bound as it holds for one file. A date without a year takes the year that a stamp of the file
 * would. An end would then select nothing if it is just after the file's last change, so it takes
 * the next year where that is nearer to the file's times. And given `since`, the window's start in
 * this file, the end is the first such date from then on.
 */
struct time_bound time_bound_in_file(const struct time_bound *, enum bound_side,
                                     const struct time_bound *since, const struct stamp_habits *);

/* As time_bound_compare, for a time of day. */
int time_bound_compare_clock(const struct timestamp *, const struct time_bound *);

/* The stamp's seconds on the clock that the bound goes by. */
static inline struct decimal
time_bound_seconds_of(const struct timestamp *stamp, const struct time_bound *bound)
{
	return bound->is_instant ? timestamp_instant(stamp)
	                         : (struct decimal){ stamp->clock, stamp->billionths };
}

/* Below 0 if the stamp is earlier, 0 if it is at that time, above 0 if it is later. */
static inline int
time_bound_compare(const struct timestamp *stamp, const struct time_bound *bound)
{
	return decimal_compare(time_bound_seconds_of(stamp, bound), bound->seconds);
}

/* As time_bound_compare(stamp, bound) < 0, with no branch on the stamp's value. */
static inline bool
time_bound_is_after(const struct time_bound *bound, const struct timestamp *stamp)
{
	return decimal_is_less(time_bound_seconds_of(stamp, bound), bound->seconds);
}

/* The bound, moved by so many seconds, which may be negative. */
static inline struct time_bound
time_bound_add(struct time_bound bound, struct decimal seconds)
{
	bound.seconds = decimal_add(bound.seconds, seconds);
	return bound;
}

#endif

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
	struct decimal seconds; /* since 1970 */
	bool is_instant;        /* they are Unix time, and not a value of the stamp's own clock */
};

struct time_bound_options {
	struct decimal now;               /* Unix time, as time_now gives it */
	const struct time_format *format; /* another spelling to accept, or NULL */
	const struct time_bound *since;   /* for the end of a window: its start, or NULL */
};

struct decimal time_now(void);

/*
 * Reads a date or a timestamp, as stamp_parse would; false if the text is neither. Without a year
 * it is the last such date up to tomorrow or, given `since`, the first that is not before that.
 */
bool time_bound_parse_date(struct time_bound *, const char *start, const char *end,
                           const struct time_bound_options *);

/* The same, but a missing year is the one that the reader would give a stamp. */
bool time_bound_parse_like_stamp(struct time_bound *, struct stamp_reader *, const char *start,
                                 const char *end);

/*
 * Reads the argument of --since or --until: such a date; a clock alone, meaning today; `now`;
 * `today` or `yesterday`, perhaps with a clock after it; or a duration, meaning that long ago.
 */
bool time_bound_parse(struct time_bound *, const char *string, const struct time_bound_options *);

/* Below 0 if the stamp is earlier, 0 if it is at that time, above 0 if it is later. */
static inline int
time_bound_compare(const struct timestamp *stamp, const struct time_bound *bound)
{
	struct decimal clock = { stamp->clock, stamp->billionths };

	return decimal_compare(bound->is_instant ? timestamp_instant(stamp) : clock,
	                       bound->seconds);
}

/* It moved by so many seconds, which may be negative: a bound with some slack. */
static inline struct time_bound
time_bound_add(struct time_bound bound, struct decimal seconds)
{
	return (struct time_bound){ decimal_add(bound.seconds, seconds), bound.is_instant };
}

#endif

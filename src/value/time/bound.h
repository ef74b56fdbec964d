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
struct when {
	struct decimal seconds; /* since 1970 */
	bool is_instant;        /* they are Unix time, and not a value of the stamp's own clock */
};

struct when_options {
	struct decimal now;               /* Unix time, as when_now gives it */
	const struct time_format *format; /* another spelling to accept, or NULL */
	const struct when *since;         /* for the end of a window: its start, or NULL */
};

struct decimal when_now(void);

/*
 * Reads a date or a timestamp, as stamp_parse would; false if the text is neither. Without a year
 * it is the last such date up to tomorrow or, given `since`, the first that is not before that.
 */
bool when_parse_date(struct when *, const char *start, const char *end,
                     const struct when_options *);

/* The same, but a missing year is the one that the reader would give a stamp. */
bool when_parse_like_stamp(struct when *, struct stamp_reader *, const char *start,
                           const char *end);

/*
 * Reads the argument of --since or --until: such a date; a clock alone, meaning today; `now`;
 * `today` or `yesterday`, perhaps with a clock after it; or a duration, meaning that long ago.
 */
bool when_parse(struct when *, const char *string, const struct when_options *);

/* Below 0 if the stamp is earlier, 0 if it is at that time, above 0 if it is later. */
static inline int
when_compare(const struct timestamp *stamp, const struct when *when)
{
	struct decimal clock = { stamp->clock, stamp->billionths };

	return decimal_compare(when->is_instant ? timestamp_instant(stamp) : clock, when->seconds);
}

/* It moved by so many seconds, which may be negative: a bound with some slack. */
static inline struct when
when_add(struct when when, struct decimal seconds)
{
	return (struct when){ decimal_add(when.seconds, seconds), when.is_instant };
}

#endif

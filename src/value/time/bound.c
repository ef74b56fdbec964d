#include "value/time/bound.h"

#include <strings.h>
#include <time.h>

#include "base/array.h"
#include "value/number/quantity.h"
#include "value/time/calendar.h"

/* "That long ago" goes back at most this far, which is before any stamp: some 30,000 years. */
static const int64_t LONGEST_AGO = 1000000000000;

struct decimal
time_now(void)
{
	struct timespec now = { 0 };

	clock_gettime(CLOCK_REALTIME, &now);
	return (struct decimal){ now.tv_sec, now.tv_nsec };
}

static bool
read_stamp(struct timestamp *stamp, const char *start, const char *end,
           const struct time_bound_options *options)
{
	struct stamp_reader *reader = stamp_reader_new(options->format);
	bool found;

	stamp_reader_set_reference(reader, options->now.whole);
	found = stamp_parse_typed(reader, start, end, stamp);
	stamp_reader_free(reader);
	return found;
}

/* The stamp's clock value, with the year that a typed date takes. */
static int64_t
choose_year(const struct timestamp *stamp, const struct time_bound_options *options)
{
	struct calendar_date date = calendar_date_of(stamp->clock);
	const struct time_bound *since = options->since;
	int64_t from;

	if (since == NULL) {
		from = timestamp_clock_at(stamp, options->now.whole);
		from += 2 * DAY_SECONDS - 1 - calendar_time_of_day(from); /* the end of tomorrow */
	} else if (since->is_instant) {
		from = timestamp_clock_at(stamp, since->seconds.whole);
	} else {
		from = since->seconds.whole;
	}
	date.year = calendar_date_of(from).year;
	return calendar_seek_year(date, calendar_time_of_day(stamp->clock), from,
	                          since == NULL ? CALENDAR_BACKWARD : CALENDAR_FORWARD);
}

static struct time_bound
time_bound_at(const struct timestamp *stamp)
{
	return (struct time_bound){ { stamp->clock - stamp->offset, stamp->billionths },
		                    stamp->zone != TIMESTAMP_LOCAL };
}

static struct time_bound
time_bound_of(struct timestamp stamp, const struct time_bound_options *options)
{
	if (stamp.lack == TIMESTAMP_LACKS_YEAR)
		stamp.clock = choose_year(&stamp, options);
	return time_bound_at(&stamp);
}

bool
time_bound_parse_date(struct time_bound *bound, const char *start, const char *end,
                      const struct time_bound_options *options)
{
	struct timestamp stamp;

	if (!read_stamp(&stamp, start, end, options) || stamp.lack == TIMESTAMP_LACKS_DATE)
		return false;
	*bound = time_bound_of(stamp, options);
	return true;
}

bool
time_bound_parse_like_stamp(struct time_bound *bound, struct stamp_reader *reader,
                            const char *start, const char *end)
{
	struct timestamp stamp;

	if (!stamp_parse_typed(reader, start, end, &stamp) || stamp.lack == TIMESTAMP_LACKS_DATE)
		return false;
	*bound = time_bound_at(&stamp);
	return true;
}

/* Reads the name of a day, alone or with a clock after it. */
static bool
parse_named_day(struct time_bound *bound, const char *string, const char *name, int64_t days_ago,
                const struct time_bound_options *options)
{
	struct timestamp stamp;
	const char *clock;

	if (strncasecmp(string, name, strlen(name)) != 0)
		return false;
	clock = string + strlen(name);
	if (*clock != '\0' && *clock != ' ')
		return false;
	clock = *clock == '\0' ? "00:00" : clock + 1;
	if (!read_stamp(&stamp, clock, strchr(clock, '\0'), options) ||
	    stamp.lack != TIMESTAMP_LACKS_DATE)
		return false;
	stamp.clock -= days_ago * DAY_SECONDS;
	*bound = time_bound_of(stamp, options);
	return true;
}

bool
time_bound_parse(struct time_bound *bound, const char *string,
                 const struct time_bound_options *options)
{
	struct decimal ago = { 0, 0 };
	struct timestamp stamp;

	if (strcasecmp(string, "now") == 0 || quantity_parse_duration(&ago, string)) {
		ago.whole = MIN(ago.whole, LONGEST_AGO);
		*bound = (struct time_bound){ decimal_subtract(options->now, ago), true };
		return true;
	}
	if (parse_named_day(bound, string, "today", 0, options) ||
	    parse_named_day(bound, string, "yesterday", 1, options))
		return true;
	if (!read_stamp(&stamp, string, strchr(string, '\0'), options))
		return false;
	*bound = time_bound_of(stamp, options);
	return true;
}

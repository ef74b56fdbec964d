#include "value/time/bound.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <time.h>

#include "base/array.h"
#include "value/ascii.h"
#include "value/number/quantity.h"
#include "value/time/calendar.h"

/* "That long ago" goes back at most this far, which is before any stamp: some 30,000 years. */
static const int64_t LONGEST_AGO = 1000000000000;

/*
 * How far past a file's last change an end without a year may be, if the file's start is unknown.
 */
enum { NEAR_FUTURE = 31 * DAY_SECONDS };

/* The words that may stand for the unit of a duration. Each may also have an s at its end. */
static const struct {
	const char *word;
	int64_t seconds;
} unit_words[] = {
	{ "second", 1 },
	{ "sec", 1 },
	{ "minute", MINUTE_SECONDS },
	{ "min", MINUTE_SECONDS },
	{ "hour", HOUR_SECONDS },
	{ "hr", HOUR_SECONDS },
	{ "day", DAY_SECONDS },
	{ "week", INT64_C(7) * DAY_SECONDS },
};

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
	if (found && stamp->lack == TIMESTAMP_LACKS_DATE && stamp->zone == TIMESTAMP_LOCAL &&
	    chosen_zone_exists()) {
		int64_t now = options->now.whole + chosen_zone_offset_at(options->now.whole);

		stamp->clock = now - calendar_time_of_day(now) + calendar_time_of_day(stamp->clock);
	}
	return found;
}

static struct time_bound
time_bound_at(const struct timestamp *stamp)
{
	return (struct time_bound){
		.seconds = { stamp->clock - stamp->offset, stamp->billionths },
		.is_instant = stamp->zone != TIMESTAMP_LOCAL,
		.anchor = stamp->lack == TIMESTAMP_LACKS_YEAR ? BOUND_LACKS_YEAR : BOUND_IS_FIXED,
		.typed = *stamp,
	};
}

/* Years */

/* The clock value of the stamp's day and time, in the nearest year at or beyond `from`. */
static int64_t
seek_year(const struct timestamp *stamp, int64_t from, enum calendar_direction direction)
{
	struct calendar_date date = calendar_date_of(stamp->clock);

	date.year = calendar_date_of(from).year;
	return calendar_seek_year(date, calendar_time_of_day(stamp->clock), from, direction);
}

static int64_t
clock_in_file(const struct timestamp *typed, enum bound_side side,
              const struct stamp_habits *habits)
{
	int64_t limit = timestamp_clock_at(typed, habits->reference + DAY_SECONDS);
	int64_t past = seek_year(typed, limit, CALENDAR_BACKWARD);
	int64_t future = seek_year(typed, limit + 1, CALENDAR_FORWARD);
	int64_t start = habits->has_start ? habits->start.clock : limit;
	bool may_be_future =
	    side == BOUND_OF_END && (habits->has_start || future - limit <= NEAR_FUTURE);

	return may_be_future && future - limit < start - past ? future : past;
}

struct time_bound
time_bound_in_file(const struct time_bound *bound, enum bound_side side,
                   const struct time_bound *since, const struct stamp_habits *habits)
{
	struct time_bound result = *bound;
	struct timestamp typed = bound->typed;

	if (bound->anchor == BOUND_FOLLOWS_SINCE) {
		assert(since != NULL);
		result.seconds = decimal_add(since->seconds, bound->distance);
	} else if (bound->anchor == BOUND_LACKS_YEAR) {
		if (since == NULL)
			typed.clock = clock_in_file(&typed, side, habits);
		else if (since->is_instant)
			typed.clock =
			    seek_year(&typed, timestamp_clock_at(&typed, since->seconds.whole),
			              CALENDAR_FORWARD);
		else
			typed.clock = seek_year(&typed, since->seconds.whole, CALENDAR_FORWARD);
		result = time_bound_at(&typed);
	}
	return result;
}

/* Conditions */

bool
time_bound_parse_date(struct time_bound *bound, const char *start, const char *end,
                      const struct time_bound_options *options)
{
	struct timestamp stamp;

	if (!read_stamp(&stamp, start, end, options))
		return false;
	*bound = time_bound_at(&stamp);
	if (stamp.lack == TIMESTAMP_LACKS_DATE) {
		bound->is_time_of_day = true;
		bound->seconds.whole = calendar_time_of_day(stamp.clock);
	}
	return true;
}

int
time_bound_compare_clock(const struct timestamp *stamp, const struct time_bound *bound)
{
	int64_t clock =
	    bound->is_instant ? timestamp_instant(stamp).whole + bound->typed.offset : stamp->clock;

	assert(bound->is_time_of_day);
	return decimal_compare((struct decimal){ calendar_time_of_day(clock), stamp->billionths },
	                       bound->seconds);
}

/* Durations */

static int64_t
seconds_of_unit(const char *word, size_t length)
{
	length -= length > 1 && ascii_lower(word[length - 1]) == 's';
	for (size_t i = 0; i < COUNT_OF(unit_words); i++)
		if (strlen(unit_words[i].word) == length &&
		    strncasecmp(word, unit_words[i].word, length) == 0)
			return unit_words[i].seconds;
	return 0;
}

/* Adds one part of a duration, as 1h30m or "15 minutes", and returns its end. NULL if it is bad. */
static const char *
add_duration_part(struct decimal *sum, const char *at, const char *end)
{
	const char *number_end = at + strspn(at, "0123456789");
	const char *word = number_end + (number_end < end && *number_end == ' ');
	const char *part_end = word + strcspn(word, " ");
	int64_t unit = seconds_of_unit(word, (size_t)(part_end - word));
	struct decimal seconds = { 0, 0 };
	char compact[64];

	if (unit > 0 && number_end > at && number_end - at <= 9) {
		seconds.whole = strtol(at, NULL, 10) * unit;
	} else {
		int length = snprintf(compact, sizeof compact, "%.*s%.*s", (int)(number_end - at),
		                      at, (int)(part_end - word), word);

		if (length >= (int)sizeof compact || ascii_is_among(*compact, "+-") ||
		    (word > number_end && !ascii_is_letter(*word)) ||
		    !quantity_parse_duration(&seconds, compact))
			return NULL;
	}
	*sum = decimal_add(*sum, seconds);
	sum->whole = MIN(sum->whole, LONGEST_AGO);
	return part_end;
}

static bool
parse_duration(struct decimal *sum, const char *at, const char *end)
{
	*sum = (struct decimal){ 0, 0 };
	while ((at = add_duration_part(sum, at, end)) != NULL && at < end)
		at++;
	return at == end;
}

static bool
parse_relative(struct time_bound *bound, const char *string,
               const struct time_bound_options *options)
{
	const char *end = strchr(string, '\0');
	struct decimal seconds;

	if (*string == '+') {
		if (options->since == NULL || !parse_duration(&seconds, string + 1, end))
			return false;
		*bound = time_bound_add(*options->since, seconds);
		bound->anchor = BOUND_FOLLOWS_SINCE;
		bound->distance = seconds;
		return true;
	}
	if (*string == '-')
		string++;
	else if ((size_t)(end - string) > strlen(" ago") &&
	         strcasecmp(end - strlen(" ago"), " ago") == 0)
		end -= strlen(" ago");
	if (!parse_duration(&seconds, string, end))
		return false;
	*bound = (struct time_bound){ .seconds = decimal_subtract(options->now, seconds),
		                      .is_instant = true };
	return true;
}

/* Bounds of a window */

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
	*bound = time_bound_at(&stamp);
	return true;
}

bool
time_bound_parse(struct time_bound *bound, const char *string,
                 const struct time_bound_options *options)
{
	struct timestamp stamp;

	if (parse_relative(bound, strcasecmp(string, "now") == 0 ? "0" : string, options) ||
	    parse_named_day(bound, string, "today", 0, options) ||
	    parse_named_day(bound, string, "yesterday", 1, options))
		return true;
	if (!read_stamp(&stamp, string, strchr(string, '\0'), options))
		return false;
	*bound = time_bound_at(&stamp);

	struct stamp_habits of_a_pipe = { .reference = options->now.whole };

	*bound = time_bound_in_file(bound, BOUND_OF_START, options->since, &of_a_pipe);
	return true;
}

/*
 * calendar.h: the Gregorian calendar, by arithmetic. Days are counted from 1970-01-01.
 *
 * A "clock" value is a date and a time of day as the seconds since 1970-01-01T00:00:00 on that same
 * clock, every day having DAY_SECONDS. Less the clock's offset from UTC, it is an "instant": Unix
 * time.
 */
#ifndef VALUE_TIME_CALENDAR_H
#define VALUE_TIME_CALENDAR_H

#include <stdbool.h>
#include <stdint.h>

enum { MINUTE_SECONDS = 60, HOUR_SECONDS = 3600, DAY_SECONDS = 86400 };

struct calendar_date {
	int year, month, day; /* January 1 has month 1 and day 1 */
};

/* Division that rounds down, also before 1970. The divisor is positive. */
static inline int64_t
calendar_floor(int64_t dividend, int64_t divisor)
{
	return dividend / divisor - (dividend % divisor < 0);
}

bool calendar_has(struct calendar_date);

/* The date must exist. */
int64_t calendar_days(struct calendar_date);

/* The date on which a clock value falls, and the seconds since its midnight. */
struct calendar_date calendar_date_of(int64_t clock);
int calendar_time_of_day(int64_t clock);

enum calendar_direction { CALENDAR_BACKWARD = -1, CALENDAR_FORWARD = 1 };

/*
 * Gives the month and day of `date` the first year, from date.year on in that direction, in which
 * they exist and at that time of day are at or beyond `from`. Returns the clock value. The month
 * and day must exist in a leap year.
 */
int64_t calendar_seek_year(struct calendar_date date, int time_of_day, int64_t from,
                           enum calendar_direction);

#endif

/*
 * calendar.c: the arithmetic counts in years that begin on March 1. Then a leap day is the last of
 * its year, and the months' lengths repeat 31 30 31 30 31, which is 153 days for every five.
 */
#include "value/time/calendar.h"

enum {
	CYCLE_YEARS = 400, /* after which the calendar repeats */
	CYCLE_DAYS = 146097,
	DAYS_BEFORE_1970 = 719468, /* from March 1 of the year 0 */
};

bool
calendar_has(struct calendar_date date)
{
	static const char lengths[] = { 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31 };

	if (date.month == 2 && date.day == 29)
		return date.year % 4 == 0 && (date.year % 100 != 0 || date.year % 400 == 0);
	return date.month >= 1 && date.month <= 12 && date.day >= 1 &&
	       date.day <= lengths[date.month - 1];
}

static unsigned
days_before_year(unsigned year_of_cycle)
{
	return year_of_cycle * 365 + year_of_cycle / 4 - year_of_cycle / 100 + year_of_cycle / 400;
}

static unsigned
days_before_month(unsigned months_after_march)
{
	return (153 * months_after_march + 2) / 5;
}

int64_t
calendar_days(struct calendar_date date)
{
	int year = date.year - (date.month < 3);
	int64_t cycle = calendar_floor(year, CYCLE_YEARS);

	return cycle * CYCLE_DAYS + days_before_year((unsigned)(year - cycle * CYCLE_YEARS)) +
	       days_before_month((unsigned)(date.month + 9) % 12) + date.day - 1 - DAYS_BEFORE_1970;
}

struct calendar_date
calendar_date_of(int64_t clock)
{
	int64_t days = calendar_floor(clock, DAY_SECONDS) + DAYS_BEFORE_1970;
	int64_t cycle = calendar_floor(days, CYCLE_DAYS);
	unsigned day = (unsigned)(days - cycle * CYCLE_DAYS);
	unsigned year = day / 365; /* at most one too many: a cycle has only 97 leap days */
	unsigned month;

	if (days_before_year(year) > day)
		year--;
	day -= days_before_year(year);
	month = (5 * day + 2) / 153;
	return (struct calendar_date){ (int)(cycle * CYCLE_YEARS + year + (month >= 10)),
		                       (int)(month + 2) % 12 + 1,
		                       (int)(day - days_before_month(month)) + 1 };
}

int
calendar_time_of_day(int64_t clock)
{
	return (int)(clock - calendar_floor(clock, DAY_SECONDS) * DAY_SECONDS);
}

int64_t
calendar_seek_year(struct calendar_date date, int time_of_day, int64_t from,
                   enum calendar_direction direction)
{
	for (;; date.year += direction) {
		int64_t clock;

		if (!calendar_has(date))
			continue;
		clock = calendar_days(date) * DAY_SECONDS + time_of_day;
		if (direction == CALENDAR_FORWARD ? clock >= from : clock <= from)
			return clock;
	}
}

#include "value/time/zone.h"

#include <pthread.h>
#include <time.h>

#include "base/array.h"
#include "base/inline.h"
#include "value/time/calendar.h"

enum { CACHED_HOURS = 128 };

/* An hour of UTC throughout which the offset is the same. */
struct steady_hour {
	int64_t hour;
	int32_t offset;
	bool known;
};

static _Thread_local struct steady_hour steady_hours[CACHED_HOURS];

static struct tm
ask_library(int64_t instant)
{
	static pthread_once_t loaded = PTHREAD_ONCE_INIT;
	time_t time = (time_t)instant;
	struct tm local;

	if (time != instant) /* time_t has 32 bits */
		time = (time_t)MAX(MIN(instant, INT32_MAX), INT32_MIN);
	pthread_once(&loaded, tzset); /* localtime_r need not call it */
	if (localtime_r(&time, &local) == NULL)
		return (struct tm){ 0 };
	return local;
}

static OUT_OF_LINE int32_t
learn_offset(struct steady_hour *entry, int64_t hour, int64_t instant)
{
	long first = ask_library(hour * HOUR_SECONDS).tm_gmtoff;
	long last = ask_library((hour + 1) * HOUR_SECONDS - 1).tm_gmtoff;

	/* A zone whose offset has half hours changes its clocks inside an hour of UTC. */
	if (first != last)
		return (int32_t)ask_library(instant).tm_gmtoff;
	*entry = (struct steady_hour){ hour, (int32_t)first, true };
	return entry->offset;
}

int32_t
zone_offset_at(int64_t instant)
{
	int64_t hour = calendar_floor(instant, HOUR_SECONDS);
	struct steady_hour *entry = &steady_hours[(uint64_t)hour % CACHED_HOURS];

	if (entry->known && entry->hour == hour)
		return entry->offset;
	return learn_offset(entry, hour, instant);
}

/* It relies on an offset being less than a day, and on changes being over two days apart. */
int32_t
zone_offset_of_clock(int64_t clock)
{
	int32_t before = zone_offset_at(clock - DAY_SECONDS);
	int32_t after = zone_offset_at(clock + DAY_SECONDS);

	if (before == after || zone_offset_at(clock - before) == before)
		return before;
	return zone_offset_at(clock - after) == after ? after : before;
}

struct zone_reading
zone_read(int64_t instant)
{
	struct tm local = ask_library(instant);
	struct zone_reading reading = { .offset = (int32_t)local.tm_gmtoff };

	if (strftime(reading.name, sizeof reading.name, "%Z", &local) == 0)
		reading.name[0] = '\0';
	return reading;
}

bool
zone_uses_name(struct span name, int64_t clock, int32_t *offset)
{
	static const int days_away[] = { 0, -1, 1, -91, 91, -182, 182 };

	for (size_t i = 0; i < COUNT_OF(days_away); i++) {
		struct zone_reading reading =
		    zone_read(clock + (int64_t)days_away[i] * DAY_SECONDS);

		if (span_is(name, reading.name)) {
			*offset = reading.offset;
			return true;
		}
	}
	return false;
}

void
zone_write_name(int64_t instant, struct buffer *out)
{
	struct zone_reading reading = zone_read(instant);

	buffer_add_string(out, reading.name);
}

void
zone_reload(void)
{
	tzset();
	memset(steady_hours, 0, sizeof steady_hours);
}

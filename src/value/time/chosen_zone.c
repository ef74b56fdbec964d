/*
 * chosen_zone.c: the C library knows one zone at a time, and TZ is still needed for stamps without
 * a zone. So a named zone is made the library's for a moment, and its periods are copied out: the
 * library is asked about every few days from 1900 to 2100, and each change is found by bisection.
 * That takes a few milliseconds. Before and after those years, the nearest period holds.
 */
#include "value/time/chosen_zone.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>
#include <time.h>

#include "base/array.h"
#include "value/time/calendar.h"
#include "value/time/offset.h"
#include "value/time/zone.h"
#include "value/time/zone_names.h"

/* No period in the database is as short as the step. */
enum { FIRST_YEAR = 1900, LAST_YEAR = 2100, STEP = 6 * DAY_SECONDS };

/* A stretch of time with one offset and name. It lasts until the next one starts. */
struct zone_period {
	int64_t start;
	struct zone_reading reading;
};

static enum { CHOSEN_NONE, CHOSEN_LOCAL, CHOSEN_PERIODS } choice;
static ARRAY(struct zone_period) periods;

static void
add_period(int64_t start, struct zone_reading reading)
{
	ARRAY_ADD(&periods, ((struct zone_period){ start, reading }));
}

static bool
is_in_last_period(int64_t instant)
{
	const struct zone_reading *last = &periods.at[periods.count - 1].reading;
	struct zone_reading reading = zone_read(instant);

	return reading.offset == last->offset && strcmp(reading.name, last->name) == 0;
}

static void
copy_periods_of_tz(void)
{
	int64_t known = calendar_days((struct calendar_date){ FIRST_YEAR, 1, 1 }) * DAY_SECONDS;
	int64_t end = calendar_days((struct calendar_date){ LAST_YEAR, 12, 31 }) * DAY_SECONDS;

	add_period(INT64_MIN, zone_read(known));
	while (known < end) {
		int64_t next = known + STEP;

		if (!is_in_last_period(next)) {
			while (next - known > 1) {
				int64_t middle = known + (next - known) / 2;

				*(is_in_last_period(middle) ? &known : &next) = middle;
			}
			add_period(next, zone_read(next));
		}
		known = next;
	}
}

/* The library takes a name that it does not know for UTC, so the zone's file is looked for. */
static bool
is_in_database(const char *name)
{
	const char *folders[] = { getenv("TZDIR"), "/usr/share/zoneinfo", "/usr/share/lib/zoneinfo",
		                  "/etc/zoneinfo" };
	size_t count = folders[0] != NULL && *folders[0] != '\0' ? 1 : COUNT_OF(folders);
	struct buffer path = { 0 };
	char magic[sizeof "TZif"] = "";
	FILE *file = NULL;

	for (size_t i = count > 1; i < count && file == NULL; i++) {
		path.length = 0;
		buffer_printf(&path, "%s/%s", folders[i], name);
		buffer_add_byte(&path, '\0');
		file = fopen(path.data, "rb");
	}
	buffer_free(&path);
	if (file == NULL)
		return false;

	bool is_zone = fread(magic, strlen("TZif"), 1, file) == 1 && strcmp(magic, "TZif") == 0;

	fclose(file);
	return is_zone;
}

static void
set_tz(const char *value)
{
	if ((value != NULL ? setenv("TZ", value, 1) : unsetenv("TZ")) != 0)
		out_of_memory();
	zone_reload();
}

static bool
add_named_zone(const char *name)
{
	if (*name == '/' || *name == '.' || !is_in_database(name))
		return false;

	const char *variable = getenv("TZ");
	char *saved = variable != NULL ? must(strdup(variable)) : NULL;

	set_tz(name);
	copy_periods_of_tz();
	set_tz(saved);
	free(saved);
	return true;
}

static bool
parse_offset(const char *text, int32_t *offset)
{
	static const char digits[] = "0123456789";

	if (*text != '+' && *text != '-')
		return false;

	size_t count = strspn(text + 1, digits);
	const char *rest = text + 1 + count;

	if (count <= 2 && *rest == ':' && strspn(rest + 1, digits) == 2)
		rest += strlen(":00");
	return (count == 1 || count == 2 || count == 4) && *rest == '\0' &&
	       offset_decode(span_of_string(text), offset);
}

/* UTC, +05:30 or UTC+1 */
static bool
add_offset(const char *text)
{
	struct zone_reading reading = { 0 };
	bool has_name = strncasecmp(text, "UTC", 3) == 0 || strncasecmp(text, "GMT", 3) == 0;

	text += has_name ? strlen("UTC") : 0;
	if (!(has_name && *text == '\0') && !parse_offset(text, &reading.offset))
		return false;
	add_period(INT64_MIN, reading);
	return true;
}

static bool
add_abbreviation(const char *name)
{
	struct zone_reading reading = { 0 };

	if (!zone_name_offset(span_of_string(name), time(NULL), &reading.offset))
		return false;
	snprintf(reading.name, sizeof reading.name, "%s", name);
	add_period(INT64_MIN, reading);
	return true;
}

bool
chosen_zone_set(const char *name)
{
	periods.count = 0;
	choice = CHOSEN_NONE;
	if (name == NULL)
		return true;
	if (strcasecmp(name, "local") == 0)
		choice = CHOSEN_LOCAL;
	else if (add_offset(name) || add_named_zone(name) || add_abbreviation(name))
		choice = CHOSEN_PERIODS;
	return choice != CHOSEN_NONE;
}

bool
chosen_zone_exists(void)
{
	return choice != CHOSEN_NONE;
}

static const struct zone_reading *
reading_at(int64_t instant)
{
	size_t low = 0, high = periods.count;

	assert(choice == CHOSEN_PERIODS);
	while (high - low > 1) {
		size_t middle = low + (high - low) / 2;

		*(periods.at[middle].start <= instant ? &low : &high) = middle;
	}
	return &periods.at[low].reading;
}

int32_t
chosen_zone_offset_at(int64_t instant)
{
	return choice == CHOSEN_LOCAL ? zone_offset_at(instant) : reading_at(instant)->offset;
}

bool
chosen_zone_write_name(int64_t instant, struct buffer *out)
{
	struct zone_reading reading =
	    choice == CHOSEN_LOCAL ? zone_read(instant) : *reading_at(instant);

	buffer_add_string(out, reading.name);
	return reading.name[0] != '\0';
}

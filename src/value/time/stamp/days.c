#include "value/time/stamp/days.h"

#include <assert.h>
#include <stdlib.h>

enum {
	/* Learning a day costs two decodings, so it is tried only once in so many offers. */
	LEARNING_PERIOD = 8,
	UNIX_DAY_SECONDS = 100000,
};

static bool
has_plain_clock(const struct stamp_place *parts)
{
	size_t hour = parts[STAMP_HOUR].offset;

	return parts[STAMP_HOUR].length == 2 && parts[STAMP_MINUTE].length == 2 &&
	       parts[STAMP_SECOND].length == 2 && parts[STAMP_MINUTE].offset == hour + 3 &&
	       parts[STAMP_SECOND].offset == hour + 6 && parts[STAMP_HALF_DAY].length == 0;
}

struct day_layout
stamp_days_new_layout(struct stamp_days *days, const struct stamp_layout *layout)
{
	static const uint8_t clock_range[] = { 2, 9, 0, 5, 9, 0, 5, 9 };
	const struct stamp_place *parts = layout->parts;
	bool has_subsecond = parts[STAMP_SUBSECOND].length > 0;
	struct stamp_place fraction = parts[has_subsecond ? STAMP_SUBSECOND : STAMP_FRACTION];
	struct day_layout result = { .is_unix = parts[STAMP_UNIX].length > UNIX_CLOCK_DIGITS,
		                     .fraction = fraction.offset };

	assert(layout->length <= STAMP_SHAPE_BYTES);
	if ((!result.is_unix && !has_plain_clock(parts)) ||
	    (has_subsecond && parts[STAMP_FRACTION].length > 0))
		return result;
	result.id = ++days->last_id;
	memset(result.range + layout->length, UINT8_MAX, STAMP_SHAPE_BYTES - layout->length);
	if (fraction.length > 0)
		memset(result.range + fraction.offset, 9, fraction.length);
	if (result.is_unix) {
		result.clock =
		    parts[STAMP_UNIX].offset + parts[STAMP_UNIX].length - UNIX_CLOCK_DIGITS;
		memset(result.range + result.clock, 9, UNIX_CLOCK_DIGITS);
	} else {
		result.clock = parts[STAMP_HOUR].offset;
		memcpy(result.range + result.clock, clock_range, sizeof clock_range);
	}
	return result;
}

void
stamp_days_free(struct stamp_days *days)
{
	free(days->table);
	days->table = NULL;
}

/* Within a day, the year that is filled in and the zone's offset each change once at most. */
void
stamp_days_offer(struct stamp_days *days, const char *match, const struct stamp_layout *layout,
                 const struct day_layout *day_layout, struct stamp_context *context)
{
	/* A blank in place of the hour's first digit would make that a stamp of another shape. */
	if (day_layout->id == 0 || match[day_layout->clock] == ' ' ||
	    ++days->offers % LEARNING_PERIOD != 0)
		return;

	char first[STAMP_SHAPE_BYTES + TEXT_PADDING] = "", last[sizeof first] = "";
	int64_t length = day_layout->is_unix ? UNIX_DAY_SECONDS : DAY_SECONDS;
	struct stamp_day day = { .layout_id = day_layout->id };
	struct timestamp end;

	for (size_t i = 0; i < layout->length; i++) {
		first[i] = (char)(day_layout->range[i] > 0 ? '0' : match[i]);
		last[i] = (char)(first[i] + day_layout->range[i]);
	}
	if (!day_layout->is_unix)
		last[day_layout->clock + 1] = '3';
	if (stamp_decode(&day.first, first, layout, context) != STAMP_READ ||
	    stamp_decode(&end, last, layout, context) != STAMP_READ ||
	    end.clock != day.first.clock + length - 1 || end.offset != day.first.offset ||
	    end.zone != day.first.zone)
		return;
	memcpy(day.lowest, first, sizeof day.lowest);
	if (days->table == NULL)
		days->table = must(calloc(1 << STAMP_DAY_BITS, sizeof *days->table));
	days->table[stamp_day_hash(day_layout, first)] = day;
}

#include "scan/sorted.h"

#include <assert.h>

#include "base/array.h"
#include "value/time/calendar.h"

/* A stream is left after so many groups past the window, which takes about a hundred stamps. */
enum { ENOUGH_GROUPS = 4 };

bool
stamp_group_is_unsorted(const struct stamp_group *group, const struct time_window *window)
{
	size_t steps_back = 0;

	/* A stray, or a run of them, makes one step back. In random order, half the stamps do. */
	for (size_t i = 1; i < group->count; i++)
		steps_back +=
		    window_is_out_of_order(window, &group->stamps[i - 1], &group->stamps[i]);
	return steps_back >= 3 && 4 * steps_back > group->count;
}

/* It sorts by insertion, which is one pass for stamps that are in order. */
size_t
stamp_group_median(const struct stamp_group *group)
{
	struct decimal instants[GROUP_STAMPS];
	size_t order[GROUP_STAMPS] = { 0 };

	assert(group->count >= GROUP_LEAST_STAMPS);
	for (size_t i = 0; i < group->count; i++) {
		size_t place = i;

		instants[i] = timestamp_instant(&group->stamps[i]);
		for (; place > 0 && decimal_compare(instants[order[place - 1]], instants[i]) > 0;
		     place--)
			order[place] = order[place - 1];
		order[place] = i;
	}
	return order[group->count / 2];
}

static void
judge_group(struct order_watch *watch, const struct time_window *window)
{
	const struct timestamp *time = &watch->group.stamps[stamp_group_median(&watch->group)];

	watch->is_unsorted |=
	    stamp_group_is_unsorted(&watch->group, window) ||
	    (watch->has_latest && window_is_out_of_order(window, &watch->latest, time));

	bool goes_back =
	    watch->has_latest &&
	    decimal_compare(timestamp_instant(time), timestamp_instant(&watch->latest)) < 0;

	if (!goes_back)
		watch->latest = *time;
	watch->has_latest = true;
	offset_range_add(&watch->offsets, time);

	struct offset_range offsets = watch->offsets;

	/* What is still to come may be on a clock put back an hour, unless that clock shows UTC. */
	if (time->zone != TIMESTAMP_LOCAL && time->offset != 0)
		offsets.lowest = MIN(offsets.lowest, time->offset - HOUR_SECONDS);
	/* A log with its newest line first starts past the window, and steps back within the slack.
	 */
	if (!window_ends_above(window, time, offsets))
		watch->groups_past = 0;
	else if (!goes_back)
		watch->groups_past++;
	watch->group.count = 0;
}

void
order_watch_add(struct order_watch *watch, const struct time_window *window,
                const struct timestamp *stamp)
{
	watch->group.stamps[watch->group.count++] = *stamp;
	if (watch->group.count == GROUP_STAMPS)
		judge_group(watch, window);
}

void
order_watch_finish(struct order_watch *watch, const struct time_window *window)
{
	if (watch->group.count >= GROUP_LEAST_STAMPS)
		judge_group(watch, window);
}

bool
order_watch_is_past_window(const struct order_watch *watch)
{
	return !watch->is_unsorted && watch->groups_past >= ENOUGH_GROUPS;
}

/*
 * sorted.h: what --assume-sorted may conclude from a log's stamps.
 *
 * One stamp proves nothing: it may be from a machine whose clock is wrong. So stamps are taken in
 * groups of neighbours, and a group's time is its median, which a few strays cannot move. The log
 * is seen to be unsorted if a group is in disorder, or its time is before that of a group above.
 */
#ifndef SCAN_SORTED_H
#define SCAN_SORTED_H

#include "scan/window.h"

enum {
	GROUP_STAMPS = 31,
	GROUP_LEAST_STAMPS = 7, /* a smaller group has no time */
};

/* Zeroed, it is empty. */
struct stamp_group {
	size_t count;
	struct timestamp stamps[GROUP_STAMPS];
};

/* Whether too many of its stamps are older than the one above them, by more than the slack. */
bool stamp_group_is_unsorted(const struct stamp_group *, const struct time_window *);

/* The index of the median. The group must have GROUP_LEAST_STAMPS. */
size_t stamp_group_median(const struct stamp_group *);

/* Follows the stamps of an input that is read from its start. Zeroed, it has seen none. */
struct order_watch {
	struct stamp_group group;
	struct offset_range offsets;
	bool has_latest, is_unsorted;
	struct timestamp latest; /* the latest time of any group */
	unsigned groups_past;    /* how many groups in a row were past the window */
};

void order_watch_add(struct order_watch *, const struct time_window *, const struct timestamp *);

/* At the input's end: judges the stamps that made no full group. */
void order_watch_finish(struct order_watch *, const struct time_window *);

/* Whether the rest of the input need not be read. Once that holds, add no more. */
bool order_watch_is_past_window(const struct order_watch *);

#endif

/* window.h: the options of time, resolved: how stamps are spelled, and which times count. */
#ifndef SCAN_WINDOW_H
#define SCAN_WINDOW_H

#include "value/time/bound.h"

struct time_options {
	const char *since, *until, *field, *format, *zone; /* each may be NULL */
	bool sorted;
	struct decimal slack; /* in seconds */
};

struct time_window {
	struct time_format *format; /* or NULL */
	bool has_since, has_until;
	struct time_bound since, until;
	bool sorted; /* no line is over `slack` seconds older than one above it */
	struct decimal slack;
};

/*
 * False, after a message, if an option is bad. It is to be freed either way. `own_format` is the
 * spelling that a format string gives its time, or NULL; --time-format comes before it.
 */
bool window_resolve(struct time_window *, const struct time_options *, const char *own_format);
void window_free(struct time_window *);

/* A copy in which bounds without a year have that of the file. It is not to be freed. */
struct time_window window_in_file(const struct time_window *, const struct stamp_habits *);

static inline bool
window_is_bounded(const struct time_window *window)
{
	return window->has_since || window->has_until;
}

/* No branch here depends on the time. */
static inline bool
window_holds(const struct time_window *window, const struct timestamp *time)
{
	bool is_early = window->has_since && time_bound_is_after(&window->since, time);
	bool is_late = window->has_until && !time_bound_is_after(&window->until, time);

	return !(is_early | is_late);
}

/* The earliest and latest of some times. Zeroed, it is empty. */
struct time_span {
	bool any;
	struct timestamp earliest, latest;
};

void time_span_add(struct time_span *, const struct timestamp *);

/* Whether the window lies wholly before or after the span, or is empty. */
bool window_misses(const struct time_window *, const struct time_span *);

/*
 * The offsets from UTC that a log's stamps have. A bound without a zone is read on each stamp's own
 * clock, so where the offset changes, sorted lines can enter the window twice. Zeroed, it is empty.
 */
struct offset_range {
	bool any;
	int64_t lowest, highest;
};

/* Returns whether that made the range wider. */
bool offset_range_add(struct offset_range *, const struct timestamp *);

/*
 * In a sorted log with those offsets: whether a line with this time and all above it are before the
 * window, and whether it and all below it are past the window.
 */
bool window_starts_below(const struct time_window *, const struct timestamp *, struct offset_range);
bool window_ends_above(const struct time_window *, const struct timestamp *, struct offset_range);

/* Whether a line with the time `below` breaks the promise of order, after one with `above`. */
bool window_is_out_of_order(const struct time_window *, const struct timestamp *above,
                            const struct timestamp *below);

#endif

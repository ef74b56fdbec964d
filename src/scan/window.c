#include "scan/window.h"

#include "base/array.h"
#include "base/message.h"
#include "output/terminal/caret.h"
#include "value/time/calendar.h"
#include "value/time/stamp/advice.h"
#include "value/time/zone.h"

static bool
parse_bound(struct time_bound *bound, const char *option, const char *text,
            const struct time_bound_options *options)
{
	if (text == NULL)
		return true;
	if (time_bound_parse(bound, text, options)) {
		if (bound->anchor != BOUND_FOLLOWS_SINCE && bound->typed.unclear_zone[0] != '\0')
			message_warn(
			    "warning: %s: the zone %s has several meanings, so the time is read "
			    "as one without a zone; write an offset such as +05:30",
			    option, bound->typed.unclear_zone);
		return true;
	}
	if (*text == '+' && options->since == NULL) {
		message_warn(
		    "invalid argument '%s' for %s: a duration after + is for --until, and counts "
		    "from --since",
		    text, option);
		return false;
	}

	struct buffer advice = { 0 };

	if (stamp_advise_formats(span_of_string(text), &advice)) {
		message_warn(
		    "invalid argument '%s' for %s: it may have its day or its month first; write "
		    "it as 2025-03-01, or say which with %.*s",
		    text, option, (int)advice.length, advice.data);
		buffer_free(&advice);
		return false;
	}
	message_warn(
	    "invalid argument '%s' for %s: expected a time such as '2025-03-01 12:00', 'Mar 1', "
	    "12:00, yesterday or 1h%s",
	    text, option, options->format != NULL ? "" : "; --time-format gives another spelling");
	return false;
}

bool
window_resolve(struct time_window *window, const struct time_options *time, const char *own_format)
{
	struct error error;

	*window = (struct time_window){
		.has_since = time->since != NULL,
		.has_until = time->until != NULL,
		.sorted = time->sorted,
		.slack = time->slack,
	};
	if (time->format != NULL &&
	    (window->format = time_format_new(time->format, &error)) == NULL) {
		caret_warn(time->format, strlen(time->format), error.offset, "--time-format: %s",
		           error.message);
		return false;
	}
	/* A format string may describe less than a time, and then the known spellings are left. */
	if (window->format == NULL && own_format != NULL)
		window->format = time_format_new(own_format, &error);
	if (!chosen_zone_set(time->zone)) {
		message_warn(
		    "invalid argument '%s' for --zone: expected UTC, local, an offset such as "
		    "+05:30, or a name in the time zone database such as Europe/Berlin",
		    time->zone);
		return false;
	}
	if (!window_is_bounded(window))
		return true;

	struct time_bound_options options = { .now = time_now(), .format = window->format };

	if (!parse_bound(&window->since, "--since", time->since, &options))
		return false;
	options.since = window->has_since ? &window->since : NULL;
	return parse_bound(&window->until, "--until", time->until, &options);
}

struct time_window
window_in_file(const struct time_window *window, const struct stamp_habits *habits)
{
	struct time_window own = *window;

	if (own.has_since)
		own.since = time_bound_in_file(&window->since, BOUND_OF_START, NULL, habits);
	if (own.has_until)
		own.until = time_bound_in_file(&window->until, BOUND_OF_END,
		                               own.has_since ? &own.since : NULL, habits);
	return own;
}

void
window_free(struct time_window *window)
{
	if (window->format != NULL)
		time_format_free(window->format);
}

void
time_span_add(struct time_span *span, const struct timestamp *time)
{
	struct decimal instant = timestamp_instant(time);

	if (!span->any || decimal_compare(instant, timestamp_instant(&span->earliest)) < 0)
		span->earliest = *time;
	if (!span->any || decimal_compare(instant, timestamp_instant(&span->latest)) > 0)
		span->latest = *time;
	span->any = true;
}

bool
window_misses(const struct time_window *window, const struct time_span *span)
{
	if (window->has_since && window->has_until &&
	    window->since.is_instant == window->until.is_instant &&
	    decimal_compare(window->since.seconds, window->until.seconds) >= 0)
		return true;
	return (window->has_since && time_bound_compare(&span->latest, &window->since) < 0) ||
	       (window->has_until && time_bound_compare(&span->earliest, &window->until) >= 0);
}

static int64_t
offset_of(const struct timestamp *time)
{
	return time->clock - timestamp_instant(time).whole;
}

bool
offset_range_add(struct offset_range *range, const struct timestamp *time)
{
	int64_t offset = offset_of(time);

	if (range->any && offset >= range->lowest && offset <= range->highest)
		return false;
	*range = (struct offset_range){ true, range->any ? MIN(range->lowest, offset) : offset,
		                        range->any ? MAX(range->highest, offset) : offset };
	return true;
}

/*
 * A stamp without a zone does not tell which pass of a repeated hour it is from. So on a day when
 * the clocks of TZ are put back, a sorted log seems out of order by that much more.
 */
static struct decimal
slack_near(const struct time_window *window, const struct timestamp *time)
{
	struct decimal slack = window->slack;

	if (time->zone == TIMESTAMP_LOCAL)
		slack.whole += MAX(0, zone_offset_at(time->clock - DAY_SECONDS) -
		                          zone_offset_at(time->clock + DAY_SECONDS));
	return slack;
}

bool
window_is_out_of_order(const struct time_window *window, const struct timestamp *above,
                       const struct timestamp *below)
{
	struct decimal back = decimal_subtract(timestamp_instant(above), timestamp_instant(below));

	return decimal_compare(back, window->slack) > 0 &&
	       decimal_compare(back, slack_near(window, below)) > 0;
}

/* Compares the time, moved by `slack`, with the bound as a clock at that offset would read it. */
static int
compare_at(const struct timestamp *time, struct decimal slack, int64_t offset,
           const struct time_bound *bound)
{
	struct decimal moved = decimal_add(timestamp_instant(time), slack);

	moved.whole += bound->is_instant ? 0 : offset;
	return decimal_compare(moved, bound->seconds);
}

bool
window_starts_below(const struct time_window *window, const struct timestamp *time,
                    struct offset_range offsets)
{
	offset_range_add(&offsets, time);
	return window->has_since &&
	       compare_at(time, slack_near(window, time), offsets.highest, &window->since) < 0;
}

bool
window_ends_above(const struct time_window *window, const struct timestamp *time,
                  struct offset_range offsets)
{
	offset_range_add(&offsets, time);
	return window->has_until && compare_at(time, decimal_negate(slack_near(window, time)),
	                                       offsets.lowest, &window->until) >= 0;
}

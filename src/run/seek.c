#include "run/seek.h"

#include <stdlib.h>

enum {
	PROBE = 4 << 10,           /* how many bytes are read at a place */
	LONGEST_PROBE = 256 << 10, /* where they have too few stamps */
	SPREAD_PROBES = 16,        /* over the whole file, to see that it is sorted */
};

/* The time of a group of stamps, and the offset of the line that has it. */
struct sampled_time {
	uint64_t offset;
	struct timestamp time;
};

struct bisection {
	const struct time_window *window;
	struct line_clock *clock;
	struct rx_matcher *record_start;
	struct input *input;
	uint64_t floor, size; /* the text after the first block */
	struct block block;
	struct offset_range offsets;
	ARRAY(struct sampled_time) samples;
	ARRAY(uint64_t) in_window; /* the offsets of the lines seen that are in the window */
	bool is_unsorted;
	bool widened; /* the offsets, which may undo what was concluded */
};

/* The next line of the block that starts a record, if there are records. False at the end. */
static bool
next_line(const struct bisection *search, const struct block *block, struct line *line)
{
	while (line->next < block->text.end) {
		*line = text_line_from(&block->text, line->next);
		if (search->record_start == NULL ||
		    view_starts_record(search->record_start, block->text, *line))
			return true;
	}
	return false;
}

static uint64_t
offset_of(const struct block *block, struct line line)
{
	return block->offset + (uint64_t)(line.start - block->text.begin);
}

/* A group of stamps, with the offsets of their lines. */
struct placed_group {
	struct stamp_group group;
	uint64_t offsets[GROUP_STAMPS];
};

static void
gather_stamps(struct bisection *search, const struct block *block, struct placed_group *placed)
{
	struct stamp_group *group = &placed->group;

	for (struct line line = { .next = block->text.begin };
	     group->count < GROUP_STAMPS && next_line(search, block, &line);) {
		struct timestamp *stamp = &group->stamps[group->count];

		if (!clock_read(search->clock, &block->text, line, stamp))
			continue;
		placed->offsets[group->count++] = offset_of(block, line);
		if (window_holds(search->window, stamp))
			ARRAY_ADD(&search->in_window, offset_of(block, line));
	}
}

/* Where the group of stamps at an offset lies, as far as that rules out any lines. */
enum probe_result { PROBE_OPEN, PROBE_BEFORE_WINDOW, PROBE_PAST_WINDOW };

static enum probe_result
judge_group(struct bisection *search, const struct placed_group *placed,
            struct input_extent *extent)
{
	const struct stamp_group *group = &placed->group;

	if (group->count < GROUP_LEAST_STAMPS)
		return PROBE_OPEN;

	size_t median = stamp_group_median(group);
	const struct timestamp *time = &group->stamps[median];

	ARRAY_ADD(&search->samples, ((struct sampled_time){ placed->offsets[median], *time }));
	search->is_unsorted |= stamp_group_is_unsorted(group, search->window);
	search->widened |= offset_range_add(&search->offsets, time);
	if (window_starts_below(search->window, time, search->offsets)) {
		extent->start = MAX(extent->start, placed->offsets[0]);
		return PROBE_BEFORE_WINDOW;
	}
	if (!window_ends_above(search->window, time, search->offsets))
		return PROBE_OPEN;
	extent->end = MIN(extent->end, placed->offsets[group->count - 1] + 1);
	return PROBE_PAST_WINDOW;
}

/* Narrows the extent by what the stamps after the offset rule out. */
static enum probe_result
probe(struct bisection *search, uint64_t offset, struct input_extent *extent)
{
	struct placed_group placed = { .group.count = 0 };

	for (size_t size = PROBE; size <= LONGEST_PROBE; offset += size, size *= 4) {
		input_peek(search->input, offset, size, &search->block);
		gather_stamps(search, &search->block, &placed);
		if (placed.group.count == GROUP_STAMPS || search->block.last)
			break;
	}
	return judge_group(search, &placed, extent);
}

static void
find_start(struct bisection *search, struct input_extent *extent)
{
	for (uint64_t high = search->size; extent->start + PROBE < high;) {
		uint64_t middle = extent->start + (high - extent->start) / 2;

		if (probe(search, middle, extent) != PROBE_BEFORE_WINDOW)
			high = middle;
	}
}

static void
find_end(struct bisection *search, struct input_extent *extent)
{
	uint64_t low = extent->start, high = MIN(extent->end, search->size);

	while (low + PROBE < high) {
		uint64_t middle = low + (high - low) / 2;

		if (probe(search, middle, extent) == PROBE_PAST_WINDOW)
			high = middle;
		else
			low = middle;
	}
}

/*
 * Looks for disorder and other offsets from UTC: closely near the place, and thinly away from it.
 */
static void
survey_around(struct bisection *search, uint64_t place)
{
	struct input_extent unused = { .end = UINT64_MAX };

	for (uint64_t distance = PROBE; distance < search->size; distance *= 2) {
		if (place > search->floor + distance)
			probe(search, place - distance, &unused);
		if (place + distance < search->size)
			probe(search, place + distance, &unused);
	}
}

static void
survey_file(struct bisection *search)
{
	struct input_extent unused = { .end = UINT64_MAX };

	if (search->size <= search->floor + PROBE)
		return;
	for (uint64_t i = 0; i < SPREAD_PROBES; i++)
		probe(search, search->size / SPREAD_PROBES * i, &unused);
	probe(search, search->size - PROBE, &unused);
}

static int
compare_offsets(const void *a, const void *b)
{
	const struct sampled_time *first = a, *second = b;

	return (first->offset > second->offset) - (first->offset < second->offset);
}

/* Whether what was sampled shows that reading just the extent could lose lines. */
static bool
is_unsorted(struct bisection *search, struct input_extent extent)
{
	const struct sampled_time *samples = search->samples.at, *latest = samples;

	for (size_t i = 0; i < search->in_window.count; i++) {
		uint64_t offset = search->in_window.at[i];

		if (offset >= search->floor && (offset < extent.start || offset >= extent.end))
			return true;
	}
	if (search->samples.count > 0)
		qsort(search->samples.at, search->samples.count, sizeof *samples, compare_offsets);
	for (size_t i = 1; i < search->samples.count; i++) {
		if (window_is_out_of_order(search->window, &latest->time, &samples[i].time))
			return true;
		if (decimal_compare(timestamp_instant(&samples[i].time),
		                    timestamp_instant(&latest->time)) > 0)
			latest = &samples[i];
	}
	return search->is_unsorted;
}

static struct input_extent
bisect(struct bisection *search)
{
	const struct time_window *window = search->window;
	struct input_extent extent;

	survey_file(search);
	do {
		search->widened = false;
		extent = (struct input_extent){ .start = search->floor, .end = UINT64_MAX };
		if (window->has_since)
			find_start(search, &extent);
		if (window->has_until)
			find_end(search, &extent);
		if (window->has_since)
			survey_around(search, extent.start);
		if (extent.end < search->size)
			survey_around(search, extent.end);
	} while (search->widened && !search->is_unsorted);
	return extent;
}

/* Context */

/* Counts the whole lines in one probe at the offset. `first` gets the offset of the first. */
static uint64_t
count_lines(struct bisection *search, uint64_t offset, uint64_t *first)
{
	const struct block *block = &search->block;
	uint64_t count = 0;

	input_peek(search->input, offset, PROBE, &search->block);
	for (struct line line = { .next = block->text.begin }; next_line(search, block, &line);)
		if (count++ == 0)
			*first = offset_of(block, line);
	return count;
}

static uint64_t
leave_lines_before(struct bisection *search, uint64_t start, uint64_t wanted)
{
	uint64_t at = start - 1; /* the line end before it */

	for (uint64_t count = 0; count < wanted; count += count_lines(search, at, &start)) {
		if (at < search->floor + PROBE)
			return search->floor;
		at -= PROBE;
	}
	return start;
}

static uint64_t
leave_lines_after(struct bisection *search, uint64_t end, uint64_t wanted)
{
	uint64_t unused;

	for (uint64_t count = 0; count < wanted && end < search->size; end += PROBE)
		count += count_lines(search, end, &unused);
	return end < search->size ? end : UINT64_MAX;
}

struct input_extent
seek_window(const struct plan *plan, const struct time_window *window, struct line_clock *clock,
            struct rx_matcher *record_start, struct input *input, const struct block *first)
{
	struct input_extent extent = { .end = UINT64_MAX };
	struct placed_group at_start = { .group.count = 0 };
	struct bisection search = {
		.window = window,
		.clock = clock,
		.record_start = record_start,
		.input = input,
		.floor = first->offset + (uint64_t)(first->text.end - first->text.begin),
		.size = input_text_size(input),
	};

	/* Lines after the gap may take their time from the first block, so it must have one. */
	gather_stamps(&search, first, &at_start);
	if (at_start.group.count > 0) {
		extent = bisect(&search);
		if (is_unsorted(&search, extent)) {
			extent = (struct input_extent){ .end = UINT64_MAX, .is_unsorted = true };
		} else {
			extent.start = leave_lines_before(&search, extent.start,
			                                  plan->mode->traits.lines_before);
			extent.end =
			    leave_lines_after(&search, extent.end, plan->mode->traits.lines_after);
		}
	}
	block_free(&search.block);
	free(search.samples.at);
	free(search.in_window.at);
	return extent;
}

/* Streams */

bool
seek_follow_block(struct block_view *view, struct scanner *scanner)
{
	struct order_watch *watch = &file_state_of(view)->order;
	const struct time_window *window = &view->file->times.window;
	struct timestamp stamp;

	if (!view->file->has_times || !window->has_until)
		return false;
	watch->is_unsorted |= view->notes->is_unsorted;
	if (scanner != NULL)
		clock_start(&scanner->clock, view);
	for (struct line line = { .next = view->text.begin }; line.next < view->text.end &&
	                                                      !watch->is_unsorted &&
	                                                      !order_watch_is_past_window(watch);) {
		assert(scanner != NULL);
		line = view_line_from(view, line.next);
		if (clock_read(&scanner->clock, &view->text, line, &stamp))
			order_watch_add(watch, window, &stamp);
	}
	if (view->task->block.last && !order_watch_is_past_window(watch))
		order_watch_finish(watch, window);
	view->notes->is_unsorted = watch->is_unsorted;
	return order_watch_is_past_window(watch);
}

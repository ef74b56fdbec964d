#include "run/seek.h"

#include "value/time/calendar.h"

enum {
	PROBE = 4 << 10,           /* how many bytes are read at a place */
	LONGEST_PROBE = 256 << 10, /* where they have no stamp */
};

struct bisection {
	const struct time_window *window;
	struct line_clock *clock;
	struct rx_matcher *record_start;
	struct input *input;
	uint64_t floor, size; /* the text after the first block */
	struct block block;
	struct offset_range offsets;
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

/* Narrows the extent by what the block's stamps rule out. False if it has none. */
static bool
read_stamps(struct bisection *search, const struct block *block, struct input_extent *extent)
{
	struct timestamp stamp;
	bool found = false;

	for (struct line line = { .next = block->text.begin }; next_line(search, block, &line);) {
		if (!clock_read(search->clock, &block->text, line, &stamp))
			continue;
		found = true;
		search->widened |= offset_range_add(&search->offsets, &stamp);
		if (window_starts_below(search->window, &stamp, search->offsets))
			extent->start = MAX(extent->start, offset_of(block, line));
		if (window_ends_above(search->window, &stamp, search->offsets))
			extent->end = MIN(extent->end, offset_of(block, line));
	}
	return found;
}

static void
probe(struct bisection *search, uint64_t offset, struct input_extent *extent)
{
	for (size_t size = PROBE; size <= LONGEST_PROBE; offset += size, size *= 4) {
		input_peek(search->input, offset, size, &search->block);
		if (read_stamps(search, &search->block, extent) || search->block.last)
			return;
	}
}

static void
find_start(struct bisection *search, struct input_extent *extent)
{
	for (uint64_t high = search->size; extent->start + PROBE < high;) {
		uint64_t middle = extent->start + (high - extent->start) / 2;

		probe(search, middle, extent);
		if (extent->start < middle)
			high = middle;
	}
}

static void
find_end(struct bisection *search, struct input_extent *extent)
{
	uint64_t low = extent->start, high = MIN(extent->end, search->size);

	while (low + PROBE < high) {
		uint64_t middle = low + (high - low) / 2, end = extent->end;

		probe(search, middle, extent);
		if (extent->end < end)
			high = middle;
		else
			low = middle;
	}
}

/* Looks for other offsets from UTC: closely near the place, and ever more thinly away from it. */
static void
survey_around(struct bisection *search, uint64_t place)
{
	struct input_extent unused = { 0, UINT64_MAX };

	for (uint64_t distance = PROBE; distance < search->size; distance *= 2) {
		if (place > search->floor + distance)
			probe(search, place - distance, &unused);
		if (place + distance < search->size)
			probe(search, place + distance, &unused);
	}
	if (search->size > search->floor + PROBE)
		probe(search, search->size - PROBE, &unused);
}

static struct input_extent
bisect(struct bisection *search)
{
	const struct time_window *window = search->window;
	struct input_extent extent;

	do {
		search->widened = false;
		extent = (struct input_extent){ search->floor, UINT64_MAX };
		if (window->has_since)
			find_start(search, &extent);
		if (window->has_until)
			find_end(search, &extent);
		if (window->has_since && !window->since.is_instant)
			survey_around(search, extent.start);
		if (extent.end < search->size && !window->until.is_instant)
			survey_around(search, extent.end);
	} while (search->widened);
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
seek_window(const struct plan *plan, struct line_clock *clock, struct rx_matcher *record_start,
            struct input *input, const struct block *first)
{
	struct input_extent extent = { 0, UINT64_MAX };
	struct bisection search = {
		.window = &plan->window,
		.clock = clock,
		.record_start = record_start,
		.input = input,
		.floor = first->offset + (uint64_t)(first->text.end - first->text.begin),
		.size = input_text_size(input),
	};

	/* Lines after the gap may take their time from the first block, so it must have one. */
	if (!read_stamps(&search, first, &extent))
		return (struct input_extent){ 0, UINT64_MAX };
	extent = bisect(&search);
	extent.start = leave_lines_before(&search, extent.start, plan->mode->traits.lines_before);
	extent.end = leave_lines_after(&search, extent.end, plan->mode->traits.lines_after);
	block_free(&search.block);
	return extent;
}

bool
seek_is_past_window(const struct time_window *window, const struct file_state *file)
{
	struct offset_range offsets = file->offsets;
	const struct timestamp *last = &file->progress.last_time.stamp;

	if (!window->sorted || !file->progress.last_time.known)
		return false;
	/* What is still to come may be on a clock put back an hour, unless that clock shows UTC. */
	if (last->zone != TIMESTAMP_LOCAL && last->offset != 0)
		offsets.lowest = MIN(offsets.lowest, last->offset - HOUR_SECONDS);
	return window_ends_above(window, last, offsets);
}

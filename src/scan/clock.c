#include "scan/clock.h"

#include "value/time/bound.h"

void
clock_free(struct line_clock *clock)
{
	stamp_reader_free(clock->stamps);
	parser_cache_free(clock->cache);
}

int64_t
clock_start(struct line_clock *clock, const struct input *input)
{
	const struct stat *status = input_status(input);
	int64_t reference = S_ISREG(status->st_mode) ? status->st_mtime : time_now().whole;

	stamp_reader_set_reference(clock->stamps, reference);
	clock->from = clock->to = NULL;
	return reference;
}

/* A line's own stamp */

/* The line's first match, as row 0. NULL if it has none. */
static struct batch *
parse_line(struct line_clock *clock, const struct text *text, struct line line)
{
	if (clock->cache == NULL)
		clock->cache = parser_cache_new(clock->parser, clock->schema);
	parser_start_line(clock->cache, text, line, false);
	clock->cache->batch.stamps = clock->stamps;
	return parser_scan(clock->cache, 1)->count > 0 ? &clock->cache->batch : NULL;
}

static bool
read_own_stamp(struct line_clock *clock, const struct text *text, struct line line,
               struct batch *batch, size_t row, struct timestamp *stamp)
{
	const struct time_fields *fields = clock->fields;
	bool has_field = false;

	if (batch == NULL && fields->count > 0) {
		batch = parse_line(clock, text, line);
		row = 0;
	}
	for (size_t i = 0; batch != NULL && i < fields->count; i++) {
		struct span value = batch_text(batch, fields->columns[i], row);

		if (value.start == NULL)
			continue;

		const struct timestamp *whole = batch_time(batch, fields->columns[i], row);

		if (whole != NULL)
			*stamp = *whole;
		if (whole != NULL || stamp_find(clock->stamps, value.start, value.end, stamp, NULL))
			return true;
		has_field = true;
	}
	if (has_field || fields->is_named)
		return false;

	/* Some spellings count only at a line's start, where `cat a b` can leave a BOM. */
	return stamp_find(clock->stamps, utf8_skip_bom(line.start, line.end), line.end, stamp,
	                  NULL);
}

bool
clock_read(struct line_clock *clock, const struct text *text, struct line line,
           struct timestamp *stamp)
{
	return read_own_stamp(clock, text, line, NULL, 0, stamp);
}

/* The nearest stamp above */

/* The start of the last line in [floor, at) that has a stamp, or NULL. */
static const char *
find_above(struct line_clock *clock, const struct block_view *view, const char *floor,
           const char *at, struct timestamp *stamp)
{
	while (at > floor) {
		at = view_line_before(view, floor, at);
		if (clock_read(clock, &view->text, view_line_from(view, at), stamp))
			return at;
	}
	return NULL;
}

static void
inherit(struct line_clock *clock, struct block_view *view, const char *start)
{
	bool follows = clock->to != NULL && clock->to <= start;
	const char *stamped = find_above(clock, view, follows ? clock->to : view->text.begin, start,
	                                 &clock->time.stamp);

	if (stamped != NULL) {
		clock->from = stamped;
		clock->time.known = true;
	} else if (!follows) {
		clock->from = view->text.begin;
		clock->time.known = false;
		if (pipeline_await_turn(view->task))
			clock->time = view->file->last_time;
	}
}

const struct timestamp *
clock_time_of(struct line_clock *clock, struct block_view *view, struct line line,
              struct batch *batch, size_t row)
{
	if (clock->to == NULL || line.start < clock->from || line.start >= clock->to) {
		if (read_own_stamp(clock, &view->text, line, batch, row, &clock->time.stamp)) {
			clock->from = line.start;
			clock->time.known = true;
		} else {
			inherit(clock, view, line.start);
		}
		clock->to = line.next;
	}
	return clock->time.known ? &clock->time.stamp : NULL;
}

void
clock_find_ends(struct line_clock *clock, struct block_view *view)
{
	struct maybe_time *first = &view->result->first_time, *last = &view->result->last_time;

	clock_start(clock, view->task->file->input);
	last->known =
	    find_above(clock, view, view->text.begin, view->text.end, &last->stamp) != NULL;
	for (const char *at = view->text.begin; last->known && !first->known;) {
		struct line line = view_line_from(view, at);

		first->known = clock_read(clock, &view->text, line, &first->stamp);
		at = line.next;
	}
}

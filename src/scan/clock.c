#include "scan/clock.h"

void
clock_init(struct line_clock *clock, const struct query *query, const struct time_format *format)
{
	*clock = (struct line_clock){ .query = query, .stamps = stamp_reader_new(format) };
}

void
clock_free(struct line_clock *clock)
{
	stamp_reader_free(clock->stamps);
	field_reader_free(clock->reader);
	buffer_free(&clock->scratch);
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

/* False if the line has no match. */
static bool
match_line(struct line_clock *clock, struct text text, struct line line, struct match *match)
{
	if (clock->reader == NULL)
		clock->reader = field_reader_new(clock->query->source);
	text = query_text_of_line(clock->query, text, line);
	field_reader_start(clock->reader, &text);

	enum rx_status status = field_reader_next(clock->reader);

	if (status == RX_NO_MEMORY)
		out_of_memory();
	*match = (struct match){ clock->reader, clock->reader->match, .file = "", .line = line };
	return status == RX_OK;
}

bool
clock_read(struct line_clock *clock, const struct text *text, struct line line,
           const struct match *first, struct timestamp *stamp)
{
	const struct query *query = clock->query;
	bool has_field = false;
	struct match found;

	if (first == NULL && query->time_field_count > 0 && match_line(clock, *text, line, &found))
		first = &found;
	for (size_t i = 0; first != NULL && i < query->time_field_count; i++) {
		struct span value = field_read(query->time_fields[i], first, &clock->scratch);

		if (value.start == NULL)
			continue;
		if (stamp_parse(clock->stamps, value.start, value.end, stamp) ||
		    stamp_find(clock->stamps, value.start, value.end, stamp, NULL))
			return true;
		has_field = true;
	}
	if (has_field || query->time_field_is_named)
		return false;

	/* Some spellings count only at a line's start, where `cat a b` can leave a BOM. */
	if ((size_t)(line.end - line.start) > strlen(UTF8_BOM) &&
	    memcmp(line.start, UTF8_BOM, strlen(UTF8_BOM)) == 0)
		line.start += strlen(UTF8_BOM);
	return stamp_find(clock->stamps, line.start, line.end, stamp, NULL);
}

/* The nearest stamp above */

/* The start of the last line in [floor, at) that has a stamp, or NULL. */
static const char *
find_above(struct line_clock *clock, const struct block_view *view, const char *floor,
           const char *at, struct timestamp *stamp)
{
	while (at > floor) {
		at = view_line_before(view, floor, at);
		if (clock_read(clock, &view->text, view_line_from(view, at), NULL, stamp))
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
              const struct match *first)
{
	if (clock->to == NULL || line.start < clock->from || line.start >= clock->to) {
		if (clock_read(clock, &view->text, line, first, &clock->time.stamp)) {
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

		first->known = clock_read(clock, &view->text, line, NULL, &first->stamp);
		at = line.next;
	}
}

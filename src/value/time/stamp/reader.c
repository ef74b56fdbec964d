#include "value/time/stamp/reader.h"

#include <stdlib.h>
#include <time.h>

#include "base/array.h"
#include "value/time/stamp/search.h"

struct stamp_reader *
stamp_reader_new(const struct time_format *format)
{
	struct stamp_reader *reader = must(calloc(1, sizeof *reader));

	reader->habits.reference = time(NULL);
	stamp_context_init(&reader->context, reader->habits.reference);
	stamp_shapes_init(&reader->line_shapes);
	reader->uses_shapes = true;
	reader->has_chosen_zone = chosen_zone_exists();
	if (format != NULL) {
		reader->format_line.pattern = time_format_line_pattern(format);
		reader->format_whole.pattern = time_format_whole_pattern(format);
		reader->format_typed.pattern = time_format_typed_pattern(format);
	}
	return reader;
}

static void
forget_days(struct stamp_reader *reader)
{
	stamp_days_free(&reader->line_shapes.days);
	stamp_days_free(&reader->whole_shapes.days);
}

void
stamp_reader_free(struct stamp_reader *reader)
{
	if (reader == NULL)
		return;
	format_matcher_free(&reader->format_line);
	format_matcher_free(&reader->format_whole);
	format_matcher_free(&reader->format_typed);
	forget_days(reader);
	buffer_free(&reader->scratch);
	free(reader);
}

void
stamp_reader_set_reference(struct stamp_reader *reader, int64_t instant)
{
	/* A file can claim any time. Within these, a year has four digits and nothing overflows. */
	static const int64_t earliest = -60000000000, latest = 250000000000;

	reader->habits.reference = MAX(earliest, MIN(instant, latest));
	if (reader->context.reference != reader->habits.reference)
		forget_days(reader);
	reader->context.reference = reader->habits.reference;
}

void
stamp_reader_set_habits(struct stamp_reader *reader, const struct stamp_habits *habits)
{
	reader->habits = *habits;
	if (reader->context.day_order != habits->day_order)
		forget_days(reader);
	reader->context.day_order = habits->day_order;
	stamp_reader_set_reference(reader, habits->reference);
}

const struct stamp_habits *
stamp_reader_habits(const struct stamp_reader *reader)
{
	return &reader->habits;
}

void
stamp_reader_without_shapes(struct stamp_reader *reader)
{
	reader->uses_shapes = false;
	reader->line_shapes.count = reader->whole_shapes.count = 0;
}

bool
stamp_find(struct stamp_reader *reader, const char *start, const char *end, struct timestamp *stamp,
           struct span *place)
{
	struct span line = { start, end };
	struct stamp_hit hit;

	if (start == end)
		return false;
	if (!stamp_search_format(reader, line, &hit) && !stamp_search_known(reader, line, &hit))
		stamp_search_expected(reader, line, &hit);
	while (hit.verdict == STAMP_UNDECIDED)
		stamp_search_after(reader, line, hit.place.end, &hit);
	if (hit.verdict != STAMP_READ)
		return false;
	stamp_deliver(reader, &hit, stamp);
	if (place != NULL)
		*place = hit.place;
	return true;
}

const char *
stamp_skip(struct stamp_reader *reader, const char *start, const char *end)
{
	struct span line = { start, end };
	struct stamp_hit hit;

	if (start == end)
		return NULL;
	if (stamp_search_format(reader, line, &hit) ||
	    (stamp_search_known(reader, line, &hit) && hit.place.start == start) ||
	    stamp_search_expected(reader, line, &hit))
		return hit.place.start == start ? hit.place.end : NULL;
	return NULL;
}

/* Reads an undecided stamp again, in the order that it shows itself. */
static void
settle_order(struct stamp_reader *reader, enum stamp_setting setting, struct stamp_hit *hit)
{
	if (hit->verdict != STAMP_UNDECIDED || reader->habits.day_order != DAY_ORDER_UNKNOWN)
		return;
	reader->context.day_order = hit->day_order;
	stamp_search_start(reader, hit->place, setting, hit);
	reader->context.day_order = DAY_ORDER_UNKNOWN;
}

bool
stamp_parse(struct stamp_reader *reader, const char *start, const char *end,
            struct timestamp *stamp)
{
	struct stamp_hit hit;

	stamp_search_whole(reader, (struct span){ start, end }, &hit);
	settle_order(reader, STAMP_IN_FIELD, &hit);
	if (hit.verdict == STAMP_READ)
		stamp_deliver(reader, &hit, stamp);
	return hit.verdict == STAMP_READ;
}

/*
 * A year first is read as such, whatever the format. Other dates go by the format if it takes them,
 * so that 01.03.2025 is January 3 under %m.%d.%Y.
 */
bool
stamp_parse_typed(struct stamp_reader *reader, const char *start, const char *end,
                  struct timestamp *stamp)
{
	struct buffer *copy = &reader->scratch;
	struct stamp_match match;
	struct stamp_hit hit;

	copy->length = 0;
	buffer_add(copy, start, (size_t)(end - start));
	buffer_add_byte(copy, '\n');

	struct span text = { copy->data, copy->data + copy->length - 1 };
	bool has_year_first = strspn(text.start, "0123456789") == 4;

	stamp_search_start(reader, text, STAMP_TYPED, &hit);
	settle_order(reader, STAMP_TYPED, &hit);

	bool is_clock =
	    hit.verdict != STAMP_READ && stamp_match_clock(&match, text, &reader->context);

	if (is_clock ||
	    ((hit.verdict != STAMP_READ || !has_year_first) &&
	     format_matcher_search(&reader->format_typed, text, &reader->context, &match)))
		hit = (struct stamp_hit){ .verdict = STAMP_READ, .stamp = match.stamp };
	if (hit.verdict == STAMP_READ)
		*stamp = hit.stamp;
	return hit.verdict == STAMP_READ;
}

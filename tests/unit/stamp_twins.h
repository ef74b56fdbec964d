/*
 * stamp_twins.h: reads text with the fast path and with the table of spellings alone, and
 * compares.
 */
#ifndef TESTS_STAMP_TWINS_H
#define TESTS_STAMP_TWINS_H

#include "value/time/line/line.h"

struct stamp_twins {
	struct stamp_reader *fast, *plain;
};

static inline struct stamp_twins
stamp_twins_new(const struct time_format *format)
{
	enum { JUNE_2025 = 1748736000 };
	struct stamp_twins twins = { stamp_reader_new(format), stamp_reader_new(format) };

	stamp_reader_without_shapes(twins.plain);
	stamp_reader_set_reference(twins.fast, JUNE_2025);
	stamp_reader_set_reference(twins.plain, JUNE_2025);
	return twins;
}

static inline void
stamp_twins_free(struct stamp_twins twins)
{
	stamp_reader_free(twins.fast);
	stamp_reader_free(twins.plain);
}

static inline bool
same_stamp(const struct timestamp *a, const struct timestamp *b)
{
	return a->clock == b->clock && a->billionths == b->billionths && a->offset == b->offset &&
	       a->zone == b->zone && a->lack == b->lack && a->places == b->places &&
	       a->leap_second == b->leap_second && strcmp(a->unclear_zone, b->unclear_zone) == 0;
}

static inline bool
stamp_twins_agree_on_line(struct stamp_twins twins, struct span line)
{
	struct line_stamp fast, plain;

	line_stamp_find(twins.fast, line, &fast);
	line_stamp_find(twins.plain, line, &plain);
	return fast.kind == plain.kind &&
	       (fast.kind != LINE_STAMPED || same_stamp(&fast.stamp, &plain.stamp));
}

/* Takes the text as one to search, as a field, and as a line. */
static inline bool
stamp_twins_agree(struct stamp_twins twins, const char *start, const char *end)
{
	struct timestamp fast = { 0 }, plain = { 0 };
	struct span fast_place = { 0 }, plain_place = { 0 };

	return stamp_find(twins.fast, start, end, &fast, &fast_place) ==
	           stamp_find(twins.plain, start, end, &plain, &plain_place) &&
	       fast_place.start == plain_place.start && fast_place.end == plain_place.end &&
	       same_stamp(&fast, &plain) &&
	       stamp_parse(twins.fast, start, end, &fast) ==
	           stamp_parse(twins.plain, start, end, &plain) &&
	       same_stamp(&fast, &plain) &&
	       stamp_twins_agree_on_line(twins, (struct span){ start, end });
}

#endif

#include "parse/pattern.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/digits.h"
#include "base/nearest.h"
#include "batch/schema.h"

struct groups_source {
	struct field_source source;
	struct rx *rx;
	char column[DECIMAL_LONGEST + 1]; /* the last one asked for, if it is a number */
};

struct groups_reader {
	struct field_reader reader;
	struct rx_matcher *matcher;
};

static struct rx *
regex_of(const struct field_source *source)
{
	return ((const struct groups_source *)source)->rx;
}

static struct rx_matcher *
matcher_of(const struct field_reader *reader)
{
	return ((const struct groups_reader *)reader)->matcher;
}

/* The source */

static struct rx_group
group_called(struct field_name name)
{
	struct rx_group group = { 0 };

	if (!field_name_is_number(name, &group.number))
		group = (struct rx_group){ .name = name.text, .name_length = name.length };
	return group;
}

size_t
groups_track(struct rx *rx, size_t number)
{
	size_t slot = 0;

	if (rx_track(rx, (struct rx_group){ .number = number }, RX_LAST_CAPTURE, &slot) ==
	    RX_NO_MEMORY)
		out_of_memory();
	return slot;
}

static bool
has(const struct field_source *source, struct field_name name)
{
	const char *known;
	size_t number;

	if (field_name_is_number(name, &number))
		return number <= rx_group_count(regex_of(source));
	for (size_t i = 0; (known = rx_name(regex_of(source), i)) != NULL; i++)
		if (field_name_is(name, known))
			return true;
	return false;
}

static bool
track(struct field_source *source, struct field_name name, enum rx_detail detail, size_t *slot,
      struct error *error)
{
	struct rx_group group = group_called(name);
	enum rx_status status = rx_track(regex_of(source), group, detail, slot);

	if (status == RX_NO_MEMORY)
		out_of_memory();
	if (status == RX_OK)
		return true;

	struct nearest nearest = nearest_to(name.text, name.length);
	const char *known;

	for (size_t i = 0; (known = rx_name(regex_of(source), i)) != NULL; i++)
		nearest_offer(&nearest, known, strlen(known));
	return refuse_at(error, NOWHERE,
	                 group.name != NULL ? "no pattern has a group named '%.*s'%s"
	                                    : "no pattern has a group %.*s%s",
	                 field_name_shown(name), name.text, nearest_advice(&nearest));
}

/* The named groups; without names, 1, 2, ...; without groups, 0. */
static const char *
column(struct field_source *source, size_t index)
{
	struct groups_source *groups = (struct groups_source *)source;
	size_t count = rx_group_count(groups->rx);

	if (rx_name(groups->rx, 0) != NULL)
		return rx_name(groups->rx, index);
	snprintf(groups->column, sizeof groups->column, "%zu", count == 0 ? 0 : index + 1);
	return index < MAX(count, 1) ? groups->column : NULL;
}

static unsigned
traits(const struct field_source *source, struct field_name name)
{
	struct rx_group group = group_called(name);

	return (rx_group_repeats(regex_of(source), group) ? FIELD_REPEATS : 0U) |
	       (rx_group_is_number(regex_of(source), group) ? FIELD_IS_NUMBER : 0U);
}

static enum rx_status
compile(struct field_source *source, struct error *error)
{
	return rx_compile(regex_of(source), error);
}

static void
free_source(struct field_source *source)
{
	rx_free(regex_of(source));
	free(source);
}

/* The reader */

static struct field_reader *
new_reader(const struct field_source *source)
{
	struct groups_reader *groups = must(malloc(sizeof *groups));

	groups->matcher = must(rx_matcher_new(regex_of(source)));
	groups->reader =
	    (struct field_reader){ .type = source->type, .match = rx_match(groups->matcher) };
	return &groups->reader;
}

static void
free_reader(struct field_reader *reader)
{
	rx_matcher_free(matcher_of(reader));
	free(reader);
}

static void
start(struct field_reader *reader, const struct text *text)
{
	rx_start(matcher_of(reader), text);
}

static enum rx_status
next(struct field_reader *reader)
{
	return rx_next(matcher_of(reader));
}

static enum rx_status
next_block(struct field_reader *reader, struct rx_block *block)
{
	return rx_next_block(matcher_of(reader), block);
}

static struct line
line(struct field_reader *reader)
{
	return rx_line(matcher_of(reader));
}

static void
skip_line(struct field_reader *reader)
{
	rx_skip_line(matcher_of(reader));
}

static size_t
captures(struct field_reader *reader, size_t slot, const struct span **spans)
{
	size_t count;

	if (rx_captures(matcher_of(reader), slot, spans, &count) != RX_OK)
		out_of_memory();
	return count;
}

static const char *
furthest(struct field_reader *reader, struct line unmatched)
{
	const char *stop = unmatched.start;
	enum rx_status status = rx_furthest(matcher_of(reader), unmatched, &stop);

	if (status == RX_NO_MEMORY)
		out_of_memory();
	return status == RX_OK ? stop : unmatched.start;
}

struct field_source *
groups_source_new(struct rx *rx)
{
	static const struct field_source_type type = {
		.has = has,
		.track = track,
		.column = column,
		.traits = traits,
		.regex = regex_of,
		.compile = compile,
		.free = free_source,
		.reader_new = new_reader,
		.reader_free = free_reader,
		.start = start,
		.next = next,
		.next_block = next_block,
		.line = line,
		.skip_line = skip_line,
		.captures = captures,
		.furthest = furthest,
		.matcher = matcher_of,
	};
	struct groups_source *groups = must(malloc(sizeof *groups));

	*groups = (struct groups_source){ .source.type = &type, .rx = rx };
	return &groups->source;
}

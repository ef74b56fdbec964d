/*
 * schema.h: a value that a template, a condition or a format asks of each match. It is found by
 * name once, and then read by number: either one of the source's, or a fact about the match, such
 * as .line.
 */
#ifndef BATCH_SCHEMA_H
#define BATCH_SCHEMA_H

#include "base/buffer.h"
#include "parse/parser.h"
#include "value/time/stamp/reader.h"

enum field_kind {
	FIELD_IN_SLOT,
	FIELD_FILE,
	FIELD_LINE_NUMBER,
	FIELD_LINE_OFFSET,
	FIELD_MATCH_OFFSET,
	FIELD_LINE_TEXT,
	FIELD_PATTERN,
	FIELD_TIME,
};

struct field {
	enum field_kind kind;
	size_t slot; /* 0 for the other kinds */
};

/* The parts of a match that are filled in only if some field reads them. */
enum match_need {
	NEEDS_LINE = 1 << 0, /* line and line_offset */
	NEEDS_LINE_NUMBER = 1 << 1,
	NEEDS_TIME = 1 << 2,
};

/* The match at hand. */
struct match {
	struct field_reader *reader;
	const struct rx_match *values; /* the reader's */
	const char *file;
	struct line line;
	uint64_t line_number; /* from 1 */
	uint64_t line_offset; /* of line.start in the file */

	const struct timestamp *time;       /* the line's, or NULL if it has none */
	const struct timestamp *first_time; /* of the whole input: see struct mode_traits */
	struct stamp_reader *stamps;        /* for fields that are times. It knows --time-format */
	int64_t reference;                  /* the instant from which it fills in a missing year */
};

/* False if there is no such field: then the error has a message, and points at `offset`. */
bool field_find(struct field_source *, struct field_name, enum rx_detail, struct field *,
                struct error *, size_t offset);

/* One that the source is known to have: a column, or "0", which is the match itself. */
struct field field_of_source(struct field_source *, const char *name, enum rx_detail);

/* A field of any kind but FIELD_IN_SLOT. */
struct field field_of_kind(struct field_source *, enum field_kind);

/* What field_read calls for such a field. */
struct span field_spell(struct field, const struct match *, struct buffer *scratch);

/* Both ends are NULL if it is unset. Otherwise it has padding after it, and may lie in `scratch`.
 */
static inline struct span
field_read(struct field field, const struct match *match, struct buffer *scratch)
{
	if (field.kind == FIELD_IN_SLOT)
		return match->values->spans[field.slot];
	return field_spell(field, match, scratch);
}

/* Names */

static inline struct field_name
field_name_of(const char *string)
{
	return (struct field_name){ string, strlen(string) };
}

bool field_name_is(struct field_name, const char *string);

/* Whether it is all digits. A number too large for any group saturates. */
bool field_name_is_number(struct field_name, size_t *number);

/* How much of it a message shows: the precision for %.*s. */
int field_name_shown(struct field_name);

/* Takes the first name off a list such as "a,b". The list is NULL after its last. */
struct field_name field_name_next(const char **list);

#endif

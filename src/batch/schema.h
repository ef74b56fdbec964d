/*
 * schema.h: the fields that a command asks for, each with the number of its column in a batch.
 *
 * A name gets its column as soon as the command is parsed, so that a template is compiled once for
 * logs of any format. When the format is known, the parser *binds* each name to a slot, which is
 * the place of that value among the spans of a match. Fields that nothing names cost nothing.
 */
#ifndef BATCH_SCHEMA_H
#define BATCH_SCHEMA_H

#include "base/arena.h"
#include "base/array.h"
#include "base/error.h"
#include "base/span.h"

/* Every schema starts with the match itself, and with the *facts* about it, such as .line. */
enum {
	COLUMN_MATCH,
	COLUMN_FILE,
	COLUMN_LINE_NUMBER,
	COLUMN_LINE_OFFSET,
	COLUMN_MATCH_OFFSET,
	COLUMN_LINE_TEXT,
	COLUMN_PATTERN,
	COLUMN_TIME,
	COLUMN_LEVEL,
	COLUMN_FIRST_NAMED,
};

/* Where the command names a field, for the message if the parser does not have it. */
struct mention {
	const char *option; /* such as "--where"; NULL if the user did not name the field */
	const char *text;   /* the option's argument, if a caret can point into it; or NULL */
	size_t offset;
};

struct field {
	const char *name;       /* NULL for a fact that users cannot name */
	struct mention mention; /* the first */
	bool is_used;
	bool needs_history; /* all of its captures are wanted, not only the last */
	size_t slot;        /* set by binding. Facts have none */
};

struct schema {
	ARRAY(struct field) fields; /* by column */
	bool needs_tree;            /* the parse tree of each match is wanted */
	struct arena names;
};

void schema_init(struct schema *);

/* Makes `copy` a schema with the same columns. The original must outlive it. */
void schema_copy(struct schema *copy, const struct schema *);

void schema_free(struct schema *);

/* Marks the field as used, adding it if it is new, and returns its column. */
size_t schema_add(struct schema *, struct span name, struct mention);

static inline void
schema_use(struct schema *schema, size_t column)
{
	schema->fields.at[column].is_used = true;
}

static inline bool
schema_uses(const struct schema *schema, size_t column)
{
	return schema->fields.at[column].is_used;
}

static inline bool
column_is_fact(size_t column)
{
	return column != COLUMN_MATCH && column < COLUMN_FIRST_NAMED;
}

/* Whether the name is that of a fact, such as .line. */
bool field_is_fact(struct span name);

/* Says that no field has this name, which is empty or starts with a dot. Returns false. */
bool field_refuse_as_fact(struct span name, struct error *);

/* Whether the name is all digits. A number too large for any group saturates. */
bool field_is_number(struct span name, size_t *number);

/* How much of a name a message shows: the precision for %.*s. */
int field_shown(struct span name);

#endif

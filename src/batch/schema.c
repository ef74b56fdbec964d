#include "batch/schema.h"

#include <stdlib.h>

#include "base/buffer.h"
#include "base/nearest.h"

enum { LONGEST_NAME_SHOWN = 60 };

static const char *const first_names[COLUMN_FIRST_NAMED] = {
	[COLUMN_MATCH] = "0",           [COLUMN_FILE] = ".file",
	[COLUMN_LINE_NUMBER] = ".line", [COLUMN_LINE_OFFSET] = ".offset",
	[COLUMN_LINE_TEXT] = ".text",   [COLUMN_PATTERN] = ".pattern",
	[COLUMN_TIME] = ".time",        [COLUMN_LEVEL] = ".level",
};

static void
add_field(struct schema *schema, struct field field)
{
	ARRAY_ADD(&schema->fields, field);
}

void
schema_init(struct schema *schema)
{
	*schema = (struct schema){ 0 };
	for (size_t column = 0; column < COLUMN_FIRST_NAMED; column++)
		add_field(schema, (struct field){ .name = first_names[column] });
}

void
schema_copy(struct schema *copy, const struct schema *schema)
{
	*copy = (struct schema){ .needs_tree = schema->needs_tree };
	for (size_t column = 0; column < schema->fields.count; column++)
		add_field(copy, schema->fields.at[column]);
}

void
schema_free(struct schema *schema)
{
	free(schema->fields.at);
	arena_free(&schema->names);
}

static bool
is_named(const char *known, struct span name)
{
	return known != NULL && span_is(name, known);
}

size_t
schema_add(struct schema *schema, struct span name, struct mention mention)
{
	size_t column = 0;

	while (column < schema->fields.count && !is_named(schema->fields.at[column].name, name))
		column++;
	if (column == schema->fields.count) {
		const char *copy = must(arena_copy(&schema->names, name.start, span_length(name)));

		add_field(schema, (struct field){ .name = copy });
	}
	if (schema->fields.at[column].mention.option == NULL)
		schema->fields.at[column].mention = mention;
	schema_use(schema, column);
	return column;
}

bool
field_is_fact(struct span name)
{
	for (size_t column = 0; column < COLUMN_FIRST_NAMED; column++)
		if (column_is_fact(column) && is_named(first_names[column], name))
			return true;
	return false;
}

bool
field_refuse_as_fact(struct span name, struct error *error)
{
	struct nearest nearest = nearest_to(name.start, span_length(name));

	for (size_t column = 0; span_length(name) > 0 && column < COLUMN_FIRST_NAMED; column++)
		if (column_is_fact(column) && first_names[column] != NULL)
			nearest_offer(&nearest, first_names[column], strlen(first_names[column]));
	return refuse_at(error, NOWHERE, "no field is named '%.*s'%s", field_shown(name),
	                 name.start, nearest_advice(&nearest));
}

bool
field_is_number(struct span name, size_t *number)
{
	*number = 0;
	for (const char *at = name.start; at < name.end; at++) {
		if (*at < '0' || *at > '9')
			return false;
		*number = MIN(*number * 10 + (size_t)(*at - '0'), SIZE_MAX / 16);
	}
	return name.start < name.end;
}

int
field_shown(struct span name)
{
	return (int)MIN(span_length(name), LONGEST_NAME_SHOWN);
}

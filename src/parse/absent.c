#include "parse/absent.h"

#include <stdlib.h>

enum { MOST_REMEMBERED = 4096 }; /* a log may have no end of keys, such as ids */

static void
start_file(struct absent_fields *absent, const struct schema *schema, uint64_t file)
{
	absent->file = file;
	absent->fields.count = 0;
	absent->has_had_offers = false;
	intern_free(&absent->offered);
	for (size_t column = COLUMN_FIRST_NAMED; column < schema->fields.count; column++) {
		const struct field *field = &schema->fields.at[column];
		struct watched_field watched = { .name = field->name, .column = column };

		if (field->mention.option != NULL)
			ARRAY_ADD(&absent->fields, watched);
	}
}

/* A JSON null counts, although it is unset. */
static bool
has_field(struct batch *batch, size_t column)
{
	struct column values = batch_column(batch, column);

	for (size_t row = 0; row < batch->count; row++)
		if (values.details != NULL ? column_detail(values, row)->type != TYPE_ABSENT
		                           : column_text(values, row).start != NULL)
			return true;
	return false;
}

bool
absent_fields_update(struct absent_fields *absent, struct batch *batch, uint64_t file)
{
	bool any = false;

	assert(file != 0);
	if (absent->file != file)
		start_file(absent, batch->schema, file);
	for (size_t i = 0; i < absent->fields.count; i++) {
		struct watched_field *field = &absent->fields.at[i];

		field->is_present = field->is_present || has_field(batch, field->column);
		any |= !field->is_present;
	}
	return any;
}

static bool
was_offered(struct absent_fields *absent, const char *name, size_t size)
{
	if (absent->offered.keys.count == MOST_REMEMBERED)
		intern_free(&absent->offered);

	size_t known = absent->offered.keys.count;

	return must_intern(&absent->offered, name, size) < known;
}

void
absent_fields_offer(void *context, const char *name, size_t size)
{
	struct absent_fields *absent = context;

	if (size == 0 || size > NEAREST_LONGEST || was_offered(absent, name, size))
		return;
	if (memchr(name, '\0', size) != NULL) /* a message could show only a part of it */
		return;
	for (size_t i = 0; i < absent->fields.count; i++) {
		struct watched_field *field = &absent->fields.at[i];
		struct nearest nearest = nearest_to(field->name, strlen(field->name));

		if (field->is_present)
			continue;
		nearest_offer(&nearest, name, size);
		near_name_offer(&field->nearest, nearest.best, nearest.distance);
	}
}

void
absent_fields_note(const struct absent_fields *absent, struct notes *notes)
{
	for (size_t i = 0; i < absent->fields.count; i++) {
		const struct watched_field *field = &absent->fields.at[i];
		struct field_notes *noted = notes_of_field(notes, field->column);

		noted->is_present |= field->is_present;
		near_name_offer(&noted->nearest, field->nearest.text, field->nearest.distance);
	}
}

void
absent_fields_free(struct absent_fields *absent)
{
	free(absent->fields.at);
	intern_free(&absent->offered);
}

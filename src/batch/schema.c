#include "batch/schema.h"

#include <assert.h>

#include "base/array.h"
#include "base/digits.h"
#include "base/nearest.h"

enum { LONGEST_NAME_SHOWN = 60 };

static const struct {
	const char *name; /* NULL if users cannot ask for it by name */
	unsigned needs;
} kinds[] = {
	[FIELD_FILE] = { ".file", 0 },
	[FIELD_LINE_NUMBER] = { ".line", NEEDS_LINE_NUMBER },
	[FIELD_LINE_OFFSET] = { ".offset", NEEDS_LINE },
	[FIELD_MATCH_OFFSET] = { NULL, NEEDS_LINE },
	[FIELD_LINE_TEXT] = { ".text", NEEDS_LINE },
	[FIELD_PATTERN] = { ".pattern", 0 },
	[FIELD_TIME] = { ".time", NEEDS_TIME },
};

struct field
field_of_source(struct field_source *source, const char *name, enum rx_detail detail)
{
	struct field field = { FIELD_IN_SLOT, 0 };
	struct error error;
	bool known = source->type->track(source, field_name_of(name), detail, &field.slot, &error);

	assert(known);
	(void)known;
	return field;
}

struct field
field_of_kind(struct field_source *source, enum field_kind kind)
{
	assert(kind != FIELD_IN_SLOT);
	source->needs |= kinds[kind].needs;
	return (struct field){ kind, 0 };
}

bool
field_find(struct field_source *source, struct field_name name, enum rx_detail detail,
           struct field *field, struct error *error, size_t offset)
{
	struct nearest nearest = nearest_to(name.text, name.length);

	for (enum field_kind kind = 0;
	     name.length > 0 && name.text[0] == '.' && kind < COUNT_OF(kinds); kind++) {
		if (kinds[kind].name == NULL)
			continue;
		if (field_name_is(name, kinds[kind].name)) {
			*field = field_of_kind(source, kind);
			return true;
		}
		nearest_offer(&nearest, kinds[kind].name, strlen(kinds[kind].name));
	}
	*field = (struct field){ FIELD_IN_SLOT, 0 };
	if (source->type->track(source, name, detail, &field->slot, error))
		return true;
	error->offset = offset;
	if (name.length > 0 && name.text[0] == '.')
		refuse_at(error, offset, "no field is named '%.*s'%s", field_name_shown(name),
		          name.text, nearest_advice(&nearest));
	return false;
}

struct span
field_spell(struct field field, const struct match *match, struct buffer *scratch)
{
	scratch->length = 0;
	buffer_reserve(scratch, 0);
	switch (field.kind) {
	case FIELD_IN_SLOT:
		return match->values->spans[field.slot];
	case FIELD_LINE_TEXT:
		return (struct span){ match->line.start, match->line.end };
	case FIELD_FILE:
		buffer_add_string(scratch, match->file);
		break;
	case FIELD_LINE_NUMBER:
		buffer_add_decimal(scratch, match->line_number);
		break;
	case FIELD_LINE_OFFSET:
		buffer_add_decimal(scratch, match->line_offset);
		break;
	case FIELD_MATCH_OFFSET:
		buffer_add_decimal(
		    scratch, match->line_offset +
		                 (uint64_t)(match->values->spans[0].start - match->line.start));
		break;
	case FIELD_TIME:
		if (match->time == NULL)
			return (struct span){ NULL, NULL };
		timestamp_write(match->time, scratch);
		break;
	case FIELD_PATTERN:
		buffer_add_decimal(scratch, match->values->pattern + 1);
		break;
	}
	return (struct span){ scratch->data, scratch->data + scratch->length };
}

/* Names */

bool
field_name_is(struct field_name name, const char *string)
{
	return strlen(string) == name.length && memcmp(name.text, string, name.length) == 0;
}

bool
field_name_is_number(struct field_name name, size_t *number)
{
	*number = 0;
	for (size_t i = 0; i < name.length; i++) {
		if (name.text[i] < '0' || name.text[i] > '9')
			return false;
		*number = MIN(*number * 10 + (size_t)(name.text[i] - '0'), SIZE_MAX / 16);
	}
	return name.length > 0;
}

int
field_name_shown(struct field_name name)
{
	return (int)MIN(name.length, LONGEST_NAME_SHOWN);
}

struct field_name
field_name_next(const char **list)
{
	struct field_name name = { *list, strcspn(*list, ",") };

	*list = name.text[name.length] == ',' ? name.text + name.length + 1 : NULL;
	return name;
}

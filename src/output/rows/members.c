/* members.c: writes one value as JSON, or all the keys of a line that names its own. */
#include "expr/expr.h"
#include "parse/json/json.h"
#include "value/escape.h"
#include "value/number/number.h"

void
json_value_expand(struct span value, enum key_type type, bool as_number,
                  struct expansion *expansion, struct buffer *out)
{
	struct number number;

	if (value.start == NULL)
		buffer_add_string(out, "null");
	else if (type == KEY_NUMBER || type == KEY_BOOLEAN)
		buffer_add_padded(out, value.start, (size_t)(value.end - value.start));
	else if (type == KEY_ARRAY || type == KEY_OBJECT)
		expansion->converted_strays |= json_compact(out, value.start, value.end);
	else if (as_number && number_parse(&number, value.start, value.end))
		number_write_json(&number, out);
	else
		expansion->converted_strays |= escape_json(out, value.start, value.end);
}

/* Of the strings that --number names and that are numbers, the slot of the first in `part`; or 0.
 */
static size_t
first_number_in(const struct template *template, const struct match *match, struct span part)
{
	size_t first = 0;

	for (size_t i = 0; i < template->number_slots.count; i++) {
		size_t slot = template->number_slots.at[i];
		const struct key_detail *detail = &match->reader->details[slot];
		struct span value = match->values->spans[slot];
		struct number number;

		if (detail->type == KEY_STRING && detail->place.start >= part.start &&
		    detail->place.end <= part.end &&
		    number_parse(&number, value.start, value.end)) {
			first = slot;
			part.end = detail->place.start;
		}
	}
	return first;
}

/* A nested object stays as written, but for the strings in it that --number names. */
static void
add_object(const struct template *template, struct expansion *expansion, struct span rest,
           struct buffer *out)
{
	const struct match *match = expansion->match;

	for (size_t slot; (slot = first_number_in(template, match, rest)) != 0;) {
		struct span place = match->reader->details[slot].place;

		expansion->converted_strays |= json_compact(out, rest.start, place.start - 1);
		json_value_expand(match->values->spans[slot], KEY_STRING, true, expansion, out);
		rest.start = place.end + 1;
	}
	expansion->converted_strays |= json_compact(out, rest.start, rest.end);
}

static void
check_name(const struct template *template, struct expansion *expansion, struct span key)
{
	struct field_name name = { key.start, (size_t)(key.end - key.start) };

	for (size_t i = 0; i < template->added_names.count; i++)
		if (field_name_is(name, template->added_names.at[i]))
			expansion->clashing_name = template->added_names.at[i];
}

void
json_keys_expand(const struct template *template, bool follows, struct expansion *expansion,
                 struct buffer *out)
{
	const struct key_list *list = field_reader_entries(expansion->match->reader);

	for (size_t i = 0; i < list->entries.count; i++) {
		const struct key_entry *entry = &list->entries.at[i];
		enum key_type type = entry->detail.type;

		check_name(template, expansion, entry->key);
		if (follows || i > 0)
			buffer_add_byte(out, ',');
		expansion->converted_strays |= escape_json(out, entry->key.start, entry->key.end);
		buffer_add_byte(out, ':');
		if (type == KEY_OBJECT)
			add_object(template, expansion, entry->value, out);
		else
			json_value_expand(entry->value, type,
			                  type == KEY_STRING &&
			                      first_number_in(template, expansion->match,
			                                      entry->detail.place) != 0,
			                  expansion, out);
	}
}

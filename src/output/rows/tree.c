/*
 * tree.c: --tree writes a match's tagged string as nested JSON. A node gives its end and its text
 * before its children, so a first pass pairs each opening with its closing. Neither pass recurses.
 * A source without a regex gives the line, with its fields as children.
 */
#include "base/digits.h"
#include "expr/expr.h"
#include "value/escape.h"

/* For each opening event, the index of the one that closes it. The result lives in `scratch`. */
static const size_t *
pair_events(const struct rx_event *events, size_t count, struct buffer *scratch)
{
	scratch->length = 0;

	size_t *partner = (void *)buffer_reserve(scratch, count * sizeof *partner);
	size_t open = 0; /* until a group closes, its entry links to the group around it */

	for (size_t i = 0; i < count; i++) {
		if (events[i].closes) {
			size_t outer = partner[open];

			partner[open] = i;
			open = outer;
		} else {
			partner[i] = open;
			open = i;
		}
	}
	return partner;
}

/* Writes a node from after its opening brace to the start of its children. It may lack a name. */
static void
open_node(struct buffer *out, struct expansion *expansion, size_t group, struct field_name name,
          struct span span, struct span text)
{
	buffer_add_string(out, "\"group\":");
	buffer_add_decimal(out, group);
	if (name.text != NULL) {
		struct buffer *padded = &expansion->scratch[1];

		padded->length = 0;
		buffer_reserve(padded, 0);
		buffer_add(padded, name.text, name.length);
		buffer_add_string(out, ",\"name\":");
		escape_json(out, padded->data, padded->data + padded->length);
	}
	buffer_add_string(out, ",\"start\":");
	buffer_add_decimal(out, (uint64_t)(span.start - expansion->match->line.start));
	buffer_add_string(out, ",\"end\":");
	buffer_add_decimal(out, (uint64_t)(span.end - expansion->match->line.start));
	buffer_add_string(out, ",\"text\":");
	if (escape_json(out, text.start, text.end))
		expansion->converted_strays = true;
	buffer_add_string(out, ",\"children\":[");
}

static void
add_groups(const struct rx *rx, struct expansion *expansion, struct buffer *out)
{
	size_t count;
	const struct rx_event *events =
	    rx_events(field_reader_matcher(expansion->match->reader), &count);
	const size_t *partner = pair_events(events, count, &expansion->scratch[0]);

	for (size_t i = 0; i < count; i++) {
		if (events[i].closes) {
			buffer_add_string(out, "]}");
			continue;
		}
		if (i > 0 && events[i - 1].closes)
			buffer_add_byte(out, ',');

		const char *name =
		    rx_group_name(rx, expansion->match->values->pattern, events[i].group);
		struct span span = { events[i].at, events[partner[i]].at };

		buffer_add_byte(out, '{');
		open_node(out, expansion, events[i].group,
		          name != NULL ? field_name_of(name) : (struct field_name){ 0 }, span,
		          span);
	}
}

/* The fields that are set, numbered by their position among all. */
static void
add_entries(struct expansion *expansion, struct buffer *out)
{
	const struct key_list *list = field_reader_entries(expansion->match->reader);
	const char *opening = "{";

	for (size_t i = 0; i < list->entries.count; i++) {
		const struct key_entry *entry = &list->entries.at[i];
		struct field_name name = { entry->key.start,
			                   (size_t)(entry->key.end - entry->key.start) };

		if (entry->value.start == NULL)
			continue;
		buffer_add_string(out, opening);
		open_node(out, expansion, i + 1, name, entry->detail.place, entry->value);
		buffer_add_string(out, "]}");
		opening = ",{";
	}
}

void
tree_expand(const struct rx *rx, struct expansion *expansion, struct buffer *out)
{
	struct span whole = expansion->match->values->spans[0];

	open_node(out, expansion, 0, (struct field_name){ 0 }, whole, whole);
	if (rx != NULL)
		add_groups(rx, expansion, out);
	else
		add_entries(expansion, out);
	buffer_add_string(out, "]}");
}

/*
 * tree.c: --tree writes a match's tagged string as nested JSON. A node gives its end and its text
 * before its children, so a first pass pairs each opening with its closing. Neither pass recurses.
 * A parser without a regex gives the line, with its fields as children.
 */
#include "base/digits.h"
#include "output/rows/rows.h"
#include "value/escape.h"

struct tree_writer {
	const struct parser *parser;
	struct expansion *expansion;
	struct batch *batch;
	size_t row;
	struct buffer *out;
};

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

/* Writes a node from after its opening brace to the start of its children. Its name may be unset.
 */
static void
open_node(const struct tree_writer *tree, size_t group, struct span name, struct span place,
          struct span text)
{
	struct buffer *out = tree->out;
	const char *line = batch_lines(tree->batch)[tree->row].start;

	buffer_add_string(out, "\"group\":");
	buffer_add_decimal(out, group);
	if (name.start != NULL) {
		struct buffer *padded = buffer_emptied(&tree->expansion->scratch);

		buffer_add_span(padded, name);
		buffer_add_string(out, ",\"name\":");
		escape_json(out, padded->data, padded->data + padded->length);
	}
	buffer_add_string(out, ",\"start\":");
	buffer_add_decimal(out, (uint64_t)(place.start - line));
	buffer_add_string(out, ",\"end\":");
	buffer_add_decimal(out, (uint64_t)(place.end - line));
	buffer_add_string(out, ",\"text\":");
	tree->batch->notes->converted_strays |= escape_json(out, text.start, text.end);
	buffer_add_string(out, ",\"children\":[");
}

static void
add_groups(const struct tree_writer *tree)
{
	const struct rx_event *events;
	size_t count = batch_events(tree->batch, tree->row, &events);
	const size_t *partner = pair_events(events, count, &tree->expansion->evaluator.scratch[0]);

	for (size_t i = 0; i < count; i++) {
		if (events[i].closes) {
			buffer_add_string(tree->out, "]}");
			continue;
		}

		const char *name = rx_group_name(tree->parser->rx, tree->batch->patterns[tree->row],
		                                 events[i].group);
		struct span span = { events[i].at, events[partner[i]].at };

		buffer_add_string(tree->out, i > 0 && events[i - 1].closes ? ",{" : "{");
		open_node(tree, events[i].group,
		          name != NULL ? span_of_string(name) : (struct span){ 0 }, span, span);
	}
}

/* The fields that are set, numbered by their position among all. */
static void
add_entries(const struct tree_writer *tree)
{
	struct key_list *list = &tree->expansion->entries;
	const char *opening = "{";

	tree->parser->type->list(tree->parser, tree->batch, tree->row, list);
	for (size_t i = 0; i < list->entries.count; i++) {
		const struct key_entry *entry = &list->entries.at[i];

		if (entry->value.start == NULL)
			continue;
		buffer_add_string(tree->out, opening);
		open_node(tree, i + 1, entry->key, entry->detail.place, entry->value);
		buffer_add_string(tree->out, "]}");
		opening = ",{";
	}
}

void
row_write_tree(const struct piece *piece, struct expansion *expansion, struct batch *batch,
               size_t row, struct buffer *out)
{
	const struct row_layout *layout = piece->argument;
	struct tree_writer tree = { layout->parser, expansion, batch, row, out };

	buffer_add_byte(out, layout->fields.count > 0 ? ',' : '{');
	open_node(&tree, 0, (struct span){ 0 }, batch_match(batch, row), batch_match(batch, row));
	if (layout->parser->rx != NULL)
		add_groups(&tree);
	else
		add_entries(&tree);
	buffer_add_string(out, "]}");
}

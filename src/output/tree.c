/*
 * tree.c: --tree writes a match's tagged string as nested JSON. A node gives its end and its text
 * before its children, so a first pass pairs each opening with its closing. Neither pass recurses.
 */
#include "base/decimal.h"
#include "output/escape.h"
#include "output/piece.h"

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

/* Writes a node from after its opening brace to the start of its children. */
static void
open_node(struct buffer *out, struct expansion *expansion, size_t group, const char *name,
          struct rx_span span)
{
	buffer_add_string(out, "\"group\":");
	buffer_add_decimal(out, group);
	if (name != NULL) {
		struct buffer *padded = &expansion->scratch[1];

		padded->length = 0;
		buffer_add_string(padded, name);
		buffer_add_string(out, ",\"name\":");
		escape_json(out, padded->data, padded->data + padded->length);
	}
	buffer_add_string(out, ",\"start\":");
	buffer_add_decimal(out, (uint64_t)(span.start - expansion->match->line.start));
	buffer_add_string(out, ",\"end\":");
	buffer_add_decimal(out, (uint64_t)(span.end - expansion->match->line.start));
	buffer_add_string(out, ",\"text\":");
	if (escape_json(out, span.start, span.end))
		expansion->converted_strays = true;
	buffer_add_string(out, ",\"children\":[");
}

void
tree_expand(const struct rx *rx, struct expansion *expansion, struct buffer *out)
{
	size_t count;
	const struct rx_event *events =
	    rx_events(field_reader_matcher(expansion->match->reader), &count);
	const size_t *partner = pair_events(events, count, &expansion->scratch[0]);

	open_node(out, expansion, 0, NULL, expansion->match->values->spans[0]);
	for (size_t i = 0; i < count; i++) {
		if (events[i].closes) {
			buffer_add_string(out, "]}");
			continue;
		}
		if (i > 0 && events[i - 1].closes)
			buffer_add_byte(out, ',');
		buffer_add_byte(out, '{');
		open_node(out, expansion, events[i].group,
		          rx_group_name(rx, expansion->match->values->pattern, events[i].group),
		          (struct rx_span){ events[i].at, events[partner[i]].at });
	}
	buffer_add_string(out, "]}");
}

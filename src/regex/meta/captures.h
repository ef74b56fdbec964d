/* captures.h: an engine's registers -> the fields of a match, and their histories. */
#ifndef REGEX_META_CAPTURES_H
#define REGEX_META_CAPTURES_H

#include "regex/meta/compiled.h"

/* The current match. */
struct match_captures {
	const struct rx *rx;
	struct rx_match match;
	struct span *spans, *spans_end; /* by field */
	ARRAY(struct rx_event) events;
	ARRAY(struct span) history; /* all captures of the field that was last asked for */
	const char **opened; /* by group: where it last opened, while `history` is being filled */
};

/* All that return bool give false if memory is short. The captures must be freed even then. */
bool captures_init(struct match_captures *, const struct rx *);
void captures_free(struct match_captures *);

/* Reads a match's fields and events from an engine's registers. It leaves \K to the caller. */
bool captures_read(struct match_captures *, const struct match_context *,
                   const union tag_register *);

/* Fills `history` with all captures of the field in the current match. */
bool captures_list_history(struct match_captures *, size_t field);

static inline struct span
captures_span(const struct field_binding *binding, const union tag_register *registers)
{
	const char *close = registers[binding->close.tag].at;

	if (close == NULL)
		return (struct span){ NULL, NULL };
	return (struct span){ registers[binding->open.tag].at - binding->open.back,
		              close - binding->close.back };
}

/* As captures_read in half the instructions, for an rx that has plain_bindings. */
static inline void
captures_read_plain(struct match_captures *self, const union tag_register *registers)
{
	const struct field_binding *binding = self->rx->plain_bindings;

	self->match.pattern = registers[REG_PATTERN].number;
	for (struct span *span = self->spans, *end = self->spans_end; span < end; span++)
		*span = captures_span(binding++, registers);
}

#endif

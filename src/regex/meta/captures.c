#include "regex/meta/captures.h"

#include <assert.h>
#include <stdlib.h>

#include "regex/exec/binding.h"

bool
captures_init(struct match_captures *self, const struct rx *rx)
{
	*self = (struct match_captures){
		.rx = rx,
		.spans = calloc(rx->fields.count + 1, sizeof *self->spans),
		.opened = calloc(rx->group_count + 1, sizeof *self->opened),
	};
	if (self->spans == NULL || self->opened == NULL)
		return false;
	self->match.spans = self->spans;
	self->spans_end = self->spans + rx->fields.count;
	return true;
}

void
captures_free(struct match_captures *self)
{
	free(self->spans);
	free(self->events.at);
	free(self->history.at);
	free(self->opened);
}

static bool
list_events(struct match_captures *self, const struct history_node *nodes, size_t last)
{
	size_t count = 0;

	for (size_t node = last; node != 0; node = nodes[node - 1].before)
		count++;
	if (!ARRAY_RESERVE(&self->events, count))
		return false;
	self->events.count = count;
	for (size_t node = last; node != 0; node = nodes[node - 1].before)
		self->events.at[--count] =
		    (struct rx_event){ nodes[node - 1].at, nodes[node - 1].mark / 2,
			               nodes[node - 1].mark % 2 };
	return true;
}

static inline struct span
tags_of(const struct field_binding *binding, const union tag_register *registers)
{
	return (struct span){ registers[binding->open.tag].at, registers[binding->close.tag].at };
}

/* Where several set groups have one name, gives its field the group that closed last. */
static void
resolve_shared_names(struct match_captures *self, const struct subject *subject,
                     const struct parsed_pattern *pattern, const union tag_register *registers)
{
	for (const struct rx_event *event = self->events.at;
	     event < self->events.at + self->events.count; event++) {
		for (size_t i = 0; event->closes && i < pattern->binding_count; i++) {
			const struct field_binding *binding = &pattern->bindings[i];

			if (binding->group == event->group &&
			    registers[binding->close.tag].at != NULL)
				self->spans[binding->field] =
				    binding_span(binding, subject, tags_of(binding, registers));
		}
	}
}

bool
captures_read(struct match_captures *self, const struct match_context *context,
              const union tag_register *registers)
{
	const struct rx *rx = self->rx;
	const struct subject *subject = &context->subject;

	self->match.pattern = registers[REG_PATTERN].number;
	assert(self->match.pattern < rx->count);

	const struct parsed_pattern *pattern = &rx->patterns[self->match.pattern];
	const struct field_binding *end = pattern->bindings + pattern->binding_count;

	for (const struct field_binding *binding = pattern->bindings; binding < end; binding++)
		binding_apply(binding, subject, tags_of(binding, registers), self->spans);
	if (!rx->tags.history)
		return true;
	if (!list_events(self, context->history.at, registers[REG_HISTORY].number))
		return false;
	if (pattern->needs_history)
		resolve_shared_names(self, subject, pattern, registers);
	return true;
}

bool
captures_list_history(struct match_captures *self, size_t field)
{
	const struct rx *rx = self->rx;
	struct span last = { NULL, NULL }; /* the last capture, until the field opens again */

	assert(field < rx->fields.count);
	self->history.count = 0;
	if (field == 0)
		return ARRAY_PUSH(&self->history, self->spans[0]);
	for (size_t i = 0; i < self->events.count; i++) {
		const struct rx_event *event = &self->events.at[i];
		struct span span = { self->opened[event->group], event->at };

		if (!rx_is_group(&rx->patterns[self->match.pattern].parsed, event->group,
		                 rx->fields.at[field].group))
			continue;
		if (!event->closes) {
			self->opened[event->group] = event->at;
			last = (struct span){ NULL, NULL };
			continue;
		}
		/* Two groups of one name, one just inside the other, make one capture. */
		if ((span.start != last.start || span.end != last.end) &&
		    !ARRAY_PUSH(&self->history, span))
			return false;
		last = span;
	}
	return true;
}

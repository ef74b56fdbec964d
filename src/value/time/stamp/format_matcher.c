#include "value/time/stamp/format_matcher.h"

#include <assert.h>

void
format_matcher_free(struct format_matcher *self)
{
	rx_matcher_free(self->matcher);
	rx_free(self->rx);
	buffer_free(&self->subject);
}

/* The patterns are our own and need no backtracking, so only memory can fail. */
static bool
succeeded(enum rx_status status)
{
	if (status == RX_NO_MEMORY)
		out_of_memory();
	assert(status == RX_OK || status == RX_NONE);
	return status == RX_OK;
}

static void
compile(struct format_matcher *self)
{
	struct rx_options options = { .bytes = true, .terminator = '\n', .one_subject = true };
	struct rx_pattern pattern = { self->pattern, strlen(self->pattern) };
	struct error error;
	size_t whole;

	succeeded(rx_parse(&self->rx, &pattern, 1, &options, &error));
	succeeded(rx_track(self->rx, (struct rx_group){ 0 }, RX_LAST_CAPTURE, &whole));
	for (size_t part = 0; part < STAMP_PARTS; part++) {
		const char *name = stamp_part_names[part];

		if (name == NULL ||
		    !succeeded(rx_track(self->rx, (struct rx_group){ 0, name, strlen(name) },
		                        RX_LAST_CAPTURE, &self->fields[part])))
			self->fields[part] = 0;
	}
	succeeded(rx_compile(self->rx, &error));
	self->matcher = must(rx_matcher_new(self->rx));
}

/* Copies the text, and puts after it the line end that the engine needs. */
static const char *
copy_subject(struct format_matcher *self, const char *start, size_t length)
{
	self->subject.length = 0;
	buffer_add(&self->subject, start, length);
	buffer_add_byte(&self->subject, '\n');
	return self->subject.data;
}

static void
read_layout(struct stamp_layout *layout, const struct format_matcher *self,
            const struct span *spans)
{
	*layout = (struct stamp_layout){ .length = (size_t)(spans->end - spans->start),
		                         .languages = MONTHS_IN_ANY_LANGUAGE };
	for (size_t part = 0; part < STAMP_PARTS; part++) {
		struct span span = spans[self->fields[part]];

		if (self->fields[part] != 0 && span.start != NULL)
			layout->parts[part] =
			    (struct stamp_place){ (uint32_t)(span.start - spans->start),
				                  (uint32_t)(span.end - span.start) };
	}
}

bool
format_matcher_search(struct format_matcher *self, struct span given, struct stamp_context *context,
                      struct stamp_match *match)
{
	if (self->pattern == NULL)
		return false;
	if (self->matcher == NULL)
		compile(self);

	size_t length = span_length(given);
	const char *subject = *given.end == '\n' || *given.end == '\r'
	                          ? given.start
	                          : copy_subject(self, given.start, length);
	struct text text = { subject, subject + length, '\n', CR_IS_TEXT };

	rx_start(self->matcher, &text);
	while (succeeded(rx_next(self->matcher))) {
		const struct span *spans = rx_match(self->matcher)->spans;

		match->start = given.start + (spans->start - subject);
		read_layout(&match->layout, self, spans);
		if (stamp_decode(&match->stamp, match->start, &match->layout, context) ==
		    STAMP_READ)
			return true;
	}
	return false;
}

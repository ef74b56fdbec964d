#include "parse/pattern.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/digits.h"

enum { LEAST_LENT = 32 }; /* so many matches make a batch where they are, without a copy */

struct pattern_parser {
	struct parser parser;
	struct arena texts;
	bool has_histories; /* some field needs all its captures */

	/* For a log format */
	struct rx_options options;
	struct rx_pattern pattern, shorter;
};

struct pattern_cache {
	struct parser_cache cache;
	bool has_subject; /* the matcher has a text or a record that it has not finished */
};

static struct rx_group
group_called(struct span name)
{
	struct rx_group group = { 0 };

	if (!field_is_number(name, &group.number))
		group = (struct rx_group){ .name = name.start, .name_length = span_length(name) };
	return group;
}

bool
parser_field_repeats(const struct parser *parser, struct span name)
{
	return parser->format == NULL && rx_group_repeats(parser->rx, group_called(name));
}

bool
parser_field_is_number(const struct parser *parser, struct span name)
{
	if (parser->format == NULL)
		return rx_group_is_number(parser->rx, group_called(name));
	return parser->rx != NULL &&
	       (span_is(name, "status") || span_is(name, "bytes") || span_is(name, "pid"));
}

/* Binding */

/* Has the rx track the fields. False if it lacks one. */
static bool
track_fields(struct pattern_parser *self, struct rx *rx, struct schema *schema)
{
	self->parser.slot_count = 1;
	for (size_t column = 0; column < schema->fields.count; column++) {
		struct field *field = &schema->fields.at[column];

		if (column_is_fact(column) || !field->is_used)
			continue;
		if (!engine_accepts(rx_track(
		        rx, group_called(span_of_string(field->name)),
		        field->needs_history ? RX_EVERY_CAPTURE : RX_LAST_CAPTURE, &field->slot)))
			return false;
		self->has_histories |= field->needs_history;
		self->parser.slot_count = MAX(self->parser.slot_count, field->slot + 1);
	}
	return true;
}

/* Changes to the shorter pattern, if that has every field in use. */
static bool
bind_shorter(struct pattern_parser *self, struct schema *schema)
{
	struct rx *rx = NULL;
	struct error error;
	bool is_enough = self->shorter.text != NULL &&
	                 engine_accepts(rx_parse(&rx, &self->shorter, 1, &self->options, &error)) &&
	                 track_fields(self, rx, schema);

	rx_free(is_enough ? self->parser.rx : rx);
	if (is_enough)
		self->parser.rx = rx;
	return is_enough;
}

static enum rx_status
bind(struct parser *parser, struct schema *schema, struct error *error)
{
	struct pattern_parser *self = (struct pattern_parser *)parser;
	bool has_all = bind_shorter(self, schema) || track_fields(self, parser->rx, schema);

	assert(has_all);
	(void)has_all;
	if (schema->needs_tree)
		rx_track_tree(parser->rx);
	return rx_compile(parser->rx, error);
}

static void
release(struct parser *parser)
{
	arena_free(&((struct pattern_parser *)parser)->texts);
}

/* Scanning */

static void
start(struct parser_cache *cache)
{
	struct pattern_cache *self = (struct pattern_cache *)cache;

	self->has_subject = !parser_reads_list(cache);
	if (self->has_subject)
		rx_start(cache->matcher, &cache->rest.text);
}

/* False if the text is not read from a list of records or lines, or that has no more. */
static bool
start_next_record(struct parser_cache *cache)
{
	struct line record;

	if (!parser_reads_list(cache) || !parser_next_line(cache, &record))
		return false;

	struct text text = text_of_line(cache->rest.text, record, cache->parser->by_records);

	rx_start(cache->matcher, &text);
	return true;
}

static struct line
line_at_hand(struct parser_cache *cache)
{
	return parser_reads_list(cache) ? cache->rest.records[-1] : rx_line(cache->matcher);
}

static void
keep_captures(struct parser_cache *cache, size_t slot)
{
	struct batch *batch = &cache->batch;
	const struct schema *schema = batch->schema;
	const struct span *captures = NULL;
	size_t count = 0;

	for (size_t column = 0; column < schema->fields.count && captures == NULL; column++)
		if (schema->fields.at[column].needs_history &&
		    schema->fields.at[column].slot == slot)
			engine_check(rx_captures(cache->matcher, slot, &captures, &count));
	ARRAY_MAKE_ROOM(&batch->captures, batch->captures.count + count + 1);
	for (size_t i = 0; i < count; i++)
		batch->captures.at[batch->captures.count++] = captures[i];
	ARRAY_ADD(&batch->capture_ends, batch->captures.count);
}

static void
keep_events(struct parser_cache *cache)
{
	struct batch *batch = &cache->batch;
	size_t count;
	const struct rx_event *events = rx_events(cache->matcher, &count);

	ARRAY_MAKE_ROOM(&batch->events, batch->events.count + count + 1);
	for (size_t i = 0; i < count; i++)
		batch->events.at[batch->events.count++] = events[i];
	ARRAY_ADD(&batch->event_ends, batch->events.count);
}

/* Keeps what the engine tells only of the match at hand, which is the batch's last row. */
static void
keep_details(struct pattern_cache *self)
{
	struct parser_cache *cache = &self->cache;
	struct batch *batch = &cache->batch;

	if (((const struct pattern_parser *)cache->parser)->has_histories)
		for (size_t slot = 0; slot < batch->stride; slot++)
			keep_captures(cache, slot);
	if (batch->schema->needs_tree)
		keep_events(cache);
	if (parser_reads_list(cache) || cache->rest.first_only) {
		batch->lines[batch->count - 1] = line_at_hand(cache);
		batch->has_lines = true;
	}
	if (cache->rest.first_only)
		rx_skip_line(cache->matcher);
}

static enum rx_status
scan(struct parser_cache *cache, size_t most)
{
	struct pattern_cache *self = (struct pattern_cache *)cache;
	struct batch *batch = &cache->batch;
	bool one_by_one = ((const struct pattern_parser *)cache->parser)->has_histories ||
	                  batch->schema->needs_tree || parser_reads_list(cache) ||
	                  cache->rest.first_only;

	while (batch->count < most) {
		struct rx_matches found;
		enum rx_status status =
		    self->has_subject
		        ? rx_next_matches(cache->matcher, one_by_one ? 1 : most - batch->count,
		                          &found)
		        : RX_NONE;

		if (status == RX_NONE && (self->has_subject = start_next_record(cache)))
			continue;
		if (status == RX_GAVE_UP)
			batch->given_up = line_at_hand(cache);
		if (status != RX_OK)
			return status;
		assert(found.stride == batch->stride);
		if (batch->count == 0 && found.count >= LEAST_LENT) {
			batch->spans = found.spans;
			batch->count = found.count;
			break;
		}
		for (size_t i = 0; i < found.count * found.stride; i++)
			batch->room[batch->count * batch->stride + i] = found.spans[i];
		batch->patterns[batch->count] = (uint32_t)found.pattern;
		batch->count += found.count;
		if (one_by_one)
			keep_details(self);
	}
	return RX_OK;
}

static const char *
furthest(struct parser_cache *cache, struct line line)
{
	const char *stop = line.start;

	if (start_next_record(cache))
		line.next = line.end;
	return engine_accepts(rx_furthest(cache->matcher, line, &stop)) ? stop : line.start;
}

/* Making one */

static struct pattern_parser *
allocate(const char *format, bool by_records)
{
	static const struct parser_type type = {
		.cache_size = sizeof(struct pattern_cache),
		.bind = bind,
		.scan = scan,
		.furthest = furthest,
		.release = release,
		.start = start,
	};
	struct pattern_parser *self = must(calloc(1, sizeof *self));

	self->parser = (struct parser){ .type = &type, .format = format, .by_records = by_records };
	return self;
}

static void
add_copy_of_name(struct pattern_parser *self, const char *name)
{
	parser_add_name(&self->parser, must(arena_copy(&self->texts, name, strlen(name))));
}

/* The named groups; without names, 1, 2, ...; without groups, 0. */
static void
name_groups(struct pattern_parser *self)
{
	const struct rx *rx = self->parser.rx;
	size_t count = rx_group_count(rx);

	for (size_t i = 0; rx_name(rx, i) != NULL; i++)
		add_copy_of_name(self, rx_name(rx, i));
	for (size_t group = MIN(count, 1); rx_name(rx, 0) == NULL && group <= count; group++) {
		char number[DECIMAL_LONGEST + 1];

		snprintf(number, sizeof number, "%zu", group);
		add_copy_of_name(self, number);
	}
}

struct parser *
pattern_parser_new(struct rx *rx, bool by_records)
{
	struct pattern_parser *self = allocate(NULL, by_records);

	self->parser.rx = rx;
	name_groups(self);
	return &self->parser;
}

struct parser *
pattern_parser_for_format(const char *format, const struct line_pattern *pattern,
                          const struct rx_options *options, struct error *error)
{
	struct pattern_parser *self = allocate(format, options->one_subject);
	size_t length = strlen(pattern->text);
	struct rx *rx;

	self->options = *options;
	self->parser.before_status = pattern->before_status;
	self->pattern =
	    (struct rx_pattern){ must(arena_copy(&self->texts, pattern->text, length)), length };
	if (pattern->shorter != NULL)
		self->shorter = (struct rx_pattern){ pattern->shorter, strlen(pattern->shorter) };
	if (!engine_accepts(rx_parse(&rx, &self->pattern, 1, options, error))) {
		error->pattern = error->offset = NOWHERE; /* the user has not seen the pattern */
		parser_free(&self->parser);
		return NULL;
	}
	self->parser.rx = rx;
	if (pattern->names == NULL)
		name_groups(self);
	for (size_t i = 0; pattern->names != NULL && pattern->names[i] != NULL; i++)
		parser_add_name(&self->parser, pattern->names[i]);
	return &self->parser;
}

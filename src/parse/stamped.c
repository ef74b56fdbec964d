#include "parse/stamped.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "parse/level/header.h"

enum { SLOT_LINE, SLOT_TIME, SLOT_LEVEL, SLOT_MESSAGE, SLOT_COUNT };

static const char *const names[SLOT_COUNT] = { "0", "time", "level", "message" };

struct stamped_parser {
	struct parser parser;
	const struct time_format *time_format;
	bool uses_level;
};

struct stamped_cache {
	struct parser_cache cache;
	struct stamp_reader *stamps;
};

static const struct stamped_parser *
parser_of(const struct stamped_cache *self)
{
	return (const struct stamped_parser *)self->cache.parser;
}

static enum rx_status
bind(struct parser *parser, struct schema *schema, struct error *error)
{
	(void)error;
	parser->slot_count = SLOT_COUNT;
	for (size_t column = COLUMN_FIRST_NAMED; column < schema->fields.count; column++) {
		struct field *field = &schema->fields.at[column];

		for (size_t slot = 0; slot < SLOT_COUNT; slot++)
			if (strcmp(field->name, names[slot]) == 0)
				field->slot = slot;
		((struct stamped_parser *)parser)->uses_level |= field->slot == SLOT_LEVEL;
	}
	return RX_OK;
}

static void
init_cache(struct parser_cache *cache)
{
	struct stamped_cache *self = (struct stamped_cache *)cache;

	self->stamps = stamp_reader_new(parser_of(self)->time_format);
}

static void
release_cache(struct parser_cache *cache)
{
	stamp_reader_free(((struct stamped_cache *)cache)->stamps);
}

static const char *
start_of_stamp(struct line line)
{
	const char *at = utf8_skip_lead(line.start, line.end);

	return at + (at < line.end && *at == '[');
}

/* Finds the time and the message, if the line starts with a stamp. */
static bool
split_line(struct stamped_cache *self, struct line line, struct span *time, struct span *message)
{
	const char *at = start_of_stamp(line);
	bool bracketed = at > line.start && at[-1] == '[';

	*time = (struct span){ at, stamp_skip(self->stamps, at, line.end) };
	/* The bracket may be part of the time format. */
	if (time->end == NULL && bracketed && parser_of(self)->time_format != NULL) {
		*time = (struct span){ at - 1, stamp_skip(self->stamps, at - 1, line.end) };
		bracketed = false;
	}
	if (time->end == NULL)
		return false;
	at = time->end + (bracketed && time->end < line.end && *time->end == ']');
	while (at < line.end && (*at == ' ' || *at == '\t'))
		at++;
	*message = (struct span){ at, line.end };
	return true;
}

static enum rx_status
scan(struct parser_cache *cache, size_t most)
{
	struct stamped_cache *self = (struct stamped_cache *)cache;
	struct batch *batch = &cache->batch;

	while (batch->count < most) {
		struct span time, message;
		struct line line;

		if (!parser_next_line(cache, &line))
			return RX_NONE;
		if (!split_line(self, line, &time, &message))
			continue;

		struct span *spans = batch_add_line(batch, line);

		spans[SLOT_LINE].start = utf8_skip_bom(line.start, line.end);
		spans[SLOT_TIME] = time;
		spans[SLOT_LEVEL] = parser_of(self)->uses_level ? header_find_level(message)
		                                                : (struct span){ NULL, NULL };
		spans[SLOT_MESSAGE] = message;
	}
	return RX_OK;
}

static const char *
furthest(struct parser_cache *cache, struct line line)
{
	(void)cache;
	return start_of_stamp(line);
}

static void
list(const struct parser *parser, const struct batch *batch, size_t row, struct key_list *entries)
{
	(void)parser;
	key_list_reset(entries, 0);
	for (size_t slot = SLOT_TIME; slot < SLOT_COUNT; slot++) {
		struct span value = batch->spans[row * batch->stride + slot];
		struct value_detail detail = { value.start != NULL ? TYPE_STRING : TYPE_NULL,
			                       value };

		key_list_add(entries,
		             &(struct key_entry){ span_of_string(names[slot]), value, detail });
	}
}

struct parser *
stamped_parser_new(bool by_records, const struct time_format *time_format)
{
	static const struct parser_type type = {
		.cache_size = sizeof(struct stamped_cache),
		.bind = bind,
		.scan = scan,
		.furthest = furthest,
		.init_cache = init_cache,
		.release_cache = release_cache,
		.list = list,
	};
	struct stamped_parser *self = must(malloc(sizeof *self));

	*self = (struct stamped_parser){
		.parser = { .type = &type, .format = "app", .by_records = by_records },
		.time_format = time_format,
	};
	for (size_t slot = SLOT_TIME; slot < SLOT_COUNT; slot++)
		parser_add_name(&self->parser, names[slot]);
	return &self->parser;
}

#include "parse/keyed.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "parse/json/json.h"
#include "parse/logfmt.h"

struct keyed_parser {
	struct parser parser;
	enum key_syntax syntax;
	struct keyset keys;
};

struct keyed_cache {
	struct parser_cache cache;
	struct key_values values;
	struct json_parser *json; /* NULL for logfmt */
	struct key_fault fault;   /* of the last line that did not fit */

	bool has_new_shape[BATCH_ROWS]; /* by row: whether no earlier JSON line had just its keys */
	struct key_list entries;
};

static const struct keyed_parser *
parser_of(const struct keyed_cache *self)
{
	return (const struct keyed_parser *)self->cache.parser;
}

static enum rx_status
bind(struct parser *parser, struct schema *schema, struct error *error)
{
	struct keyed_parser *self = (struct keyed_parser *)parser;

	(void)error;
	parser->slot_count = 1;
	for (size_t column = COLUMN_FIRST_NAMED; column < schema->fields.count; column++) {
		struct field *field = &schema->fields.at[column];

		field->slot = parser->slot_count++;
		keyset_add(&self->keys, field->name, strlen(field->name), field->slot);
	}
	return RX_OK;
}

static void
release(struct parser *parser)
{
	keyset_free(&((struct keyed_parser *)parser)->keys);
}

static void
init_cache(struct parser_cache *cache)
{
	struct keyed_cache *self = (struct keyed_cache *)cache;

	self->values.keys = &parser_of(self)->keys;
	if (parser_of(self)->syntax == KEYS_OF_JSON)
		self->json = json_parser_new(&self->values);
}

static void
release_cache(struct parser_cache *cache)
{
	struct keyed_cache *self = (struct keyed_cache *)cache;

	json_parser_free(self->json);
	buffer_free(&self->values.unescaped);
	key_list_free(&self->entries);
}

/* Has the next line's values go to the row that the batch would add next. */
static inline void
aim_at_next_row(struct keyed_cache *self)
{
	struct batch *batch = &self->cache.batch;

	self->values.spans = &batch->room[batch->count * batch->stride];
	self->values.details = &batch->details[batch->count * batch->stride];
}

static inline bool
parse_line(struct keyed_cache *self, struct line line)
{
	return self->json != NULL ? json_parse(self->json, line.start, line.end)
	                          : logfmt_parse(&self->values, line.start, line.end, &self->fault);
}

/* Takes the next line, and tells whether it fits. False at the end. */
static inline bool
parse_next_line(struct keyed_cache *self, struct line *line, bool *fits)
{
	struct text *rest = &self->cache.rest.text;

	if (self->json == NULL || parser_reads_list(&self->cache)) {
		if (!parser_next_line(&self->cache, line))
			return false;
		*fits = parse_line(self, *line);
		return true;
	}
	if (rest->begin == rest->end)
		return false;
	*fits = json_parse_line(self->json, rest, rest->begin, line); /* it finds the end too */
	rest->begin = line->next;
	return true;
}

static enum rx_status
scan(struct parser_cache *cache, size_t most)
{
	struct keyed_cache *self = (struct keyed_cache *)cache;
	struct batch *batch = &cache->batch;

	key_values_reset(&self->values, cache->rest.text.end);
	while (batch->count < most) {
		struct line line;
		bool fits;

		aim_at_next_row(self);
		if (!parse_next_line(self, &line, &fits))
			return RX_NONE;
		if (!fits) {
			if (self->json != NULL && json_fault(self->json).reason == json_too_deep)
				notes_offer_limit(batch->notes,
				                  (struct limit_met){ json_too_deep, line.start });
			continue;
		}
		self->has_new_shape[batch->count] = self->values.is_new_shape;
		batch_add_line(batch, line)->start = utf8_skip_bom(line.start, line.end);
	}
	return RX_OK;
}

static const char *
furthest(struct parser_cache *cache, struct line line)
{
	struct keyed_cache *self = (struct keyed_cache *)cache;

	batch_clear(&cache->batch);
	key_values_reset(&self->values, line.end);
	aim_at_next_row(self);
	if (parse_line(self, line)) {
		if (self->json != NULL) /* its names have not been offered */
			json_forget_shapes(self->json);
		return line.end;
	}
	return line.start + (self->json != NULL ? json_fault(self->json) : self->fault).offset;
}

static void
list(const struct parser *parser, const struct batch *batch, size_t row, struct key_list *entries)
{
	bool is_json = ((const struct keyed_parser *)parser)->syntax == KEYS_OF_JSON;

	(is_json ? json_list : logfmt_list)(entries, batch->lines[row].start,
	                                    batch->lines[row].end);
}

/*
 * A JSON line of a known shape has just the keys of an earlier one, and is passed over. The shapes
 * known at first may be from another file, so they are forgotten.
 */
static void
offer_names(struct parser_cache *cache, bool is_first_time_in_file)
{
	struct keyed_cache *self = (struct keyed_cache *)cache;
	const struct batch *batch = &cache->batch;

	for (size_t row = 0; row < batch->count; row++) {
		struct line line = batch->lines[row];

		if (self->json != NULL) {
			if (is_first_time_in_file || self->has_new_shape[row])
				json_visit_names(line.start, line.end, absent_fields_offer,
				                 &cache->absent);
			continue;
		}
		logfmt_list(&self->entries, line.start, line.end);
		for (size_t i = 0; i < self->entries.entries.count; i++) {
			struct span key = self->entries.entries.at[i].key;

			absent_fields_offer(&cache->absent, key.start, span_length(key));
		}
	}
	if (self->json != NULL && is_first_time_in_file)
		json_forget_shapes(self->json);
}

struct parser *
keyed_parser_new(enum key_syntax syntax, bool by_records)
{
	static const struct parser_type type = {
		.cache_size = sizeof(struct keyed_cache),
		.bind = bind,
		.scan = scan,
		.furthest = furthest,
		.release = release,
		.init_cache = init_cache,
		.release_cache = release_cache,
		.list = list,
		.offer_names = offer_names,
	};
	struct keyed_parser *self = must(calloc(1, sizeof *self));

	self->parser = (struct parser){ .type = &type,
		                        .format = syntax == KEYS_OF_JSON ? "json" : "logfmt",
		                        .has_keys = true,
		                        .by_records = by_records };
	self->syntax = syntax;
	return &self->parser;
}

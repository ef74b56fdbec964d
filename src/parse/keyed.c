#include "parse/keyed.h"

#include <stdlib.h>

#include "base/lines.h"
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

	uint8_t verdicts[BATCH_ROWS]; /* by row: each an enum json_verdict */
	bool has_offered_names;       /* of the last batch */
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

/* Puts up to `most` of the next lines after the batch's rows, and returns how many there are. */
static size_t
take_lines(struct parser_cache *cache, size_t most)
{
	struct batch *batch = &cache->batch;
	struct line *lines = &batch->lines[batch->count];
	size_t count = 0;

	static_assert((int)BATCH_ROWS <= LINES_AT_ONCE, "a batch's lines can be taken at once");
	if (!parser_reads_list(cache))
		return lines_take(&cache->rest.text, lines, most);
	while (count < most && parser_next_line(cache, &lines[count]))
		count++;
	return count;
}

static void
move_row(struct keyed_cache *self, size_t to, size_t from)
{
	struct batch *batch = &self->cache.batch;
	size_t stride = batch->stride;

	self->verdicts[to] = self->verdicts[from];
	batch->lines[to] = batch->lines[from];
	for (size_t slot = 0; slot < stride; slot++) {
		batch->room[to * stride + slot] = batch->room[from * stride + slot];
		batch->details[to * stride + slot] = batch->details[from * stride + slot];
	}
}

/* Parses the lines that take_lines has put after the rows, and makes rows of those that fit. */
static void
add_json_rows(struct keyed_cache *self, size_t count)
{
	struct batch *batch = &self->cache.batch;
	const size_t first = batch->count, end = first + count, stride = batch->stride;
	const struct line *lines = batch->lines;
	struct span *matches = batch->room;
	size_t kept = first;

	for (size_t row = first; row < end; row++)
		matches[row * stride] = (struct span){ lines[row].start, lines[row].end };
	aim_at_next_row(self);
	json_parse(self->json, &matches[first * stride], stride, count, &self->verdicts[first]);
	for (size_t row = first; row < end; row++) {
		if (self->verdicts[row] == JSON_TOO_DEEP)
			notes_offer_limit(batch->notes,
			                  (struct limit_met){ json_too_deep, lines[row].start });
		if (self->verdicts[row] < JSON_NEW_NAMES)
			continue;
		if (*lines[row].start != '{')
			matches[row * stride].start =
			    utf8_skip_bom(lines[row].start, lines[row].end);
		if (kept != row)
			move_row(self, kept, row);
		kept++;
	}
	batch->count = kept;
	batch->has_lines = true;
}

static void
add_logfmt_rows(struct keyed_cache *self, size_t count)
{
	struct batch *batch = &self->cache.batch;

	for (const struct line *line = &batch->lines[batch->count]; count > 0; count--, line++) {
		struct key_fault fault;

		aim_at_next_row(self);
		if (logfmt_parse(&self->values, line->start, line->end, &fault))
			batch_add_line(batch, *line)->start = utf8_skip_bom(line->start, line->end);
	}
}

static enum rx_status
scan(struct parser_cache *cache, size_t most)
{
	struct keyed_cache *self = (struct keyed_cache *)cache;
	struct batch *batch = &cache->batch;

	key_values_reset(&self->values, (size_t)(batch->text.end - batch->text.begin));
	if (self->json != NULL)
		json_watch_names(self->json, self->has_offered_names);
	self->has_offered_names = false;
	while (batch->count < most) {
		size_t count = take_lines(cache, most - batch->count);

		if (count == 0)
			return RX_NONE;
		(self->json != NULL ? add_json_rows : add_logfmt_rows)(self, count);
	}
	return RX_OK;
}

static const char *
furthest(struct parser_cache *cache, struct line line)
{
	struct keyed_cache *self = (struct keyed_cache *)cache;
	struct key_fault fault;

	batch_clear(&cache->batch);
	if (self->json != NULL)
		return line.start +
		       json_fault(self->json, (struct span){ line.start, line.end }).offset;
	key_values_reset(&self->values, (size_t)(line.end - line.start));
	aim_at_next_row(self);
	if (logfmt_parse(&self->values, line.start, line.end, &fault))
		return line.end;
	return line.start + fault.offset;
}

static void
list(const struct parser *parser, const struct batch *batch, size_t row, struct key_list *entries)
{
	bool is_json = ((const struct keyed_parser *)parser)->syntax == KEYS_OF_JSON;

	(is_json ? json_list : logfmt_list)(entries, batch->lines[row].start,
	                                    batch->lines[row].end);
}

/*
 * A JSON line whose names are all known is passed over. The names known at first may be from
 * another file, so they are forgotten.
 */
static void
offer_names(struct parser_cache *cache, bool is_first_time_in_file)
{
	struct keyed_cache *self = (struct keyed_cache *)cache;
	const struct batch *batch = &cache->batch;

	for (size_t row = 0; row < batch->count; row++) {
		struct line line = batch->lines[row];

		if (self->json != NULL) {
			if (is_first_time_in_file || self->verdicts[row] == JSON_NEW_NAMES)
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
	self->has_offered_names = true;
	if (self->json != NULL && is_first_time_in_file)
		json_forget_names(self->json);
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

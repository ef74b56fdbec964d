#include "parse/parser.h"

#include <err.h>
#include <stdlib.h>

#include "base/nearest.h"

enum rx_status
engine_check(enum rx_status status)
{
	if (status == RX_NO_MEMORY)
		out_of_memory();
	if (status == RX_REFUSED)
		errx(2, "the chosen engine cannot do this job");
	return status;
}

bool
engine_accepts(enum rx_status status)
{
	if (status == RX_NO_MEMORY)
		out_of_memory();
	return status == RX_OK;
}

void
parser_free(struct parser *parser)
{
	if (parser == NULL)
		return;
	rx_free(parser->rx);
	if (parser->type->release != NULL)
		parser->type->release(parser);
	free(parser->names.at);
	free(parser);
}

/* Names */

void
parser_add_name(struct parser *parser, const char *name)
{
	ARRAY_ADD(&parser->names, name);
}

/* Under keys, such names are kept for facts. */
static bool
is_reserved(struct span name)
{
	return name.start == name.end || *name.start == '.';
}

bool
parser_has(const struct parser *parser, struct span name)
{
	size_t number;

	if (field_is_fact(name) || span_is(name, "0"))
		return true;
	if (parser->has_keys)
		return !is_reserved(name);
	if (parser->format == NULL && field_is_number(name, &number))
		return number <= rx_group_count(parser->rx);
	for (size_t i = 0; i < parser->names.count; i++)
		if (span_is(name, parser->names.at[i]))
			return true;
	return false;
}

bool
parser_check(const struct parser *parser, struct span name, struct error *error)
{
	if (parser_has(parser, name))
		return true;
	if (parser->has_keys || (name.start < name.end && *name.start == '.'))
		return field_refuse_as_fact(name, error);

	struct nearest nearest = nearest_to(name.start, span_length(name));
	size_t number;

	for (size_t i = 0; i < parser->names.count; i++)
		if (!field_is_number(span_of_string(parser->names.at[i]), &number))
			nearest_offer(&nearest, parser->names.at[i], strlen(parser->names.at[i]));
	if (parser->format != NULL)
		return refuse_at(error, NOWHERE, "the format %s has no field named '%.*s'%s",
		                 parser->format, field_shown(name), name.start,
		                 nearest_advice(&nearest));
	return refuse_at(error, NOWHERE,
	                 field_is_number(name, &number) ? "no pattern has a group %.*s%s"
	                                                : "no pattern has a group named '%.*s'%s",
	                 field_shown(name), name.start, nearest_advice(&nearest));
}

bool
parser_bind(struct parser *parser, struct schema *schema, struct error *error)
{
	for (size_t column = COLUMN_FIRST_NAMED; column < schema->fields.count; column++) {
		assert(parser_has(parser, span_of_string(schema->fields.at[column].name)));
		schema_use(schema, COLUMN_MATCH);
	}
	if (engine_accepts(parser->type->bind(parser, schema, error)))
		return true;
	if (parser->format != NULL) /* the user has not seen its pattern */
		error->pattern = error->offset = NOWHERE;
	return false;
}

/* Scanning */

struct parser_cache *
parser_cache_new(const struct parser *parser, const struct schema *schema)
{
	struct parser_cache *cache = must(calloc(1, parser->type->cache_size));

	assert(parser->slot_count > 0); /* it is bound */
	cache->parser = parser;
	batch_init(&cache->batch, schema, parser->slot_count, parser->has_keys);
	if (parser->rx != NULL)
		cache->matcher = must(rx_matcher_new(parser->rx));
	if (parser->type->init_cache != NULL)
		parser->type->init_cache(cache);
	return cache;
}

void
parser_cache_free(struct parser_cache *cache)
{
	if (cache == NULL)
		return;
	if (cache->parser->type->release_cache != NULL)
		cache->parser->type->release_cache(cache);
	rx_matcher_free(cache->matcher);
	absent_fields_free(&cache->absent);
	notes_free(&cache->unwanted_notes);
	batch_free(&cache->batch);
	free(cache);
}

void
parser_start(struct parser_cache *cache, const struct parser_input *input)
{
	cache->rest = *input;
	batch_start(&cache->batch, &input->text);
	cache->batch.notes = input->notes != NULL ? input->notes : &cache->unwanted_notes;
	if (cache->parser->type->start != NULL)
		cache->parser->type->start(cache);
}

void
parser_start_line(struct parser_cache *cache, const struct text *text, struct line line,
                  bool first_only)
{
	cache->one_record = line;
	parser_start(cache, &(struct parser_input){ .text = text_of_line(*text, line, false),
	                                            .records = &cache->one_record,
	                                            .records_end = &cache->one_record + 1,
	                                            .first_only = first_only });
}

static void
note_absent_fields(struct parser_cache *cache)
{
	const struct parser_type *type = cache->parser->type;
	struct absent_fields *absent = &cache->absent;

	if (absent_fields_update(absent, &cache->batch, cache->rest.file) &&
	    type->offer_names != NULL) {
		type->offer_names(cache, !absent->has_had_offers);
		absent->has_had_offers = true;
	}
	absent_fields_note(absent, cache->rest.notes);
}

struct batch *
parser_scan(struct parser_cache *cache, size_t most)
{
	struct batch *batch = &cache->batch;

	assert(most > 0 && most <= BATCH_ROWS);
	batch_clear(batch);

	enum rx_status status = cache->parser->type->scan(cache, most);

	if (status != RX_OK)
		batch->is_last = engine_check(status) == RX_NONE;
	assert(batch->count < most || (batch->count == most && status == RX_OK));
	assert((batch->given_up.start != NULL) == (status == RX_GAVE_UP));
	batch_select_all(batch);
	if (cache->parser->format != NULL && cache->rest.notes != NULL && batch->count > 0)
		note_absent_fields(cache);
	return batch;
}

void
parser_skip_line(struct parser_cache *cache)
{
	const struct batch *batch = &cache->batch;

	assert(batch->count > 0);
	if (cache->matcher != NULL && !batch->is_last && batch->given_up.start == NULL)
		rx_skip_line(cache->matcher);
}

const char *
parser_furthest(struct parser_cache *cache, const struct text *text, struct line line)
{
	parser_start_line(cache, text, line, false);
	return cache->parser->type->furthest(cache, line);
}

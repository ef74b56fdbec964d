/* fields.h: a pattern with every kind of group, for the targets that read fields of its matches. */
#ifndef FUZZ_FIELDS_H
#define FUZZ_FIELDS_H

#include "parse/pattern.h"

struct fuzzed_fields {
	struct parser *parser;
	struct schema schema;
	struct parser_cache *cache; /* NULL until it is started */
	struct buffer text;
};

static inline void
fields_open(struct fuzzed_fields *fields)
{
	static const char text[] = "(?<k>[^ ,=]+)(?:=(?:(?<v>[^ ,]*),)*([^ ]+)?)?";
	static const struct rx_pattern pattern = { text, sizeof text - 1 };
	struct error error;
	struct rx *rx;
	enum rx_status status =
	    rx_parse(&rx, &pattern, 1, &(struct rx_options){ .terminator = '\n' }, &error);

	assert(status == RX_OK);
	*fields = (struct fuzzed_fields){ .parser = pattern_parser_new(rx, false) };
	schema_init(&fields->schema);
	schema_use(&fields->schema, COLUMN_MATCH);
}

/* Binds the parser, and starts it on a copy of the bytes. False if it lacks a field. */
static inline bool
fields_start(struct fuzzed_fields *fields, const uint8_t *data, size_t size)
{
	struct buffer *text = &fields->text;
	struct error error;

	for (size_t i = COLUMN_FIRST_NAMED; i < fields->schema.fields.count; i++)
		if (!parser_check(fields->parser, span_of_string(fields->schema.fields.at[i].name),
		                  &error))
			return false;

	bool is_bound = parser_bind(fields->parser, &fields->schema, &error);

	assert(is_bound);
	fields->cache = parser_cache_new(fields->parser, &fields->schema);
	buffer_add(text, data, size);
	buffer_add_string(text, "\nk=1,,\xE9,-2.5e3 k\n");
	parser_start(fields->cache,
	             &(struct parser_input){
	                 .text = { text->data, text->data + text->length, '\n', CR_IS_TEXT } });
	fields->cache->batch.file_name = "f\"\xFF";
	fields->cache->batch.stamps = stamp_reader_new(NULL);
	return true;
}

/* The next batch, with the columns that stages would add. */
static inline struct batch *
fields_scan(struct fuzzed_fields *fields)
{
	struct batch *batch = parser_scan(fields->cache, 7);

	for (size_t row = 0; row < batch->count; row++) {
		batch->line_numbers[row] = row + 1;
		batch_set_time(batch, row,
		               row % 2 == 0 ? &(struct timestamp){ .clock = 86400 } : NULL);
	}
	return batch;
}

static inline void
fields_close(struct fuzzed_fields *fields)
{
	if (fields->cache != NULL)
		stamp_reader_free(fields->cache->batch.stamps);
	parser_cache_free(fields->cache);
	parser_free(fields->parser);
	schema_free(&fields->schema);
	buffer_free(&fields->text);
}

#endif

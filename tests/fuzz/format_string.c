/* format_string.c: the input is a log format, then a NUL, then lines to read with it. */
#include <assert.h>
#include <stdlib.h>

#include "formats/registry.h"
#include "formats/server/string.h"

enum { LONGEST_INPUT = 600 };

static const struct rx_options options = { .terminator = '\n' };

/* A match must be a whole line. */
static void
read_lines(struct parser *parser, const struct text *text)
{
	struct schema schema;
	struct error error;

	schema_init(&schema);
	for (size_t i = 0; i < parser->names.count; i++)
		schema_add(&schema, span_of_string(parser->names.at[i]), (struct mention){ 0 });

	bool is_bound = parser_bind(parser, &schema, &error);

	assert(is_bound);

	struct parser_cache *cache = parser_cache_new(parser, &schema);
	struct batch *batch;

	parser_start(cache, &(struct parser_input){ .text = *text });
	do {
		batch = parser_scan(cache, BATCH_ROWS);
		for (size_t row = 0; row < batch->count; row++) {
			struct line line = batch_lines(batch)[row];
			struct span whole = batch_match(batch, row);

			assert(whole.start == line.start ||
			       whole.start == utf8_skip_bom(line.start, line.end));
			assert(whole.end == line.end);
		}
	} while (!batch->is_last);
	parser_cache_free(cache);
	schema_free(&schema);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct buffer copy = { 0 };
	struct error error;

	if (size > LONGEST_INPUT)
		return 0;
	buffer_add(&copy, data, size);
	buffer_add(&copy, "\0\n", 2);

	const char *format = copy.data;
	struct text text = { strchr(format, '\0') + 1, copy.data + copy.length, '\n', CR_IS_TEXT };
	char *pattern = format_string_to_pattern(format, &error);

	assert(pattern != NULL || (error.offset <= strlen(format) && error.message[0] != '\0'));

	struct parser *parser = log_format_parser_new(format, &options, NULL, &error);

	assert(parser != NULL ||
	       pattern == NULL); /* the engine takes every pattern that we write */
	if (parser != NULL)
		read_lines(parser, &text);
	parser_free(parser);
	free(pattern);
	buffer_free(&copy);
	return 0;
}

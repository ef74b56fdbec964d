/* format_string.c: the input is a log format, then a NUL, then lines to read with it. */
#include <assert.h>
#include <stdlib.h>

#include "batch/schema.h"
#include "formats/registry.h"
#include "formats/server/string.h"

enum { LONGEST_INPUT = 600 };

static const struct rx_options options = { .terminator = '\n' };

/* A match must be a whole line. */
static void
read_lines(struct field_source *source, const struct text *text)
{
	struct error error;
	const char *name;

	field_of_source(source, "0", RX_LAST_CAPTURE);
	for (size_t i = 0; (name = field_source_column(source, i)) != NULL; i++)
		field_of_source(source, name, RX_LAST_CAPTURE);

	enum rx_status status = field_source_compile(source, &error);

	assert(status == RX_OK);

	struct field_reader *reader = field_reader_new(source);

	field_reader_start(reader, text);
	while (field_reader_next(reader) == RX_OK) {
		struct line line = field_reader_line(reader);
		struct span whole = reader->match->spans[0];

		assert(whole.start == line.start ||
		       whole.start == key_skip_bom(line.start, line.end));
		assert(whole.end == line.end);
	}
	field_reader_free(reader);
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

	struct field_source *source = log_format_source_new(format, &options, NULL, &error);

	assert(source != NULL ||
	       pattern == NULL); /* the engine takes every pattern that we write */
	if (source != NULL)
		read_lines(source, &text);
	field_source_free(source);
	free(pattern);
	buffer_free(&copy);
	return 0;
}

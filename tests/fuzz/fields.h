/* fields.h: a pattern with every kind of group, for the targets that read fields of its matches. */
#ifndef FUZZ_FIELDS_H
#define FUZZ_FIELDS_H

#include <assert.h>

#include "base/buffer.h"
#include "batch/schema.h"
#include "parse/pattern.h"

static inline struct field_source *
parse_fields(void)
{
	static const char text[] = "(?<k>[^ ,=]+)(?:=(?:(?<v>[^ ,]*),)*([^ ]+)?)?";
	static const struct rx_pattern pattern = { text, sizeof text - 1 };
	struct error error;
	struct rx *rx;
	enum rx_status status =
	    rx_parse(&rx, &pattern, 1, &(struct rx_options){ .terminator = '\n' }, &error);

	assert(status == RX_OK);

	struct field_source *source = groups_source_new(rx);

	field_of_source(source, "0", RX_LAST_CAPTURE);
	return source;
}

/* Compiles the source, and starts a reader on a copy of the bytes, which it leaves in `copy`. */
static inline struct match
match_fields(struct field_source *source, const uint8_t *data, size_t size, struct buffer *copy)
{
	struct error error;
	enum rx_status status = field_source_compile(source, &error);

	assert(status == RX_OK);

	struct field_reader *reader = field_reader_new(source);

	buffer_add(copy, data, size);
	buffer_add_string(copy, "\nk=1,,\xE9,-2.5e3 k\n");
	field_reader_start(
	    reader, &(struct text){ copy->data, copy->data + copy->length, '\n', CR_IS_TEXT });
	return (struct match){ reader, reader->match, .file = "f\"\xFF" };
}

#endif

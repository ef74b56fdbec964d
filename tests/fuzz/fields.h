/* fields.h: a pattern with every kind of group, for the targets that read fields of its matches. */
#ifndef FUZZ_FIELDS_H
#define FUZZ_FIELDS_H

#include <assert.h>

#include "base/buffer.h"
#include "regex/regex.h"

static inline struct rx *
parse_fields(void)
{
	static const char text[] = "(?<k>[^ ,=]+)(?:=(?:(?<v>[^ ,]*),)*([^ ]+)?)?";
	static const struct rx_pattern pattern = { text, sizeof text - 1 };
	struct rx_error error;
	struct rx *rx;
	enum rx_status status =
	    rx_parse(&rx, &pattern, 1, &(struct rx_options){ .terminator = '\n' }, &error);

	assert(status == RX_OK);
	return rx;
}

/* Compiles the rx, and starts a matcher on a copy of the bytes, which it leaves in `copy`. */
static inline struct rx_matcher *
match_fields(struct rx *rx, const uint8_t *data, size_t size, struct buffer *copy)
{
	struct rx_error error;
	enum rx_status status = rx_compile(rx, &error);

	assert(status == RX_OK);

	struct rx_matcher *matcher = must(rx_matcher_new(rx));

	buffer_add(copy, data, size);
	buffer_add_string(copy, "\nk=1,,\xE9,-2.5e3 k\n");
	rx_start(matcher,
	         &(struct text){ copy->data, copy->data + copy->length, '\n', CR_IS_TEXT });
	return matcher;
}

#endif

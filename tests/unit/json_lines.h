/* json_lines.h: what the tests of the JSON parser share. */
#ifndef TESTS_JSON_LINES_H
#define TESTS_JSON_LINES_H

#include "json_oracle.h"

static inline enum json_verdict
parse_one(struct json_parser *parser, struct span line)
{
	uint8_t verdict;

	json_parse(parser, &line, 1, 1, &verdict);
	return verdict;
}

static inline void
add_repeated(struct buffer *out, const char *text, size_t count)
{
	while (count-- > 0)
		buffer_add_string(out, text);
}

/* A parser that only judges lines. One may be in use at a time. */
static inline struct json_parser *
parser_without_keys(void)
{
	static struct keyset keys;
	static struct span no_span;
	static struct value_detail no_detail;
	static struct key_values values;

	values = (struct key_values){ &keys, &no_span, &no_detail, .text_size = 0 };
	return json_parser_new(&values);
}

#endif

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

#endif

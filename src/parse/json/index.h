/*
 * index.h: finds where the strings of some lines end, before any of them is parsed.
 *
 * This is the first stage of Langdale and Lemire's "Parsing Gigabytes of JSON per Second" (2019),
 * cut down to strings, which are most of a log. The index has a bit for each byte of a line, which
 * is set at the *stops*: the bytes that a string cannot go on past.
 *
 *	{"a":"say \"hi\"","b":"\x"}
 *	 ^ ^ ^          ^ ^ ^ ^^ ^ ^
 *
 * Those are the quotes that are not escaped, the control characters, the backslashes that start no
 * valid escape, and the end of the line. So a string is valid if the first stop in it is a quote,
 * and that stop is found without a loop or a branch, whatever the string's length and its escapes.
 *
 * Unlike the paper's index, this one does not know which bytes are inside strings. Each line is
 * therefore on its own: a damaged one cannot spoil the next, and the text between is ignored.
 */
#ifndef PARSE_JSON_INDEX_H
#define PARSE_JSON_INDEX_H

#include <stdint.h>

#include "base/span.h"

enum {
	JSON_WORD = 64,
	JSON_INDEX_LINES = 256,

	/* No line of an index ends further than this from the first one's start. */
	JSON_INDEX_REACH = 256 << 10,
	JSON_INDEX_WORDS = JSON_INDEX_REACH / JSON_WORD + 2, /* with the end, and one for a carry */
};

/* Places in an index are offsets from `text`. */
struct json_index {
	const char *text; /* the start of the first line */
	size_t count;
	uint32_t starts[JSON_INDEX_LINES], ends[JSON_INDEX_LINES];
	bool has_escapes; /* if false, no line has a backslash */

	/* By word of JSON_WORD offsets: a bit for each, and the first stop in the later words. */
	uint64_t stops[JSON_INDEX_WORDS];
	uint32_t later_stops[JSON_INDEX_WORDS];
};

/* Some lines of an index. */
struct json_lines {
	uint8_t *numbers;
	size_t count;
};

#endif

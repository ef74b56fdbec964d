/* compact.h: the state of json_compact and json_write_row, and the rare work of compact_loop.h. */
#ifndef PARSE_JSON_COMPACT_H
#define PARSE_JSON_COMPACT_H

#include "base/buffer.h"

struct json_compactor {
	struct buffer *out;
	const char *pending, *end; /* the text that has not been copied yet */
	const char *checked;       /* how far json_respell_in_string has come */
	bool converted;            /* a stray byte has been converted to UTF-8 */

	/* For json_write_row */
	bool refuses_underscores;
	const char *respelled; /* where the last change to a string ends; at first, the start */

	/* The depth is 1 among a row's own members. json_compact starts too deep to come to 1. */
	ptrdiff_t depth;
};

/* Puts in quotes the NaN, Infinity or -Infinity whose capital is at `at`. */
void json_respell_word(struct json_compactor *, const char *at);

/*
 * Deals with the escape, or the byte past ASCII, at `at`, unless an earlier call has done so.
 * Returns how far the string has been dealt with, which is past `at`.
 */
const char *json_respell_in_string(struct json_compactor *, const char *at);

#endif

/*
 * names.h: tells which of the walker's lines have a dotted name that no earlier line had.
 *
 * While a wanted key is absent, the names of all other keys are compared with it, in case it is
 * mistyped (absent.h). Spelling out the names of every line would take three times as long as the
 * parsing. So the walker looks up a hash of each name here, and only lines with a new one are
 * spelled.
 */
#ifndef PARSE_JSON_NAMES_H
#define PARSE_JSON_NAMES_H

#include "parse/json/index.h"

enum { JSON_NAME_BUCKETS = 1024 };

/* Zeroed, it is empty and ready. */
struct json_names {
	uint64_t buckets[JSON_NAME_BUCKETS][2]; /* each keeps the last two hashes that came to it */

	/* By line */
	bool has_new[JSON_INDEX_LINES];
	uint64_t hashes[JSON_INDEX_LINES][32]; /* by depth: of the name that was last read there */
};

/* Takes a line's next key, and sets `has_new` if its name is new. Its own keys are at depth 1. */
void json_names_note(struct json_names *, size_t line, size_t depth, struct span key);

/* Has every name count as new again. */
void json_names_forget(struct json_names *);

#endif

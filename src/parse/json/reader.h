/*
 * reader.h: a pull parser, which needs no index. It checks a value while it hands out its parts in
 * order, and finds the place of a fault. Its only stack is a bit for each open array or object.
 */
#ifndef PARSE_JSON_READER_H
#define PARSE_JSON_READER_H

#include "parse/keys.h"

enum json_event {
	JSON_VALUE,  /* a whole value was read */
	JSON_OPEN,   /* an array or an object starts; its parts come next */
	JSON_CLOSE,  /* the innermost open one has ended */
	JSON_FAILED, /* `at` is the first byte that cannot be right */
};

struct json_reader {
	const char *at, *end;
	size_t depth; /* how many arrays and objects are open */
	bool needs_comma;

	/* After JSON_VALUE and JSON_OPEN: */
	struct span key;   /* inside an object only; between its quotes */
	struct span value; /* as written; after JSON_OPEN just the bracket */
	bool key_escaped;
	bool escaped; /* some string value so far has had an escape */

	uint64_t is_object[JSON_DEEPEST / 64 + 1]; /* by depth, from 0 */
};

/* Gets ready to read the value that [start, end) starts with. */
void json_reader_start(struct json_reader *, const char *start, const char *end);

/* The next event. The value has ended when the depth is 0 after one. */
enum json_event json_read(struct json_reader *);

/* After JSON_OPEN: reads to the matching close, as if all had been one JSON_VALUE, or fails. */
enum json_event json_read_rest(struct json_reader *);

/* As json_read, but an array is read to its end, as one JSON_VALUE. */
enum json_event json_read_past_arrays(struct json_reader *);

/* The last key with its escapes undone, into `scratch` if it has any. */
struct span json_reader_key(const struct json_reader *, struct buffer *scratch);

#endif

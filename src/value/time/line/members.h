/*
 * members.h: walks over the keys and values of a line, just closely enough to find its time. It
 * checks nothing, so a line that is cut short or has a prefix still gives what it has. The parsers
 * of --parse are in src/parse. TEXT_PADDING follows the text.
 */
#ifndef VALUE_TIME_LINE_MEMBERS_H
#define VALUE_TIME_LINE_MEMBERS_H

#include "base/span.h"

struct member_walk {
	const char *start, *at, *end;
	bool is_json;
	int depth;          /* how many objects and arrays are open */
	struct span parent; /* the key of the object that was opened last, until it closes */
	int parent_depth;
};

struct walked_member {
	struct span key, value; /* without their quotes, and with their escapes */
	int depth;              /* 0 at the top */
	bool is_open; /* the value had no quotes, so it may really go on past a blank or a comma */
};

/*
 * Starts at the first JSON object or key=value pair whose { or = is before `limit`. False if there
 * is none. The walk's `start` is then at the { or the key.
 */
bool member_walk_start(struct member_walk *, struct span line, const char *limit);

/* The next member whose value is neither an object nor an array. False at the end. */
bool member_walk_next(struct member_walk *, struct walked_member *);

/*
 * Whether a key that ends as "time" or "timestamp" does may be in the text, which follows a byte.
 */
bool members_may_hold_time(struct span text, bool is_json);

/*
 * The key of a value that lies in the line, if it takes no walk to see that the value is whole and
 * at the top: nothing is nested before it in JSON, and nothing is quoted before it among pairs.
 * Otherwise the span is unset.
 */
struct span members_plain_key(struct span line, struct span value);

#endif

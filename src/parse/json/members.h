/*
 * members.h: finds the wanted keys of one line with the reader alone. It is the judge of the lines
 * that the faster ways do not accept, and the only one that can undo a repeated key.
 */
#ifndef PARSE_JSON_MEMBERS_H
#define PARSE_JSON_MEMBERS_H

#include "parse/keys.h"

/* A key of the line that is wanted, or under which a wanted one may be nested. */
struct json_member {
	const struct key_node *node;
	size_t depth;      /* 1 for the line's own keys */
	struct span value; /* as written */
};

/* Zeroed, it is ready. */
struct json_members {
	ARRAY(struct json_member) list; /* in the line's order, less those that were replaced */
	struct buffer key;              /* a key with its escapes undone */
};

/* Lists the members of the line if it fits, and else tells why it does not. */
struct key_fault json_members_find(struct json_members *, const struct key_node *root,
                                   struct span line);

void json_members_free(struct json_members *);

#endif

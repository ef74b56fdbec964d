/*
 * header.h: the level that a line states itself, whatever its format.
 *
 *	2025-03-01 12:00:00 [main] WARN  shop.Cart - no error so far
 *	\________________header________/
 *
 * The header is read from the left, token by token. It ends where prose begins: at a word such as
 * "the", or after a few plain words. A level word before that point counts, and the more clearly it
 * is marked, by capitals or brackets, the more plain words may precede it. Pairs and a JSON object
 * in the header are searched for a level key. docs/levels.md has the rules, with examples.
 *
 * All text must have TEXT_PADDING readable bytes after it.
 */
#ifndef PARSE_LEVEL_HEADER_H
#define PARSE_LEVEL_HEADER_H

#include "value/level/level.h"

enum line_role {
	ROLE_CONTINUES, /* it belongs to the entry above */
	ROLE_EXCEPTION, /* "Error: ...", which belongs to the entry above if that has a stamp */
	ROLE_STARTS,    /* it starts an entry */
	ROLE_STAMPED,   /* it starts an entry, with a stamp */
};

struct line_level {
	enum level level;
	enum line_role role;
};

/* Reads a line or record, given without its line end. */
struct line_level header_read(struct span line);

/* For a line that states no level: the value of its first level key, if it has one. */
struct span header_unreadable_level(struct span line);

/*
 * The level's word or letter in what follows a line's stamp; unset if there is none. This is the
 * field of the format `app`. Failing all else it takes the word in "shop error lost", as 1.1 did.
 */
struct span header_find_level(struct span message);

#endif

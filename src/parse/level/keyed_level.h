/* keyed_level.h: the level among the keys of a line, be they JSON's or those of pairs. */
#ifndef PARSE_LEVEL_KEYED_LEVEL_H
#define PARSE_LEVEL_KEYED_LEVEL_H

#include "value/level/level.h"

/* The best level so far. Zeroed, there is none. */
struct keyed_level {
	enum level level;
	struct span text; /* without a level, the first value under a level key; or unset */
	const struct level_key *key;
};

/* Keeps the value if it is a level, and its key is as good as the last. The key may be NULL. */
void keyed_level_offer(struct keyed_level *, const struct level_key *, struct span value);

/*
 * Offers the members of the JSON object that the text starts with, as far as it is well formed.
 * Returns the string under "log", with its escapes, which is where Docker keeps a program's line.
 */
struct span keyed_level_offer_json(struct keyed_level *, struct span text);

#endif

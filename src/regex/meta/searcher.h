/*
 * searcher.h: all that one thread needs to run a compiled rx on a text. An rx_matcher has one, and
 * a rule set has one for each rule in use. It must not move once it is set up.
 */
#ifndef REGEX_META_SEARCHER_H
#define REGEX_META_SEARCHER_H

#include "regex/meta/captures.h"

struct searcher {
	struct regex_search *search;
	struct match_captures captures; /* the last match, and the rx */
	void *furthest_cache; /* searcher_furthest's own, so that the search is not disturbed */
	struct match_context context;
};

/* Sets up a zeroed searcher. False if memory is short; it must be freed even then. */
bool searcher_init(struct searcher *, const struct rx *);
void searcher_free(struct searcher *);

/* Turns to a new text. Returns whether search_list can serve that text. */
bool searcher_start(struct searcher *, const struct text *);

/*
 * Sets *stop to the furthest that any partial match comes in the line, or to NULL if the engine
 * cannot tell. False if memory is short.
 */
bool searcher_furthest(struct searcher *, struct line, const char **stop);

#endif

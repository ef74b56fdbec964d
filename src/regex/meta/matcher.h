/* matcher.h: what an rx_matcher holds. */
#ifndef REGEX_META_MATCHER_H
#define REGEX_META_MATCHER_H

#include "regex/meta/bom.h"
#include "regex/meta/searcher.h"

typedef enum rx_status next_function(struct rx_matcher *);

struct rx_matcher {
	next_function *next;         /* what rx_next calls for the current text */
	next_function *next_in_text; /* what searches the text, or its copy without BOMs */
	/* What searches by attempts, where no engine lists the matches. */
	next_function *next_by_search;
	next_function *search_by_many; /* the same if search_many can stand in for it; else NULL */

	const struct rx *rx;

	const char *from;     /* where the next search starts */
	const char *last_end; /* where the last match ended */
	const char *inside;   /* a position in the line of the last match */
	struct line line;     /* the last line asked for; its start is NULL until that is needed */

	struct bom_cutter boms;
	struct searcher core;
	struct match_list list;
};

#endif

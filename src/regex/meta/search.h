/* search.h: finds the next match of a TNFA in a text, with whichever engine is best by now. */
#ifndef REGEX_META_SEARCH_H
#define REGEX_META_SEARCH_H

#include "regex/automata/eager.h"
#include "regex/exec/attempt.h"

/* What a search needs of a compiled pattern. */
struct regex_program {
	struct tnfa nfa;
	const struct hir *tree;
	const struct rx_options *options;
	enum rx_engine engine;
	struct eager_dfa whole; /* if `engine` is one with registers */
	struct regex_program
	    *anchored; /* the same from a line's start only, or NULL: see search.c */
};

/* NULL if memory is short. */
struct regex_search *search_new(const struct regex_program *, struct match_context *);
void search_free(struct regex_search *);

/* To be called when the context gets a new text. */
void search_start(struct regex_search *);

/* From attempt->from to the text's end. OUTCOME_LINE_END if there is no further match. */
enum attempt_outcome search_next(struct regex_search *, struct attempt *);

enum rx_engine search_engine_used(const struct regex_search *);

#endif

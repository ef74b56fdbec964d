/* search.h: finds the next match of a TNFA in a text, with whichever engine is best by now. */
#ifndef REGEX_MATCH_SEARCH_H
#define REGEX_MATCH_SEARCH_H

#include "regex/automata/whole.h"
#include "regex/match/attempt.h"

/* What a search needs of a compiled pattern. */
struct program {
	struct tnfa nfa;
	const struct node *tree;
	const struct rx_options *options;
	enum rx_engine engine;
	struct whole_dfa whole;   /* if `engine` is one with registers */
	struct program *anchored; /* the same from a line's start only, or NULL: see search.c */
};

/* NULL if memory is short. */
struct search *search_new(const struct program *, struct scene *);
void search_free(struct search *);

/* To be called when the scene gets a new text. */
void search_start(struct search *);

/* From attempt->from to the text's end. OUTCOME_LINE_END if there is no further match. */
enum outcome search_next(struct search *, struct attempt *);

enum rx_engine search_engine_used(const struct search *);

#endif

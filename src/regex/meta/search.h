/*
 * search.h: finds the next match in a text, by a series of attempts. It decides where each is made,
 * and the tiers decide which engine makes it.
 *
 * The anchored variant
 *
 * A pattern for a whole line seldom has a ^. Until it has matched, each word of the line may start
 * another match, and those multiply the automaton's states. But a match at the line's start is the
 * leftmost. So a copy of the pattern with a ^ is tried first, for as long as it mostly succeeds.
 *
 * That leaves the rest of the line to search, or all of it if the variant fails. But such a pattern
 * has a *skeleton*, the literal bytes that every match holds in order, and most of those texts lack
 * it.
 */
#ifndef REGEX_META_SEARCH_H
#define REGEX_META_SEARCH_H

#include "regex/exec/columns/program.h"
#include "regex/meta/tiers.h"

/* A strategy, with the programs that it needs. Threads share it. */
struct search_plan {
	struct regex_strategy strategy;
	struct tiers_plan main, anchored;
	struct search_plan *line_filter; /* or NULL */
	void *lister_shared;

	/*
	 * The pattern's bindings, if a match is nothing but their spans: there is one pattern, no
	 * history and no \K. Otherwise NULL.
	 */
	const struct field_binding *bindings;
	size_t binding_count, field_count;
};

void search_plan_free(struct search_plan *);

/* Whether the plan allows steps in columns. Tells what they are made from, and their first rows. */
bool search_plan_columns(const struct search_plan *, struct column_pattern *, enum row_kind *first);

/* NULL if memory is short. */
struct regex_search *search_new(const struct search_plan *, struct match_context *);
void search_free(struct regex_search *);

/* To be called when the context gets a new text. Returns whether search_list can serve it. */
bool search_start(struct regex_search *);

/* Searches from attempt->from to the text's end. OUTCOME_LINE_END if there is no further match. */
enum attempt_outcome search_next(struct regex_search *, struct attempt *);

/*
 * As search_next, but only up to `end`, where a line starts, and with no prefilter. This is for the
 * lines that a lister declines.
 */
enum attempt_outcome search_next_before(struct regex_search *, struct attempt *, const char *end);

/* See `list` in engine.h. */
void search_list(struct regex_search *, struct match_list *);

/* The prefilter that is in use, or NULL. */
const struct prefilter *search_prefilter(const struct regex_search *);

/* The plan whose automaton reads the whole text: the line filter's, if there is one. */
static inline const struct search_plan *
search_plan_in_front(const struct search_plan *plan)
{
	return plan->line_filter != NULL ? plan->line_filter : plan;
}

#endif

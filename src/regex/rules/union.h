/*
 * union.h: decides for each text whether a small set's *union*, the one automaton of all its
 * patterns, searches it in place of the rules.
 *
 * Selecting rules reads every byte, and is slow for each line that has a match. The union is
 * quicker in two cases: where its prefilter skips most of the text, and where most of the text is
 * in lines that match. So the work of both is estimated from the last stretch of input. A union
 * that proves to have too many states is given up for good.
 */
#ifndef REGEX_RULES_UNION_H
#define REGEX_RULES_UNION_H

#include "regex/rules/pool.h"

/* One for each thread. Zero it, and set the context. */
struct rule_union {
	const struct match_context *context;
	bool is_in_use; /* for the current text, on which the pool is then started */

	/* The current stretch: where it began among all texts, and what it has had so far. */
	size_t since, matches, work;
	/* About the nanoseconds that a KiB took by the union, and would take by the rules. */
	size_t union_cost, rules_cost;
	/* The finder's work for a KiB when it last ran, and all of it before the stretch. */
	size_t finder_cost, finder_work;
};

/*
 * To be called for each new text, with all the work that the position finder has done so far. If
 * memory is short the union is not used.
 */
void rule_union_start(struct rule_union *, struct rule_pool *, size_t finder_work);

/* To be called after each search by the union, before the pool's steps are zeroed. */
void rule_union_note_search(struct rule_union *, struct rule_pool *);

#endif

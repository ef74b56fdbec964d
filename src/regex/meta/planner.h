/*
 * planner.h: the one place where engines are chosen. It looks at the pattern, never at the input,
 * so --explain prints the very decision that a run follows.
 */
#ifndef REGEX_META_PLANNER_H
#define REGEX_META_PLANNER_H

#include "regex/exec/engine.h"

/*
 * The engine for rule sets is in rules/search.c. It stands above the planner, which it asks in turn
 * about each rule. What it shares is a struct rule_set.
 */
extern const struct regex_engine rules_engine;

/* What the decision depends on. */
struct pattern_traits {
	const struct rx_options *options;
	enum rx_engine forced;
	size_t pattern_count;
	bool is_rule; /* the pattern is one rule of a set, which will tell it where to look */

	/* If the patterns only spell strings: how many strings, and their total length. */
	size_t string_count, string_bytes;

	/*
	 * Set once the patterns are parsed: how many rules they would make (see rules/set.h). If
	 * that is several, also how many leaves their trees have, and how many copies of a class
	 * their long counted repeats stand for.
	 */
	size_t rule_count, leaves, repeated;
	bool wants_groups; /* more is wanted of a match than its span */

	/* The other members are zero until the patterns are being compiled into one automaton. */
	const struct hir *hir;
	bool needs_backtracking;
	bool wants_spans;    /* the matches are wanted, and not just their lines */
	size_t plain_fields; /* the number of fields, if each is the last capture of one group */
};

struct regex_strategy {
	/* An attempt goes to each in turn, until one does not decline it. NULL ends the list. */
	const struct regex_engine *tiers[RX_MOST_TIERS + 1];

	/*
	 * An engine that lists matches many at a time, and leaves to the tiers only those that it
	 * declines; or NULL.
	 */
	const struct regex_engine *lister;

	bool prefilter;   /* may skip to the literals that every match holds */
	bool line_filter; /* the tiers see only the lines in which a regular superset matches */
	bool anchored_variant; /* tries each line's start on its own first: see search.h */
	bool columns;          /* may put steps in columns first: see adaptive_columns.h */

	const char *reason; /* for --explain */
};

/*
 * If the traits have no HIR, the result has tiers only if their engine needs no HIR. If they have
 * one, the tiers are empty only if the forced engine cannot do the job.
 */
struct regex_strategy planner_choose(const struct pattern_traits *);

/* The engine that --explain and --stats name. */
static inline const struct regex_engine *
strategy_engine(const struct regex_strategy *strategy)
{
	return strategy->lister != NULL ? strategy->lister : strategy->tiers[0];
}

#endif

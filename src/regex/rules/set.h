/*
 * set.h: many patterns, each on an automaton of its own.
 *
 * One automaton for hundreds of patterns with counted repeats has more states than any cache holds.
 * But a line can match few of them. So each line passes three ever closer looks:
 *
 *	1. filter/index.h	which rules' required literals it has
 *	2. filter/positions.h	where the matches of each of those start
 *	3. the rule's own automaton	the end and the groups of the match that starts first
 *
 * A *rule* is a pattern, or a branch of one that is a huge alternation (split.h). Its
 *automaton is an rx like any other, compiled when a line first needs it. Rules that require no
 *literal stand behind *gates*: an automaton for many of them, which tells whether any matches in
 *the line.
 */
#ifndef REGEX_RULES_SET_H
#define REGEX_RULES_SET_H

#include <stdatomic.h>

#include "regex/meta/compiled.h"
#include "regex/rules/filter/index.h"
#include "regex/rules/filter/program.h"

#define NO_RULE UINT32_MAX

/* A match is handed over in registers: \K's place, then the start and the end of each field. */
enum { REG_RULE_KEEP = FIRST_TAG, REG_RULE_FIELDS };

/* What is compiled as one automaton: a rule, a gate, a whole alternation, or all the patterns. */
struct rule {
	const struct parse_result *parsed;
	uint32_t count;   /* of those */
	uint32_t pattern; /* the number of the first */
	uint32_t whole;   /* the alternation that has to settle this branch's ties, or NO_RULE */
	uint32_t
	    length; /* of every match in characters, if its start tells all that is wanted; or 0 */
	bool is_gate;
	bool backtracks; /* or may */
	struct position_program program;
	_Atomic(struct rx *) compiled; /* or NULL; any thread may be the first to set it */
};

struct rule_gate {
	uint32_t rule;
	uint32_t first, end; /* its members, in `gated` */
};

struct rule_set {
	const struct rx *rx;
	struct arena arena;
	ARRAY(struct rule) rules; /* the first `count` are rules proper, in the patterns' order */
	uint32_t count;
	uint32_t all; /* the one of all patterns; NO_RULE if that is past the limit of positions */

	struct rule_index *index;
	struct position_code code;
	rule_numbers gated, ungated; /* those without a literal */
	ARRAY(struct rule_gate) gates;

	bool may_backtrack, notices_boms, has_keep;
	atomic_size_t *searches; /* how many share the budget for caches */
};

/* Fills in the traits that tell whether the patterns are better off as a rule set. */
void rule_set_measure(const struct rx *, struct pattern_traits *);

/* The rx has its fields, and must outlive the set. RX_REFUSED: a rule has too many positions. */
enum rx_status rule_set_new(struct rule_set **, const struct rx *);
void rule_set_free(struct rule_set *);

/* A rule's automaton, which is compiled now if need be. Only `all` can be RX_REFUSED. */
enum rx_status rule_set_automaton(const struct rule_set *, uint32_t rule, const struct rx **);

#endif

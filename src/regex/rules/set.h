/*
 * set.h: many patterns, each on an automaton of its own.
 *
 * One automaton for hundreds of patterns with counted repeats has more states than any cache holds.
 * But a line can match few of them. So each line passes three ever closer looks:
 *
 *	1. gate/gate.h	which rules may match in it, by a rough DFA; or, where that does not pay,
 *	   filter/index.h	which rules' required literals it has
 *	2. filter/positions.h	where the matches of each of those start
 *	3. the rule's own automaton	the end and the groups of the match that starts first
 *
 * A *rule* is a pattern, or a branch of one that is a huge alternation (split.h). Its automaton is
 * an rx like any other, compiled when a line first needs it. A small set may leave some texts to
 * one automaton after all: see union.h.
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

/* What is compiled as one automaton: a rule, a whole alternation, or all the patterns. */
struct rule {
	const struct parse_result *parsed;
	uint32_t count;   /* how many patterns `parsed` has */
	uint32_t pattern; /* the number of the first of them */
	/* The rule of the whole alternation, if it must settle ties of branches; or NO_RULE. */
	uint32_t whole;
	/* The characters in every match, if a match's start tells all that is wanted; or 0. */
	uint32_t length;

	bool is_anchored;
	bool backtracks; /* the rule needs backtracking, or has conditionals that may */
	struct position_program program;
	/* NULL until needed; any thread may be the first to set it. */
	_Atomic(struct rx *) compiled;
};

struct rule_set {
	const struct rx *rx;
	struct arena arena;
	ARRAY(struct rule) rules; /* the first `count` are rules proper, in the patterns' order */
	uint32_t count;
	/* The rule that holds all patterns; NO_RULE if they have too many positions. */
	uint32_t all;

	struct rule_index *index;
	struct position_code code;
	rule_numbers numbers;         /* of all rules proper */
	rule_numbers without_literal; /* of those that the index never finds */

	uint64_t positions; /* of all rules together */
	bool may_backtrack, notices_boms, has_keep;
	atomic_size_t *searches; /* how many pools share the budget for caches */
};

/* Fills in the traits that tell whether the patterns are better off as a rule set. */
void rule_set_measure(const struct rx *, struct pattern_traits *);

/* The rx, with its fields tracked, must outlive the set. RX_REFUSED: a rule is too large. */
enum rx_status rule_set_new(struct rule_set **, const struct rx *);
void rule_set_free(void *set);

/* A rule's automaton, which is compiled now if need be. Only `all` can be RX_REFUSED. */
enum rx_status rule_set_automaton(const struct rule_set *, uint32_t rule, const struct rx **);

#endif

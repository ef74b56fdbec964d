/*
 * select.h: finds a line's *candidates*: the rules that may match in it, each with the next
 * place where it may start.
 */
#ifndef REGEX_RULES_SELECT_H
#define REGEX_RULES_SELECT_H

#include "regex/rules/filter/positions.h"
#include "regex/rules/gate/gate.h"
#include "regex/rules/union.h"

#define ANYWHERE SIZE_MAX

struct rule_candidate {
	uint32_t rule;
	size_t starts;     /* from position_finder_run, or ANYWHERE */
	const char *start; /* no match of the rule starts before this; NULL if it has none left */
	const char *end;   /* the end of the match from `start`, once that is found; else NULL */
};

/* The engine's cache. */
struct rule_search {
	const struct rule_set *set;
	struct rule_gate gate;        /* for all rules */
	struct rule_finder *literals; /* for the lines that `gate` does not cover */
	struct rule_gate side_gate;   /* for the rules without a literal, in those lines */
	struct position_finder *positions;
	struct rule_pool pool;

	struct line line; /* the current line; its start is NULL before a text's first */
	struct flat_line flat;
	bool has_positions; /* `positions` is on this line */
	rule_numbers selected;
	ARRAY(struct rule_candidate) candidates;
	size_t waste; /* bytes of matches that were thrown away: see "Linear time" in search.c */

	struct rule_union all; /* while it searches, it needs only `pool` of the above */
	union tag_register *registers;
};

static inline bool
wants_spans(const struct rule_search *self)
{
	return self->set->rx->fields.count > 0;
}

static inline size_t
line_size(const struct rule_search *self)
{
	return (size_t)(self->line.end - self->line.start);
}

/* Turns to the line that starts at a place. It has no candidates yet. */
void rule_enter_line(struct rule_search *, const struct subject *, const char *start);

/*
 * Turns to the line that holds `from`, or to a later one if no rule can match before that. Lists
 * its candidates, and returns RX_NONE. If only the line is wanted, and it is already known to
 * match, returns RX_OK instead.
 */
enum rx_status rule_select_line(struct rule_search *, const struct subject *, const char *from);

#endif

/*
 * pool.h: one thread's matchers for the rules of a set. Each is made when first needed, and
 * the largest are dropped again whenever all threads' caches together would outgrow a budget.
 */
#ifndef REGEX_RULES_POOL_H
#define REGEX_RULES_POOL_H

#include "regex/meta/searcher.h"
#include "regex/rules/set.h"

/*
 * A rule's cache may grow by FREE_GROWTH bytes, and by one more for every STEPS_PER_GROWTH bytes
 * that its automaton reads.
 */
enum { FREE_GROWTH = 2 << 20, STEPS_PER_GROWTH = 4 };

struct rule_matcher {
	const char *kept;            /* the place of \K in the last match, or NULL */
	const char *stop;            /* a place in the line of the last match */
	uint64_t text_number;        /* the pool's text_number when this matcher was last started */
	size_t fixed_memory, memory; /* bytes without its caches, and with them */
	struct searcher core;
};

/* What is known of a rule's automaton, even while it has no matcher. */
struct rule_usage {
	struct rule_matcher *matcher; /* or NULL */
	/* Its first engine is the backtracker, which is slow unless told where the match starts. */
	bool lacks_dfa;
	/*
	 * Bytes of cache growth, less one for every STEPS_PER_GROWTH bytes read. Above FREE_GROWTH
	 * the DFA is thrashing.
	 */
	ptrdiff_t excess;
	/* The time that skipping the position finder would have saved: see select.c. */
	ptrdiff_t saving;
};

struct rule_pool {
	const struct rule_set *set;
	struct rule_usage *rules;
	rule_numbers live; /* the rules that have a matcher */
	size_t memory;     /* bytes that all those matchers take */
	size_t steps;      /* bytes that they have read since the caller last zeroed this */
	size_t attempts;   /* likewise, the attempts that they have made */
	struct text text;
	uint64_t text_number;
};

/* False if memory is short. The pool must be freed even then. */
bool rule_pool_init(struct rule_pool *, const struct rule_set *);
void rule_pool_free(struct rule_pool *);

/*
 * Turns to a new text, and drops matchers if they are over budget. Until the next call, only
 * rule_pool_drop drops any.
 */
void rule_pool_start(struct rule_pool *, const struct text *);
void rule_pool_drop(struct rule_pool *, uint32_t rule);

/* Makes the rule's matcher if it has none, and starts it on the current text. */
enum rx_status rule_pool_prepare(struct rule_pool *, uint32_t rule);

/*
 * Finds the rule's first match from `from` on, which may be empty. For each rule, `from` must not
 * move backwards within a text. RX_NONE and RX_GAVE_UP are as for rx_next.
 */
enum rx_status rule_pool_find(struct rule_pool *, uint32_t rule, const char *from);

/* Moves *stop on to where the rule's furthest attempt in the line stopped, if that is further. */
enum rx_status rule_pool_furthest(struct rule_pool *, uint32_t rule, struct line,
                                  const char **stop);

/* Whether the rule's automaton has too many states to run on every line. It then stays so. */
static inline bool
rule_pool_is_thrashing(const struct rule_pool *pool, uint32_t rule)
{
	return pool->rules[rule].excess > FREE_GROWTH;
}

#endif

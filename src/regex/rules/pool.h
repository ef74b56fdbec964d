/*
 * pool.h: one thread's matchers for the rules of a set. Each is made when first needed, and
 * the largest are dropped again whenever all threads' caches together would outgrow a budget.
 */
#ifndef REGEX_RULES_POOL_H
#define REGEX_RULES_POOL_H

#include "regex/meta/searcher.h"
#include "regex/rules/set.h"

/* A cache may grow by this many bytes, and by one for so many that its automaton reads. */
enum { FREE_GROWTH = 2 << 20, STEPS_PER_GROWTH = 4 };

struct rule_matcher {
	const char *kept;            /* the place of \K in the last match, or NULL */
	uint64_t text_number;        /* the pool's text_number when this matcher was last started */
	size_t fixed_memory, memory; /* bytes without its caches, and with them */
	struct searcher core;
};

/* What is known of a rule's automaton, even while it has no matcher. */
struct rule_usage {
	struct rule_matcher *matcher; /* or NULL */
	bool lacks_dfa;               /* in front, so it is slow where it has to search */
	ptrdiff_t excess; /* how much more its cache has grown than its input can excuse */
	ptrdiff_t saving; /* for select.c: see "Hot rules" there */
};

struct rule_pool {
	const struct rule_set *set;
	struct rule_usage *rules;
	rule_numbers live; /* those that have a matcher */
	size_t memory;     /* of those */
	size_t steps;      /* since the caller last zeroed this */
	struct text text;
	uint64_t text_number;
};

/* False if memory is short. The pool must be freed even then. */
bool rule_pool_init(struct rule_pool *, const struct rule_set *);
void rule_pool_free(struct rule_pool *);

/* Turns to a new text. Until the next call, no matcher is dropped unless that is asked for. */
void rule_pool_start(struct rule_pool *, const struct text *);
void rule_pool_drop(struct rule_pool *, uint32_t rule);

/* Sees to it that the rule has a matcher, and that this is on the text. */
enum rx_status rule_pool_prepare(struct rule_pool *, uint32_t rule);

/*
 * Has the rule's matcher find its first match from a place on, which is not before the last such
 * place in this text. An empty match counts. RX_NONE and RX_GAVE_UP are as for rx_next.
 */
enum rx_status rule_pool_find(struct rule_pool *, uint32_t rule, const char *from);

/* Moves *stop on to where the rule's furthest attempt in the line stopped, if that is further. */
enum rx_status rule_pool_furthest(struct rule_pool *, uint32_t rule, struct line,
                                  const char **stop);

/* Whether the rule's automaton has too many states to be run on every line. It stays so. */
static inline bool
rule_pool_is_thrashing(const struct rule_pool *pool, uint32_t rule)
{
	return pool->rules[rule].excess > FREE_GROWTH;
}

#endif

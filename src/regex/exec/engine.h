/*
 * engine.h: the one interface of all engines.
 *
 * An engine is a `struct regex_engine` in a file of its own, and one row of RX_ENGINES in regex.h.
 * It never chooses another engine: it answers an attempt or declines it, and meta/planner.c has
 * decided who is asked next.
 *
 * An engine may have two kinds of state. What it *shares* is built once and read by all threads.
 * Its *cache* belongs to one matcher, and may grow with the input.
 */
#ifndef REGEX_EXEC_ENGINE_H
#define REGEX_EXEC_ENGINE_H

#include "regex/automata/draw/draw.h"
#include "regex/exec/attempt.h"

/* Patterns that only spell strings. They are neither parsed nor compiled. */
struct string_list {
	const struct rx_pattern *strings;
	const uint32_t *patterns; /* the number of the pattern that each string is from */
	size_t count;
	const struct charset *forbidden; /* see syntax_forbidden_neighbors; set 0 of the alphabet */
	bool only_lines;                 /* any match in a line will do */
};

/* What an engine is to match: a TNFA with its HIR or else, if `hir` is NULL, a list of strings. */
struct regex_program {
	const struct rx_options *options;
	const struct hir *hir;
	struct tnfa nfa;
	struct string_list list;
	bool anchored; /* every match starts where a line does */
};

enum { BATCH_MATCHES = 192 };

/*
 * Successive matches that an engine has found together, each as the spans of all its fields. Where
 * only lines are wanted, each is one empty span in its line.
 */
struct match_batch {
	struct span *next, *end; /* those that have not been handed out yet */
	const char *reached;     /* no other match starts before this */
	const char *resume;      /* the lines from there up to this are declined; or NULL */
	size_t field_count;
	struct span *room; /* for BATCH_MATCHES, if the engine has none of its own */
};

/* It needs `name`, and either `new_cache`, `free_cache` and `attempt`, or `list`. */
struct regex_engine {
	const char *name;
	bool backtracks; /* it knows the TNFA states past NFA_ACCEPT, and wants no tag fixed */

	/* Builds what is shared. RX_REFUSED: that would be too large. */
	enum rx_status (*compile)(const struct regex_program *, void **shared);
	void (*free_shared)(void *shared); /* also after a failure, unless it is NULL */

	/* NULL if memory is short. The arguments outlive the cache. */
	void *(*new_cache)(const struct regex_program *, const void *shared,
	                   struct match_context *);
	void (*free_cache)(void *cache);

	/* The context has a new text. */
	void (*start)(void *cache);

	/* See attempt.h. */
	enum attempt_outcome (*attempt)(void *cache, struct match_context *, struct attempt *);

	/*
	 * Fills a batch with the next matches from batch->reached on, and moves that. If it lists
	 * none and sets no `resume`, it declines the next match, which is left to attempts.
	 */
	void (*list)(const void *shared, struct match_context *, struct match_batch *);

	/* The input has proved long, or a prefilter has since been taken up or dropped. */
	void (*tune)(void *cache, bool has_prefilter);

	/* Shows it an attempt that it declined, as another engine made it. False: no memory. */
	bool (*observe)(void *cache, struct match_context *, const struct attempt *);

	/* For rx_furthest: an attempt whose `stop` is the furthest that any partial match came. */
	enum attempt_outcome (*furthest)(void *cache, struct match_context *, struct attempt *);

	/*
	 * For --explain and --dot. RX_REFUSED: the automaton is too large, and only part counted.
	 */
	enum rx_status (*measure)(const struct regex_program *, struct rx_report *);
	enum rx_status (*draw)(const struct regex_program *, const struct dot_writer *);
};

#define DECLARE_ENGINE(value, name) extern const struct regex_engine name##_engine;
RX_ENGINES(DECLARE_ENGINE)

#endif

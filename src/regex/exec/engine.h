/*
 * engine.h: the one interface of all engines.
 *
 * An engine is a `struct regex_engine` in a file of its own, and one row of RX_ENGINES in regex.h.
 * It never chooses another engine: it answers an attempt or declines it, and meta/planner.c has
 * decided which engine is asked next.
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

enum { LISTED_MATCHES = 256 };

/*
 * Successive matches that an engine has found together, each as the spans of all its fields. Where
 * only lines are wanted, each is one empty span in its line.
 */
struct match_list {
	struct span *next, *end; /* the matches that have not been handed out yet */
	const char *reached;     /* no other match starts before this */
	const char *resume; /* the engine declines the lines from `reached` up to this; or NULL */
	size_t field_count;
	/* Room for LISTED_MATCHES matches, for an engine that has none of its own. */
	struct span *room;
};

/*
 * Every engine has `name`, and either `list` or all of `new_cache`, `free_cache` and `attempt`. The
 * other members may be NULL.
 */
struct regex_engine {
	const char *name;
	/* The engine runs the TNFA states past NFA_ACCEPT, and needs a tag for every mark. */
	bool backtracks;

	/* Builds what is shared. RX_REFUSED: that would be too large. */
	enum rx_status (*compile)(const struct regex_program *, void **shared);
	/* Also called after `compile` has failed, unless `shared` is NULL. */
	void (*free_shared)(void *shared);

	/* NULL if memory is short. The arguments outlive the cache. */
	void *(*new_cache)(const struct regex_program *, const void *shared,
	                   struct match_context *);
	void (*free_cache)(void *cache);

	/* Called when the context gets a new text. */
	void (*start)(void *cache);

	/* See attempt.h. */
	enum attempt_outcome (*attempt)(void *cache, struct match_context *, struct attempt *);

	/*
	 * Fills a list with the next matches from list->reached on, and advances `reached`. If it
	 * lists none and sets no `resume`, it has declined the next match, which is then sought by
	 * attempts.
	 */
	void (*list)(const void *shared, struct match_context *, struct match_list *);

	/* Called once the input has proved long, and when a prefilter is added or dropped. */
	void (*tune)(void *cache, bool has_prefilter);

	/* Shows the engine an attempt that it declined and another then made. False: no memory. */
	bool (*observe)(void *cache, struct match_context *, const struct attempt *);

	/* For rx_furthest: an attempt whose `stop` is the furthest that any partial match came. */
	enum attempt_outcome (*furthest)(void *cache, struct match_context *, struct attempt *);

	/* For --explain and --dot. RX_REFUSED: too large, so only a part was counted. */
	enum rx_status (*measure)(const struct regex_program *, struct rx_report *);
	enum rx_status (*draw)(const struct regex_program *, const struct dot_writer *);
};

#define DECLARE_ENGINE(value, name) extern const struct regex_engine name##_engine;
RX_ENGINES(DECLARE_ENGINE)

#endif

/*
 * class_runs.h: matches of one class, or of one class repeated, such as \d+ or [,;].
 *
 * These come every few bytes, and an attempt costs more to start than to make. But they are just
 * the edges of the class's bit mask, so vectors list them by the hundred with no automaton. They
 * cannot judge a CR, or a byte past ASCII, that may be in the class: a match near such a *doubt* is
 * left to the automata.
 */
#ifndef REGEX_EXEC_LITERAL_CLASS_RUNS_H
#define REGEX_EXEC_LITERAL_CLASS_RUNS_H

#include "regex/hir/hir.h"
#include "regex/simd/shufti.h"

enum { RUNS_BATCH = 256 };

struct class_runs {
	struct shufti members, doubts;
	bool singly; /* each member is a match */

	/* The starts and ends of the matches listed, in turn. */
	const char *const *next, *const *end;
	const char *reached; /* no other match starts before this */
	const char *edges[RUNS_BATCH + 2 * SHUFTI_CHUNK];
};

/* False if the pattern is of another kind, or if one of its groups is not the whole match. */
bool runs_plan(struct class_runs *, const struct hir *, size_t groups, const struct rx_options *);

static inline void
runs_restart(struct class_runs *runs, const struct text *text)
{
	runs->next = runs->end = runs->edges;
	runs->reached = text->begin;
}

#endif

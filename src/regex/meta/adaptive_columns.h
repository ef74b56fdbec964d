/*
 * adaptive_columns.h: where the planner allows steps in columns, decides for each text whether to
 * use them, and where their rows start.
 *
 * There are up to three ways: rows at lines, rows at candidates, and attempts alone. The work of
 * the way in use is counted. Each other way that could be cheaper is tried on a text, and the
 * cheapest is taken. Such trials are repeated at ever longer intervals.
 */
#ifndef REGEX_META_ADAPTIVE_COLUMNS_H
#define REGEX_META_ADAPTIVE_COLUMNS_H

#include "regex/exec/columns/columns.h"

enum { WAY_OF_ATTEMPTS = ROWS_AT_CANDIDATES + 1, WAY_COUNT };

struct search_way {
	bool is_possible;
	struct columns *columns; /* NULL until it is first tried, and for attempts */
	uint64_t cost;           /* of a KiB, as last measured; 0 if it is to be tried */
};

struct adaptive_columns {
	struct column_pattern pattern;     /* its program is NULL if columns are never to be used */
	struct search_way ways[WAY_COUNT]; /* by enum row_kind, and then attempts */
	size_t way;

	/* The context's counts at the last review. */
	size_t text_bytes, attempts, steps;
	size_t trials_due, trial_pause; /* in bytes of all texts */
};

/* A struct that is only zeroed, without this call, never uses columns. */
void adaptive_columns_init(struct adaptive_columns *, struct column_pattern, enum row_kind first);
void adaptive_columns_free(struct adaptive_columns *);

/*
 * To be called when the context gets a new text. Returns the columns that are to list its matches,
 * or NULL. A lack of memory only costs time.
 */
struct columns *adaptive_columns_start(struct adaptive_columns *, struct match_context *);

#endif

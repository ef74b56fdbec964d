/*
 * loops.h: the loops that use vectors. Each is written once, in a file *_loop.h beside the code
 * that it serves, and meta/loops*.c compile them all for each instruction set.
 */
#ifndef REGEX_EXEC_LOOPS_H
#define REGEX_EXEC_LOOPS_H

#include "regex/exec/columns/machine.h"
#include "regex/prefilter/teddy.h"

struct class_runs;
struct start_filter;
struct start_finder;
struct tdfa_table;

struct simd_loops {
	const char *name;
	enum attempt_outcome (*run_table)(const struct tdfa_table *, struct match_context *,
	                                  struct attempt *);

	/* The earliest that a match can start from `from` on, or NULL. Sets the cursor's hold. */
	const char *(*run_prefilter)(const struct prefilter *, struct prefilter_cursor *,
	                             const struct text *, const char *from);

	void (*list_runs)(const struct class_runs *, const char *end, struct match_list *);
	uint64_t (*filter_starts)(const struct start_filter *, const char *at);

	void (*fill_bitmap)(const struct char_class *, const struct segment *, uint64_t *members,
	                    uint64_t *inner);
	bool (*find_starts)(struct start_finder *, struct machine *);
	/* Sends on the rows that pass a MATCH, and returns the others, unmoved; or NULL. */
	struct row_list *(*match_rows)(struct machine *, const struct column_step *,
	                               struct row_list *);
	void (*run_step)(struct machine *, const struct column_step *, struct row_list *);
};

#endif

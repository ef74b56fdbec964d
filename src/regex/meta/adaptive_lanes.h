/*
 * adaptive_lanes.h: where the planner allows lanes, decides for each text whether to use them.
 *
 * Texts are first searched by ordinary attempts, whose work is counted. If attempts cost more for
 * each byte than lanes could, the lanes get the TDFA's current table and the next text. They are
 * kept for as long as their own counts show that they are cheaper. Once dropped, they are tried
 * again at ever longer intervals.
 */
#ifndef REGEX_META_ADAPTIVE_LANES_H
#define REGEX_META_ADAPTIVE_LANES_H

#include "regex/exec/lanes/lanes.h"

/* What a matcher's attempts have done so far. */
struct attempt_counts {
	size_t text_bytes, attempts, steps;
};

struct adaptive_lanes {
	const struct lane_loops *loops; /* NULL if lanes are never to be used */
	bool warms_up;
	struct lanes *lanes; /* NULL until they are first tried */
	bool is_on, is_loaded;

	struct attempt_counts last_review;
	/* When to review next, and the last pause, in bytes of all texts. */
	size_t next_review, pause;
	uint64_t cost_without; /* the cost of a KiB without lanes, as last measured */
	size_t steps_at_load;  /* the attempts' count of steps when the lanes took their table */
};

/* A struct that is only zeroed, without this call, never uses lanes. */
void adaptive_lanes_init(struct adaptive_lanes *, unsigned without);
void adaptive_lanes_free(struct adaptive_lanes *);

/*
 * To be called when the context gets a new text. Returns whether the lanes are to list its matches.
 * The table may be NULL. If memory is short it returns false, which only costs time.
 */
bool adaptive_lanes_start(struct adaptive_lanes *, const struct tdfa_table *,
                          const struct lane_pattern *, const struct match_context *);

#endif

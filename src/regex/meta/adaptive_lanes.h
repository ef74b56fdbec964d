/*
 * adaptive_lanes.h: where the planner allows lanes, decides for each text whether to use them.
 *
 * The texts that attempts search are the sample. If they show that attempts cost more for each byte
 * than lanes could, the lanes get the TDFA's current table and the next text. They stay for as long
 * as their own counts bear that out. Otherwise they are tried again at ever longer intervals.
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
	size_t next_review, pause; /* in bytes of all texts */
	uint64_t cost_without;     /* of a KiB without lanes, as last sampled */
	size_t steps_at_load;      /* of attempts, when the lanes took their table */
};

/* A zeroed one never uses lanes. */
void adaptive_lanes_init(struct adaptive_lanes *, unsigned without);
void adaptive_lanes_free(struct adaptive_lanes *);

/*
 * To be called when the context gets a new text. Returns whether the lanes are to list its matches.
 * The table may be NULL. If memory is short they are not, which only costs time.
 */
bool adaptive_lanes_start(struct adaptive_lanes *, const struct tdfa_table *,
                          const struct lane_pattern *, const struct match_context *);

#endif

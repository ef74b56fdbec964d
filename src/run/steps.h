/*
 * steps.h: what the pipeline does with each block and file of a job.
 *
 * Most jobs do a block in the work step, on all threads at once, and settling only adds up. Some
 * depend on the blocks before: -m and its kin, context, --diff. Those are done *in order*, when
 * settling; their work step scouts ahead for the block's first match, so that the long stretches
 * without one are still searched in parallel.
 */
#ifndef RUN_STEPS_H
#define RUN_STEPS_H

#include "run/worker.h"

/* The pipeline's context. */
struct run {
	const struct job *job;
	const struct query *query;
	bool in_order;

	/* From the files, as they conclude. */
	bool matched, trouble, compressed_without_nuls;
	uint64_t bytes, lines;

	uint64_t misses; /* under --strict, which settles one file at a time */

	/* From the workers, as they are freed. */
	struct tally *tally;
	uint64_t *match_counts;
	const char *engine; /* of the one that scanned most */
	uint64_t most_scanned;
};

/* Fills in the plan's steps, the sizes of their states, and its context. */
void steps_plan(struct run *, struct pipeline_plan *);

#endif

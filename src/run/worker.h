/*
 * worker.h: what the pipeline does with each block and file of a plan.
 *
 * Most plans have a block scanned in the work step, on all threads at once, and committing only
 * adds up. In some, a block depends on those before it: -m and its kin, context, --diff. Those are
 * scanned *in order*, as they are committed. Their work step only looks ahead for the block's first
 * match, so that the long stretches without one are still searched in parallel.
 */
#ifndef RUN_WORKER_H
#define RUN_WORKER_H

#include "run/state.h"

/* Fills in the pipeline's steps, the sizes of their states and its context, and the input's calls.
 */
void worker_add_steps(struct pipeline_plan *, struct input_options *, struct run_state *);

#endif

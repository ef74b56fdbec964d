/*
 * pipeline.h: blocks of files go to worker threads, and their results come out in order.
 *
 *	read -> work		on many blocks at once, in any order
 *	     -> commit		on a file's blocks in order, one at a time; files side by side
 *	     -> the sink	in the order of the files, then conclude
 *
 * All threads are alike, the caller's included: each reads a block into a buffer of its own and
 * works on it while it is in the cache. Whoever finishes the block whose turn it is commits it, and
 * those after it that are ready, so threads seldom wait for each other. Memory is bounded: a thread
 * has a few blocks, and files that are ahead of their turn share a budget for their output.
 */
#ifndef PIPELINE_PIPELINE_H
#define PIPELINE_PIPELINE_H

#include "pipeline/task.h"

/* Returns when all is done, or the sink has failed. The sink is left to be flushed and closed. */
void pipeline_run(const struct pipeline_plan *);

#endif

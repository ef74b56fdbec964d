/*
 * summarizer.h: how one thread counts for a summary. A row of a batch gives a key, an interval, a
 * weight and the operands of the aggregates. Those go into a table of the thread's own
 * (summary/table.h). The tables merge at the end, at SIGINT, or for each frame of the live view.
 */
#ifndef MODES_SUMMARIZER_H
#define MODES_SUMMARIZER_H

#include "batch/made.h"
#include "plan/plan.h"
#include "summary/summary.h"

struct summarize_mode {
	struct mode mode;
	const struct job *job;
	struct summary summary;
	size_t weight_column; /* or NOWHERE */
	size_t key_column;    /* if the key is just one column, which is counted where it lies */
};

/* A thread's state. The arrays are by row of the batch. */
struct summarizer {
	const struct summarize_mode *mode;
	struct shard *shard;
	struct summary_table *table; /* where the block is counted */
	struct made_column keys;
	struct buffer scratch;
	ARRAY(struct key_part) key_parts;
	struct buffer key_names; /* which the parts point into */
	struct key_list elements;

	int64_t intervals[BATCH_ROWS];
	uint64_t weights[BATCH_ROWS];
	uint64_t table_rows[BATCH_ROWS];
};

/* For struct mode. */
bool summarizer_begin_block(struct mode_call *);
void summarizer_take(struct mode_call *, struct batch *);
void summarizer_end_block(struct mode_call *);
void summarizer_free(void *);

#endif

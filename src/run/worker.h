/*
 * worker.h: what the pipeline does with each block and file of a plan, and the state that it keeps
 * for a thread, a file and the run.
 *
 * Most plans have their mode scan a block in the work step, on all threads at once, and committing
 * only adds up. In some, a block depends on those before it: -m and its kin, context, --diff. Those
 * are scanned *in order*, as they are committed. Their work step only finds the block's first
 * match, so that the long stretches without one are still searched in parallel.
 */
#ifndef RUN_WORKER_H
#define RUN_WORKER_H

#include <stdatomic.h>

#include "scan/scanner.h"

/* The pipeline's context. */
struct run_totals {
	const struct plan *plan;

	/* From the files, as they conclude. */
	bool matched, trouble, compressed_without_nuls;
	uint64_t bytes, lines;
	bool cut_short; /* some file was */
	struct where_notes notes[QUERY_COUNT];

	struct time_span times;

	/* Set once, by a block in its turn, if the mode needs it. */
	struct timestamp first_time;
	atomic_bool has_first_time;

	uint64_t misses; /* under --strict, which commits one file at a time */

	/* From the workers, as they are freed. */
	uint64_t *match_counts;
	const char *engine; /* of the one that scanned most */
	struct rx_work work;
	uint64_t most_scanned;
};

struct worker {
	struct run_totals *totals;
	const struct plan *plan;
	struct block_view view;
	struct scanner scanner;
	struct expansion expansion;        /* for the scanner's match */
	struct rx_matcher *record_matcher; /* for --record-start */
	struct log_guesser *guesser;       /* for --parse without a format */
	uint64_t bytes_scanned;
	max_align_t mode_state[];
};

/* Fills in the pipeline's steps, the sizes of their states, and its context. */
void worker_add_steps(struct pipeline_plan *, struct run_totals *);

/* For struct input_options. */
bool worker_starts_record(void *worker, const struct text *line);
struct input_extent worker_narrow(void *worker, struct input *, const struct block *first);

/* Appends the template for the scanner's match. */
static inline void
worker_expand(struct worker *worker, struct buffer *out)
{
	template_expand(query_template(worker->scanner.query, worker->scanner.match.values),
	                &worker->expansion, out);
}

/* The same, after the prefix that -H, -n and -b ask for. */
static inline void
worker_add_result(struct worker *worker)
{
	struct block_view *view = &worker->view;

	if (view->has_prefix)
		view_add_prefix(view, scanner_line(&worker->scanner).start,
		                scanner_span(&worker->scanner).start, MARK_SELECTED, false);
	worker_expand(worker, view->out);
}

#endif

/* state.h: what a run keeps for a block, for a file and for itself. */
#ifndef RUN_STATE_H
#define RUN_STATE_H

#include "plan/plan.h"
#include "scan/sorted.h"

/* A task's state. */
struct block_state {
	struct block_result result;
	const struct bound_plan *bound;
};

/* A warning that counts lines, and so waits for more of them. */
struct deferred_warning {
	uint64_t first_line; /* its number, or 0 if there is none yet */
	double since;        /* when that was met, in system_seconds */
	uint64_t count_told; /* 0 until the warning is given */
};

/* Only committing changes it, or work that has awaited its turn. */
struct file_state {
	struct file_progress progress;
	const struct bound_plan *_Atomic guessed; /* NULL until the guess; any thread may read it */
	uint64_t lines_guessed;

	uint64_t lines_taken; /* against -m */
	uint64_t bytes, lines;
	struct time_span times;   /* of its blocks' first and last stamps */
	struct order_watch order; /* under --assume-sorted, if the file is not bisected */
	bool has_text, has_record_start, compressed_without_nuls;
	bool is_long;   /* More than its first ALWAYS_CHECKED bytes have counted. */
	bool cut_short; /* by -m or the like, or by an error, so the rest may hold anything */

	/* For the messages that wait for a later block */
	struct deferred_warning misfits, borrowed_times, unclear_zones;
	struct deferred_warning values; /* of all fields; each has its own count_told */
	bool told_withheld;

	max_align_t mode_state[];
};

/* The notes of all the files that one bound plan has read. */
struct format_notes {
	const struct bound_plan *bound;
	struct notes notes;
};

struct format_list {
	struct format_notes *at;
	size_t count, capacity;
};

struct run_state {
	const struct plan *plan;
	_Atomic uint64_t file_count;

	/* From the files, as they conclude in order */
	bool matched, trouble, compressed_without_nuls;
	bool has_long_file;
	bool cut_short; /* some file was */
	bool has_ended; /* files that conclude after this are of no concern */
	uint64_t bytes, lines;
	struct time_span times;
	struct time_window window; /* as it held for the last file that had times */
	struct format_list formats;
	struct notes summary_notes; /* of all formats, which agree in the columns of a summary */

	/* A summary's notes again, merged as blocks are committed, so that SIGINT finds them */
	pthread_mutex_t summary_lock;
	struct format_list committed_formats;
	struct notes committed_notes;

	/* If the mode needs it, the first block of the input that has a stamp sets this. */
	struct timestamp first_time;
	atomic_bool has_first_time;

	uint64_t strict_failures; /* --strict commits one file at a time */

	/* From the thread that scanned most, as the threads end */
	uint64_t most_scanned;
	const char *engine;
	struct rx_work work;
};

static inline struct block_state *
block_state_of(const struct block_view *view)
{
	return view->task->state;
}

static inline struct file_state *
file_state_of(const struct block_view *view)
{
	return view->task->file->state;
}

/* Under a guess that has not succeeded, this is the plan for lines of no known format. */
static inline const struct bound_plan *
file_bound_plan(const struct plan *plan, const struct file_state *file)
{
	const struct bound_plan *guessed = file->guessed;

	return guessed != NULL ? guessed : plan->bound;
}

#endif

/* task.h: what a pipeline is given to do, and what its steps see and may call. See pipeline.h. */
#ifndef PIPELINE_TASK_H
#define PIPELINE_TASK_H

#include <stdatomic.h>

#include "input/input.h"
#include "input/walk/walk.h"
#include "output/sink.h"

/* A task whose output has grown to this size should await its turn and write it. */
enum { PIPELINE_SPILL = 384 << 10 };

struct pipeline_file {
	const char *path; /* NULL for standard input; for a member, that of the outermost archive */
	/* For messages and output: the path or the label, then ":MEMBER" for a member. */
	const char *name;
	bool named;    /* it was named on the command line, not found in a folder or an archive */
	bool member;   /* it is a member of an archive */
	bool harmless; /* its fault is only a warning */
	struct input *input; /* NULL if it could not be opened, and in conclude */
	/* The plan's separator goes before its output; set this before the first write. */
	bool separated;
	void *state; /* the plan's file_state_size bytes, zeroed at first */
};

/*
 * A block and the output made from it. A file that cannot be opened gets one task, whose block is
 * empty, is last and has the fault.
 */
struct task {
	struct pipeline_file *file;
	struct block block;
	uint64_t line_ends;  /* how many line ends the block has, if the plan counts lines */
	uint64_t first_line; /* the number of the block's first line, from 1: see pipeline_locate */
	struct buffer output;   /* for the sink; empty at first */
	struct buffer messages; /* for standard error: whole lines */
	void *state; /* task_state_size bytes: zeroed once, then kept from block to block */
};

struct pipeline_plan {
	struct walk *walk;
	/* Its callbacks get a worker of their own as their context. */
	const struct input_options *input;

	struct sink *sink;
	const char *label; /* the name of standard input; NULL for "(standard input)" */
	size_t threads;    /* the most threads to use; 0 for one per CPU */

	bool count_lines;
	/* No two files are under way at once, so commit may use state of the whole run. */
	bool one_file_at_a_time;

	bool flush_each_block;
	/* Show a progress line; the run writes to standard output as it reads. */
	bool progress, prints;

	/* Goes before the output of each `separated` file but the first. */
	const char *separator;
	size_t separator_length;

	size_t file_state_size, task_state_size;
	void *context;

	/* Both are called by one thread at a time. */
	void *(*worker_new)(void *context);
	void (*worker_free)(void *worker);

	void (*work)(void *worker, struct task *);

	/*
	 * Returns false if the rest of the file is not wanted. Either way, the pipeline then writes
	 * the task's output and messages. The worker need not be the one that did the work.
	 */
	bool (*commit)(void *worker, struct task *);

	/*
	 * Optional. Called for each file in order, when its output is written; false ends the run.
	 * Files that were under way when the run ended still come here, to have their state freed.
	 */
	bool (*conclude)(void *context, struct pipeline_file *);

	/* Optional. Frees what a task's state holds. */
	void (*task_state_free)(void *state);
};

/*
 * For the work step; in commit, both have happened already. pipeline_locate waits until the file's
 * earlier blocks are read, which is soon, and then first_line is set. pipeline_await_turn waits
 * until they are committed. Both return false if the block lies past the end of what is wanted, and
 * so will never be committed.
 */
bool pipeline_locate(struct task *);
bool pipeline_await_turn(struct task *);

/*
 * For the work step: waits until all earlier files are concluded, or until the work on one of them
 * has set the flag. False if the block will never be committed.
 */
bool pipeline_await_earlier_files(struct task *, const atomic_bool *is_needless);

/* In the task's turn: passes on its output and messages, and leaves them empty. */
void pipeline_write(struct task *);

#endif

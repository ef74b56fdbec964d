/* task.h: what a pipeline is given to do, and what its steps see and may call. See pipeline.h. */
#ifndef PIPELINE_TASK_H
#define PIPELINE_TASK_H

#include "input/input.h"
#include "input/walk/walk.h"
#include "output/sink.h"

/* A task whose output has grown to this size should await its turn and write it. */
enum { PIPELINE_SPILL = 384 << 10 };

struct pipeline_file {
	const char *path; /* NULL for standard input; for a member, that of the outermost archive */
	const char *name; /* to show: the path or the plan's label, then ":MEMBER" for a member */
	bool named;       /* on the command line, not found in a folder or an archive */
	bool member;      /* of an archive */
	bool harmless;    /* its fault is only a warning */
	struct input *input; /* NULL if it could not be opened, and in conclude */
	bool separated;      /* set it before the first write: see the plan's separator */
	void *state;         /* the plan's file_state_size bytes, zeroed at first */
};

/* A block and what comes of it. A file that cannot be opened has one: empty, last, with a fault. */
struct task {
	struct pipeline_file *file;
	struct block block;
	uint64_t line_ends;     /* in the block, if the plan counts lines */
	uint64_t first_line;    /* from 1, if the plan counts lines: see pipeline_locate */
	struct buffer output;   /* for the sink; empty at first */
	struct buffer messages; /* for standard error: whole lines */
	void *state; /* task_state_size bytes: zeroed once, then kept from block to block */
};

struct pipeline_plan {
	struct walk *walk;
	const struct input_options *input; /* its callbacks get a worker that does nothing else */
	struct sink *sink;
	const char *label; /* the name of standard input; NULL for "(standard input)" */
	size_t threads;    /* at most; 0 for one per CPU */

	bool count_lines;
	bool one_file_at_a_time; /* so that commit may use what belongs to the whole run */
	bool flush_each_block;
	bool progress, prints; /* whether to call progress_start, and with what */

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
	 * False if the rest of the file is not wanted. The pipeline then writes what is left in the
	 * task. The worker need not be the one that did the work.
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
 * For work; in commit all this holds already. Both give false if the task lies past the end of what
 * is wanted, and so will never be committed. Locating waits until the file's earlier blocks are
 * read, which is soon, and makes first_line good. The turn comes when they are committed.
 */
bool pipeline_locate(struct task *);
bool pipeline_await_turn(struct task *);

/* In the task's turn: passes on its output and messages, and leaves them empty. */
void pipeline_write(struct task *);

#endif

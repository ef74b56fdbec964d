/*
 * schedule.h: the inside of the pipeline, which pipeline.c (who reads what) and order.c (whose turn
 * it is) share. The monitor guards every field that is not said to belong to someone.
 *
 * Why nothing deadlocks: a thread takes its next block from the earliest file that has one to give.
 * So it turns to a later file only while another thread is at work on each earlier one, and that
 * thread will come back for more. The first file never waits for a later one.
 *
 * Each member of an archive is a file here. They share one reader, so the queue for the next member
 * is added, right behind that of the last, by the thread that closes that one.
 */
#ifndef PIPELINE_SCHEDULE_H
#define PIPELINE_SCHEDULE_H

#include <pthread.h>
#include <stdatomic.h>
#include <sys/queue.h>

#include "pipeline/monitor.h"
#include "pipeline/progress.h"
#include "pipeline/resources.h"
#include "pipeline/task.h"

enum {
	SLOTS_PER_THREAD = 4, /* how many blocks a thread may be ahead of its turn */
	/* The first so many threads get huge pages; small ones take less memory. */
	HUGE_PAGE_THREADS = 4,
	LONG_FILE = 1 << 20,   /* a file of this size gets a second thread at its first block */
	FILES_AHEAD = 512,     /* how many files may be under way */
	HELD_BUDGET = 2 << 20, /* bytes of output that all files after the first may hold back */
	OUTPUT_KEPT = 2 << 20, /* an output buffer that has grown past this is freed after use */
};

/* A task, and its place in the order. */
struct task_slot {
	struct task task;
	struct pipeline_thread *owner;
	TAILQ_ENTRY(task_slot) link; /* in the owner's idle slots, or in a queue */
	atomic_bool located;         /* task.first_line is known */
	bool worked, has_turn;       /* the work step is done; all earlier blocks are committed */
};

TAILQ_HEAD(slot_list, task_slot);

/* An input that serves one file after another. */
struct pooled_input {
	struct input *input;
	void *worker; /* the context for the input's callbacks */
	SLIST_ENTRY(pooled_input) link;
};

/* A file, and the queue of its blocks that await their commit. */
struct file_queue {
	struct pipeline_file file;
	struct pooled_input *reader;
	TAILQ_ENTRY(file_queue) link, readable_link;

	uint64_t ordinal; /* the file's number in the walk; the members of an archive share it */
	struct buffer member_name;
	bool named, included, may_wait; /* as in its walk_entry */
	bool begun;                     /* a thread has set out to read its first block */
	bool opened;                    /* the reader's input is open */
	bool holds_archive;             /* the input is counted in the pipeline's open_archives */
	bool continued; /* the next queue has taken the input over, for the archive's next member */

	size_t reading; /* how many threads are reading the file right now */
	bool readable;  /* the file may have more blocks */
	bool parallel;  /* several threads can read at once */

	struct slot_list slots; /* the blocks that are read and not yet committed, by number */
	/* Two block numbers, and the lines before the first of them. */
	uint64_t next_to_locate, next_to_commit, lines_located;
	bool committing; /* a thread is committing its blocks */
	bool ended;      /* no more blocks are committed */
	bool closed;

	/* These belong to the thread whose turn it is in the queue. */
	atomic_bool first; /* all earlier files are concluded, so this one may use the sink */
	struct buffer held_output, held_messages;
	bool has_written, is_archive;
	struct stat status;
	uint64_t reached;
};

struct pipeline_thread {
	struct pipeline *pipeline;
	pthread_t id;
	void *worker;
	bool has_huge_pages;
	/* Unused slots; the one used last comes first, as it is in the cache. */
	struct slot_list idle;

	struct task_slot slots[SLOTS_PER_THREAD];
	SLIST_ENTRY(pipeline_thread) link;
};

struct pipeline {
	const struct pipeline_plan *plan;
	struct monitor monitor;

	SLIST_HEAD(, pipeline_thread) helpers;
	size_t thread_count, idle_threads;
	/* One thread and one file, until there is work for a second thread. */
	struct concurrency limit;

	bool seen_text, limit_known;

	/* All queues, and those with blocks left to read, in the files' order. */
	TAILQ_HEAD(, file_queue) queues, readable;

	size_t queue_count, open_files, open_archives, held;
	uint64_t files_walked;
	SLIST_HEAD(, pooled_input) spare_readers;
	/* A thread is in walk_next; the walk is over; the run is ending. */
	bool walking, walked, stopped;

	/* These belong to the thread whose turn it is in the first queue. */
	struct progress progress;
	bool separate, told_of_archives;
};

/* Inside the monitor: adds a queue for the next member of the archive that this one has open. */
void pipeline_continue_archive(struct pipeline *, struct file_queue *);

/* Call these inside the monitor. All but order_add release it for a while. */
void order_add(struct pipeline *, struct task_slot *);           /* once the slot's block is read */
void order_commit(struct pipeline_thread *, struct task_slot *); /* once the work on it is done */
void order_await_first(struct pipeline *, struct file_queue *);  /* and then flush the sink */
void order_drop_queues(struct pipeline *); /* frees the queues that a stopped run has left */

#endif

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
	SLOTS_PER_THREAD = 4,  /* how many blocks a thread may be ahead of its turn */
	HUGE_PAGE_THREADS = 4, /* the others have small pages, which take less memory */
	LONG_FILE = 1 << 20,
	FILES_AHEAD = 512,     /* how many files may be under way */
	HELD_BUDGET = 2 << 20, /* how much output those after the first may hold back in all */
	OUTPUT_KEPT = 2 << 20, /* a larger output buffer was for a long line, and is given back */
};

/* A task, and its place in the order. */
struct task_slot {
	struct task task;
	struct pipeline_thread *owner;
	TAILQ_ENTRY(task_slot) link; /* in the owner's idle slots, or in a queue */
	atomic_bool located;
	bool worked, has_turn;
};

TAILQ_HEAD(slot_list, task_slot);

/* An input that serves one file after another. */
struct pooled_input {
	struct input *input;
	void *worker; /* for starts_record */
	SLIST_ENTRY(pooled_input) link;
};

/* A file, and the queue of its blocks that await their commit. */
struct file_queue {
	struct pipeline_file file;
	struct pooled_input *reader;
	TAILQ_ENTRY(file_queue) link, readable_link;

	uint64_t ordinal; /* of the file in the walk; the members of an archive share it */
	struct buffer member_name;
	bool named, included, may_wait; /* as in its walk_entry */
	bool begun;                     /* a thread has set out to read its first block */
	bool opened;                    /* the reader's input is open */
	bool holds_archive;             /* that input counts among the open_archives */
	bool continued; /* the next queue has taken that over, for the next member */

	size_t reading; /* threads that are reading from it */
	bool readable;  /* it may have more blocks */
	bool parallel;  /* several threads can read at once */

	struct slot_list slots; /* read and not yet committed, by number */
	uint64_t next_to_locate, next_to_commit, lines_located;
	bool committing; /* a thread is committing its blocks */
	bool ended;      /* no more blocks are committed */
	bool closed;

	/* These belong to the thread whose turn it is in the queue. */
	atomic_bool first; /* all earlier files are concluded, so it may use the sink */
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
	struct slot_list idle; /* the one used last comes first: it is in the cache */
	struct task_slot slots[SLOTS_PER_THREAD];
	SLIST_ENTRY(pipeline_thread) link;
};

struct pipeline {
	const struct pipeline_plan *plan;
	struct monitor monitor;

	SLIST_HEAD(, pipeline_thread) helpers;
	size_t thread_count, idle_threads;
	struct concurrency limit; /* 1 and 1 until there is work for a second thread */
	bool seen_text, limit_known;

	TAILQ_HEAD(, file_queue) queues, readable; /* in the order of the files */
	size_t queue_count, open_files, open_archives, held;
	uint64_t files_walked;
	SLIST_HEAD(, pooled_input) spare_readers;
	bool walking, walked, stopped;

	/* These belong to the first queue. */
	struct progress progress;
	bool separate, told_of_archives;
};

/* Inside the monitor: adds a queue for the next member of the archive that this one has open. */
void pipeline_continue_archive(struct pipeline *, struct file_queue *);

/* Call these inside the monitor. All but the first leave it meanwhile. */
void order_add(struct pipeline *, struct task_slot *);           /* its block has been read */
void order_commit(struct pipeline_thread *, struct task_slot *); /* it has been worked on */
void order_await_first(struct pipeline *, struct file_queue *);  /* then flushes the sink */
void order_drop_queues(struct pipeline *); /* those that a stopped run has left behind */

#endif

/*
 * schedule.h: the inside of the pipeline, which pipeline.c (who reads what) and order.c (whose turn
 * it is) share. The monitor guards every field that is not said to belong to someone.
 *
 * Why nothing deadlocks: a thread takes its next block from the earliest file that has one to give.
 * So it turns to a later file only while another thread is at work on each earlier one, and that
 * thread will come back for more. The first file never waits for a later one.
 */
#ifndef RUN_SCHEDULE_H
#define RUN_SCHEDULE_H

#include <pthread.h>
#include <stdatomic.h>
#include <sys/queue.h>

#include "input/progress.h"
#include "run/monitor.h"
#include "run/pipeline.h"

enum {
	SLOTS_PER_THREAD = 4,  /* how many blocks a thread may be ahead of its turn */
	FILES_AHEAD = 512,     /* how many files may be */
	HELD_BUDGET = 2 << 20, /* and how much output they may hold back, together */
	OUTPUT_KEPT = 2 << 20, /* a larger output buffer was for a long line, and is given back */
};

/* A task, and its place in the order. */
struct slot {
	struct task task;
	struct thread *owner;
	TAILQ_ENTRY(slot) link; /* in the owner's idle slots, or in a lane */
	atomic_bool located;
	bool worked, has_turn;
};

TAILQ_HEAD(slot_list, slot);

/* An input that serves one file after another. */
struct reader {
	struct input *input;
	void *worker; /* for starts_record */
	SLIST_ENTRY(reader) link;
};

/* A file on its way through. */
struct lane {
	struct pipeline_file file;
	struct reader *reader;
	TAILQ_ENTRY(lane) link, readable_link;

	size_t readers; /* threads that are reading from it */
	bool readable;  /* it may have more blocks */
	bool parallel;  /* several threads can read at once */

	struct slot_list slots; /* read and not yet settled, by number */
	uint64_t next_to_locate, next_to_settle, lines_located;
	bool settling; /* a thread is at it */
	bool ended;    /* no more blocks are settled */
	bool closed;

	/* These belong to the thread whose turn it is in the lane. */
	atomic_bool first; /* all earlier files are concluded, so it may use the sink */
	struct buffer held_output, held_messages;
	bool has_written;
	struct stat status;
	uint64_t reached;
};

struct thread {
	struct pipeline *pipeline;
	pthread_t id;
	void *worker;
	struct slot_list idle; /* the one used last comes first: it is in the cache */
	struct slot slots[SLOTS_PER_THREAD];
	SLIST_ENTRY(thread) link;
};

struct pipeline {
	const struct pipeline_plan *plan;
	struct monitor monitor;

	SLIST_HEAD(, thread) helpers;
	size_t thread_count, thread_limit, idle_threads;
	bool seen_text;

	TAILQ_HEAD(, lane) lanes, readable; /* in the order of the files */
	size_t lane_count, held;
	SLIST_HEAD(, reader) spare_readers;
	bool walking, walked, stopped;

	/* These belong to the first lane. */
	struct progress progress;
	bool separate;
};

/* Call these inside the monitor. All but the first leave it meanwhile. */
void order_add(struct pipeline *, struct slot *);         /* its block has been read */
void order_settle(struct thread *, struct slot *);        /* it has been worked on */
void order_await_first(struct pipeline *, struct lane *); /* and flush what came before */
void order_drop_lanes(struct pipeline *); /* those that a stopped run has left behind */

#endif

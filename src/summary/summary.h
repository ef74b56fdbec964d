/*
 * summary.h: a summary from the start of a run to its end. Threads count in its shards. It prints
 * their sum at the end or at SIGINT, and on a terminal can show it meanwhile.
 */
#ifndef SUMMARY_SUMMARY_H
#define SUMMARY_SUMMARY_H

#include "summary/live/watcher.h"
#include "summary/print.h"
#include "summary/shards.h"

/* Set the first five, and zero the rest. It must not move once it has begun. */
struct summary {
	struct summary_spec spec;
	struct summary_style style;
	bool has_header; /* of CSV or TSV */

	/* It is called after the rows that SIGINT has asked for, to add warnings. */
	void (*warn)(void *context);
	void *context;

	struct shards shards;
	struct watcher watcher;
	bool is_chart;
	double drawn_at; /* when the live view was last drawn */
};

/* Call it before any other thread starts. `live`: the input may keep it waiting. */
void summary_begin(struct summary *, bool to_terminal, bool live);

/* Prints the rows. It ends the program if a timeline has too many gaps, or SIGINT has come. */
void summary_end(struct summary *, struct sink *);

void summary_free(struct summary *);

#endif

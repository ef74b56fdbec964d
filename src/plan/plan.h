/*
 * plan.h: a job, resolved. The job holds options as they were typed; the plan holds what follows
 * from them. Once it is made, the run reads the plan alone, and threads share it.
 */
#ifndef PLAN_PLAN_H
#define PLAN_PLAN_H

#include "plan/bind.h"
#include "plan/mode.h"
#include "scan/window.h"

/* Which lines and matches count, beyond what the query's patterns and conditions decide. */
struct selection {
	bool invert, first_only, strict;
	bool by_records;
	bool warns_of_misfit; /* the first line of a file that does not fit its format */
	uint64_t line_limit;  /* for each file, or UNLIMITED */
};

/* How files, lines and offsets are shown. */
struct labels {
	enum file_names names;
	const char *standard_input;
	struct line_style style;
	bool as_fields;  /* a format has them in its rows, so results get no prefix */
	bool hush_files; /* -s */
};

struct plan {
	struct mode *mode;
	struct query query;
	struct query_compiler *compiler; /* it has the queries of guessed formats */
	struct selection selection;
	struct time_window window;
	struct labels labels;

	const struct walk_options *walk;
	const string_list *files;
	struct input_options input;

	bool reads_input; /* false if plainly no line can be selected */
	bool seeks;       /* only the part of a sorted input that holds the window need be read */
	bool in_order;    /* blocks are scanned as they are committed: see worker.h */
	bool one_file_at_a_time, counts_lines;
	bool line_buffered, progress;
	size_t threads; /* at most; 0 for one per CPU */

	bool prints_header;
	bool guesses_columns; /* so the header waits for the first file's format */

	bool stats;
	size_t pattern_count;
};

/* The job must outlive it. False, after a message, if some part is bad; free it either way. */
bool plan_make(struct plan *, const struct job *);
void plan_free(struct plan *);

#endif

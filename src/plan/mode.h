/*
 * mode.h: what becomes of the matches. A mode reads its options from the job once, when it is made,
 * and is then given each block. Each is a file in modes/, and plan.c chooses among them.
 */
#ifndef PLAN_MODE_H
#define PLAN_MODE_H

#include "output/sink.h"
#include "plan/job.h"

struct query;
struct worker;

/* What the rest of the run must know of a mode. */
struct mode_traits {
	bool needs_spans;        /* where the matches are, and not only which lines have one */
	bool needs_line_numbers; /* beyond those that fields ask for */
	bool needs_first_time;   /* each match's first_time */
	bool has_header;         /* the header row of CSV or TSV starts its output */
	bool makes_key;    /* `prepare` compiles the format's row or a default, and the header */
	bool ends_results; /* a template's result is a line of its own */

	bool in_order;           /* a block depends on those before it */
	bool one_file_at_a_time; /* it writes somewhere other than the output */
	bool accumulates;        /* what it makes of a block cannot be taken back */

	bool streams;        /* it prints while the input is read */
	bool may_echo;       /* so reading its own output might never end */
	bool passes_through; /* it goes on past -m's last line */
	bool leaves_input;   /* standard input is left just after that line */

	uint64_t lines_before, lines_after; /* that it may print around a selected line */

	bool ends_at_match;  /* the first match ends the run, with success whatever came before */
	bool needs_no_match; /* to succeed */

	struct buffer separator; /* goes between the outputs of files that ask for it */
};

/* The first member of the mode's own struct, from malloc. Only `scan` is required. */
struct mode {
	struct mode_traits traits;
	size_t worker_state_size, file_state_size; /* both start zeroed */

	/* Finds the fields that it needs besides the templates'. False after a message. */
	bool (*prepare)(struct mode *, struct query *);

	/* Before the first file, and before any other thread starts. */
	void (*begin_run)(struct mode *, struct sink *);

	/* Does the worker's block: appends to its output, and sets its result's count. */
	void (*scan)(struct worker *);

	/* For a file's blocks in order. False if it wants no more of them, even past -m. */
	bool (*commit)(struct worker *);

	/* Whether it wants blocks although -m's last line has passed. */
	bool (*wants_more)(const struct worker *);

	/* After the last commit of a file that could be opened. */
	void (*end_file)(struct worker *);

	void (*free_file_state)(void *);
	void (*free_worker_state)(struct mode *, void *); /* one thread at a time */

	/* After the last file. */
	void (*end_run)(struct mode *, struct sink *);

	/* Frees what the mode's struct holds. */
	void (*release)(struct mode *);
};

struct mode *search_mode_new(const struct job *);    /* lines, with context; -o */
struct mode *count_mode_new(const struct job *);     /* -c, -l, -L and -q */
struct mode *extract_mode_new(const struct job *);   /* -p and the formats */
struct mode *rewrite_mode_new(const struct job *);   /* -W */
struct mode *summarize_mode_new(const struct job *); /* --tally */

#endif

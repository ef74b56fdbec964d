/*
 * mode.h: what becomes of the rows that the stages leave. A mode reads its options from the job
 * when it is made, and is then given the batches of each block. Each is a file in src/modes.
 */
#ifndef PLAN_MODE_H
#define PLAN_MODE_H

#include "output/rows/rows.h"
#include "output/sink.h"
#include "scan/scanner.h"

struct plan;

/* What the rest of the run must know of a mode. */
struct mode_traits {
	bool wants_lines;      /* It takes one row for each line, and not each match. */
	bool takes_runs;       /* Under -v, one row may stand for several adjacent lines. */
	bool inverts_itself;   /* Under -v it takes the lines that match, and needs no others. */
	bool needs_first_time; /* It reads `first_time` in struct mode_call. */

	bool in_order;           /* What it does with a block depends on the blocks before. */
	bool one_file_at_a_time; /* It writes somewhere other than the output. */
	bool accumulates;        /* What it has made of a block cannot be taken back. */

	bool streams;  /* It prints while the input is read. */
	bool may_echo; /* It prints what it reads, so an input that is the output is refused. */
	bool passes_through; /* It goes on copying the input after the last line that -m takes. */
	bool leaves_input; /* Standard input is left just after that line, for the next command. */

	bool ends_at_match;  /* The first match ends the run, with success whatever came before. */
	bool needs_no_match; /* The exit status is 0 even if nothing matched. */

	uint64_t lines_before, lines_after; /* of context, around a selected line */
	struct buffer separator;            /* goes between the outputs of files that ask for it */
};

/* What a mode writes for each row, once the format is known. */
struct row_output {
	const struct template *templates; /* one for all patterns, or one for each */
	size_t template_count;
	const struct row_layout *layout; /* NULL unless the plan has rows */
};

/* All that a mode is given for one block. */
struct mode_call {
	struct mode *mode;
	struct row_output output;
	struct block_view *view;
	struct scanner *scanner;
	struct expansion *expansion;
	const struct timestamp *first_time; /* of the whole input, if any line so far has a time */
	void *state;                        /* the thread's */
	void *file_state;                   /* only for a block whose turn it is */
};

/* Says what the notes so far call for. A mode calls it if it ends the program itself. */
struct interim_report {
	void (*print)(void *context);
	void *context;
};

/* The first member of the mode's own struct, which is from malloc. Only `take` is required. */
struct mode {
	const char *name;
	struct mode_traits traits;
	size_t state_size, file_state_size; /* both start zeroed */

	/* Adds what it needs to the plan: fields, templates, rows. False after a message. */
	bool (*prepare)(struct mode *, struct plan *);

	/* Adds fields that depend on the parser, before that is bound. */
	void (*add_fields)(struct mode *, const struct parser *, struct schema *);

	/* Gets the layout that all rows will have, once in a run. It may append a header. */
	void (*set_layout)(struct mode *, const struct row_layout *, struct buffer *out);

	/* Before the first file, and before any other thread starts. */
	void (*begin_run)(struct mode *, struct sink *, struct interim_report);

	/* For each block with text. They append to its output, and set its result's count. */
	bool (*begin_block)(struct mode_call *); /* false if the block is not to be scanned */
	void (*take)(struct mode_call *, struct batch *);
	void (*end_block)(struct mode_call *);

	/* For a file's blocks in order. False if it wants no more of them, even past -m. */
	bool (*commit)(struct mode_call *);

	/* Whether it wants blocks although the last line that -m takes has passed. */
	bool (*wants_more)(const struct mode_call *);

	/* After the last commit of a file that could be opened. */
	void (*end_file)(struct mode_call *);

	void (*free_file_state)(void *);
	void (*free_state)(void *);

	/* After the last file. */
	void (*end_run)(struct mode *, struct sink *);

	/* Frees what the mode's struct holds. */
	void (*release)(struct mode *);
};

/* Expands the templates for some of the rows, as template_expand does, and returns the others. */
static inline struct selection
mode_expand(struct mode_call *call, enum joining joining, struct batch *batch,
            struct selection rows, struct buffer *out)
{
	return selection_after(rows,
	                       template_expand(call->output.templates, call->output.template_count,
	                                       call->expansion, joining, batch, rows, out));
}

#endif

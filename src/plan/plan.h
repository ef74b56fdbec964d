/*
 * plan.h: a job, resolved in two steps. The *plan* holds all that follows from the command alone.
 * Its templates and rows name their fields by column, and so serve any log format. Once the format
 * is known, *binding* adds a parser, parses the conditions and chooses the stages. For patterns and
 * a named format that happens at once; under a guess, when the first file of each format is read.
 *
 * Threads share the plan. Binding and the modes read the job too; src/run does not.
 */
#ifndef PLAN_PLAN_H
#define PLAN_PLAN_H

#include <pthread.h>

#include "plan/job.h"
#include "plan/mode.h"

struct summary_spec;

struct bound_plan {
	const char *guessed_format; /* its name, or NULL if it was not guessed */
	struct buffer errors;       /* the messages, if the command is bad for this format */

	struct scan_plan scan;
	size_t match_step;        /* the step in the notes' `rows` that counts the matches */
	bool seeks_extra_matches; /* How many matches the parser gives depends on the batches. */
	bool needs_time;

	struct row_output output;
	struct row_layout layout;
	struct template row_template;

	struct bound_plan *older;
};

/* The file of an @FILE in a condition. It is read only once, since it may be a pipe. */
struct list_file {
	char *path;
	struct buffer lines;
	bool is_good;
};

/* The part of a plan that grows during the run. */
struct bindings {
	pthread_mutex_t lock; /* over all but `layout` */
	struct bound_plan *newest;
	ARRAY(struct list_file) lists;
	const struct row_layout *layout; /* that the mode has been given; see plan_fix_layout */
};

struct line_test {
	struct rx *rx;
	bool is_wanted; /* --and, as against --not */
};

struct plan {
	const struct job *job; /* for binding */
	struct mode *mode;

	/* Which lines count */
	struct rx_options regex;
	struct rx_grok *grok;
	struct rx_pattern record_pattern;
	struct rx *record_start; /* NULL if the unit is the line */
	ARRAY(struct line_test) filters;
	struct time_window window;
	size_t time_column;  /* that of --time, or NOWHERE */
	uint64_t line_limit; /* for each file, or UNLIMITED */
	bool first_only;     /* only the first match of each line counts */
	bool guesses, inverts, strict, skips_boms;

	/* What is written. A mode's `prepare` may change all of this. */
	struct schema schema;
	template_list templates;
	struct row_options rows;
	bool has_rows;
	bool refuses_absent_fields; /* a file is not edited if it lacks a field of the template */
	bool needs_one_layout;      /* all files must have the same columns, as under a header */
	const struct summary_spec *summary; /* or NULL */

	struct row_layout listed_layout; /* under a guess, if the command lists the fields */
	struct buffer typo_warnings;     /* those of the conditions that hold whatever the format */
	const struct bound_plan *bound;  /* under a guess, that for lines of no known format */
	struct bindings *bindings;

	/* How the run goes */
	const struct walk_options *walk;
	const string_list *files;
	const char *label; /* of standard input */
	struct input_options input;
	struct view_options view;
	bool reads_input;         /* false if plainly no line can be selected */
	bool warnings_name_lines; /* see view_count_for_warnings */
	bool reads_times; /* so each file's first lines are surveyed for the habits of its stamps */
	bool seeks;       /* only the part of a sorted input that holds the window need be read */
	bool cuts_all_records; /* Else the work on a block cuts only those that it needs. */
	bool in_order;         /* blocks are scanned as they are committed: see run/worker.h */
	bool one_file_at_a_time, line_buffered, progress, hush_files, stats;
	size_t threads; /* at most; 0 for one per CPU */
	size_t pattern_count;
};

/*
 * Takes over the mode. The job must outlive the plan. False, after a message, if some part is bad;
 * free it either way.
 */
bool plan_make(struct plan *, const struct job *, struct mode *);
void plan_free(struct plan *);

/* For a mode's `prepare`: adds a template as -p would. False after a message. */
bool plan_add_template(struct plan *, const char *text);

/* The plan for a guessed format, from any thread. It has `errors` if it cannot be used. */
const struct bound_plan *plan_bind(const struct plan *, const char *format);

/* The layout of the rows if no input is needed to tell it; else NULL. */
const struct row_layout *plan_known_layout(const struct plan *);

/*
 * Gives the mode the first layout that comes, which may append a header. False if a later one has
 * other columns, and that matters. For one thread at a time.
 */
bool plan_fix_layout(const struct plan *, const struct row_layout *, struct buffer *out);

/*
 * Appends the steps of the scan as "a -> b -> c". With notes, each from `first_counted` on has the
 * number of rows that it left.
 */
void plan_describe_stages(const struct plan *, const struct bound_plan *, const struct notes *,
                          size_t first_counted, struct buffer *out);

/* --explain, --dot and --grok-list, which read no input. Returns the exit status. */
int plan_explain(const struct plan *, struct sink *);

#endif

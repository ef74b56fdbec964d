/* job.h: what the command line asks for, as it was typed. plan.h has what follows from it. */
#ifndef PLAN_JOB_H
#define PLAN_JOB_H

#include "base/arena.h"
#include "base/array.h"
#include "input/input.h"
#include "input/walk/walk.h"
#include "output/lines.h"
#include "output/rows/rows.h"
#include "regex/regex.h"
#include "scan/view.h"
#include "scan/window.h"
#include "value/number/decimal.h"

enum { EXIT_MATCH = 0, EXIT_NO_MATCH = 1, EXIT_TROUBLE = 2 };

enum job_action { ACTION_RUN, ACTION_EXPLAIN, ACTION_DRAW, ACTION_LIST_GROK };
enum mode_kind { MODE_SEARCH, MODE_EXTRACT, MODE_REWRITE, MODE_SUMMARIZE };

/* What is printed of a file. */
enum file_report {
	REPORT_RESULTS, /* lines, or what the mode makes of them */
	REPORT_LINE_COUNT,
	REPORT_MATCH_COUNT,
	REPORT_NAME_IF_MATCH,
	REPORT_NAME_IF_NONE,
	REPORT_NOTHING,
};

enum destination_kind { TO_OUTPUT, TO_DIFF, TO_FILE };

typedef ARRAY(struct rx_pattern) pattern_list;

/* One --and, which wants a line to match any of its patterns, or --not, which does not. */
struct line_test_patterns {
	pattern_list patterns;
	bool wanted;
};

/* A stretch of the patterns that came from one -f. */
struct pattern_file {
	const char *name;
	size_t first, count;
};

struct grok_file {
	const char *name, *text;
	size_t length;
};

struct summary_options {
	size_t top;                 /* how many rows at most: SIZE_MAX for all */
	string_list group_by, calc; /* each a list like "a,b" */
	int64_t every;              /* in seconds, or 0 */
	const char *sort, *weight;  /* or NULL */
	bool reverse, kinds;
};

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): there is one, arranged by topic */
struct job {
	enum job_action action;
	enum rx_drawing drawing;
	enum mode_kind mode;
	enum file_report report;

	/* What matches */
	pattern_list patterns;
	ARRAY(struct pattern_file) pattern_files;
	struct rx_options regex;
	bool parse;             /* a log format takes the place of the patterns */
	const char *log_format; /* or NULL to guess it */
	bool grok;
	ARRAY(struct grok_file) grok_files;
	ARRAY(struct line_test_patterns) line_filters;
	string_list conditions; /* --where */
	bool (*load_list)(const void *job, const char *path,
	                  struct buffer *lines); /* their @FILE */
	const char *record_start;
	struct time_options time;
	bool invert, first_only, strict;
	uint64_t max_count; /* of lines in a file, or UNLIMITED */

	/* Searching */
	bool only_matching;
	bool print_nuls;  /* -a */
	bool has_context; /* even of no lines, it brings the separator */
	uint64_t before, after;
	const char *group_separator; /* or NULL */

	/* Extracting and rewriting */
	string_list templates;
	bool literal_templates;
	struct row_options rows;
	const char *hash_key_file;
	bool header;
	struct summary_options summary;
	bool matching_only, must_match;
	enum destination_kind destination;
	const char *backup_suffix;

	/* Input */
	string_list files;
	const char *label; /* of standard input */
	struct walk_options walk;
	ARRAY(struct walk_glob) globs;
	struct input_options input;

	/* Output */
	enum file_names names;
	struct line_style style;
	bool color;      /* the style has none under --tally, which would count it as text */
	bool hush_files; /* -s */
	bool line_buffered, progress, stats;
	size_t threads; /* 0 for one per CPU */

	struct arena texts; /* read from files */
};

/* Whether there are patterns, and all of them are empty. */
static inline bool
job_has_empty_patterns(const struct job *job)
{
	bool empty = job->patterns.count > 0;

	for (size_t i = 0; empty && i < job->patterns.count; i++)
		empty = job->patterns.at[i].length == 0;
	return empty;
}

/* Whether the patterns and conditions plainly let every line through. */
static inline bool
job_matches_every_line(const struct job *job)
{
	return job_has_empty_patterns(job) && !job->regex.whole_lines && !job->regex.whole_words &&
	       job->line_filters.count == 0 && job->conditions.count == 0;
}

/* Whether each result starts with its file's name, line number or offset: -H, -n or -b. */
static inline bool
job_has_prefix(const struct job *job)
{
	return job->names == NAMES_ALWAYS || job->style.numbers || job->style.offsets;
}

#endif

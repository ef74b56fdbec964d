/*
 * view.h: a block as the modes see it: its lines, their places, and what has been found in them.
 * Under --record-start, "line" means record, here and in all that builds on this.
 */
#ifndef SCAN_VIEW_H
#define SCAN_VIEW_H

#include "pipeline/pipeline.h"
#include "plan/plan.h"

enum {
	STRICT_SHOWN = 10,  /* how many lines --strict reports in full */
	MOST_GIVEN_UP = 10, /* after so many lines that exhaust the backtracker, a file ends */
};

struct maybe_time {
	bool known;
	struct timestamp stamp;
};

/* A line with its place. */
struct placed_line {
	struct line line;
	uint64_t number, offset;
};

/* A task's state: what work leaves for commit. */
struct block_result {
	ARRAY(struct line) records;
	const struct query *query;
	const char *from;    /* no line before this one matches */
	const char *checked; /* those before this one have been looked over for misses */

	uint64_t count; /* for -c or --count-matches; else only whether it is 0 matters */
	bool withheld, converted_strays, gave_up, has_record_start;
	const char *clashing_name; /* see struct expansion */
	const char *abandoned;     /* where the file was given up, or NULL */

	struct maybe_time first_time, last_time; /* of its own stamps, if a time is needed */

	uint64_t miss_count; /* lines without a match, as far as they are reported */
	struct line misses[STRICT_SHOWN];

	struct where_notes notes;
};

/* A file's state. Only committing touches it, or work that has awaited its turn. */
struct file_state {
	_Atomic(const struct query *) query; /* once its format is guessed; anyone may read this */
	uint64_t lines_guessed;
	uint64_t first_misfit; /* its line number, or 0 */
	uint64_t lines_taken;  /* against -m */
	uint64_t count;        /* the sum of its blocks' */
	uint64_t bytes, lines, lines_given_up;
	struct maybe_time last_time;
	struct time_span times; /* of its blocks' first and last stamps, as are the offsets */
	struct offset_range offsets;
	bool trouble;
	bool has_text, has_record_start, compressed_without_nuls;
	bool withheld, told_withheld, told_strays, told_misfit, told_clash;
	bool cut_short; /* by -m or the like, or an error: the rest may hold anything */
	struct where_notes notes;
	max_align_t mode_state[];
};

struct block_view {
	const struct plan *plan;
	struct task *task;
	struct block_result *result;
	struct file_state *file;
	struct text text;
	struct buffer *out;

	const char *name;
	bool has_prefix; /* results start with a file name, line number or offset */
	struct line_place place;

	uint64_t lines_left;    /* until -m is reached, or UNLIMITED */
	const char *last_taken; /* the end of the last line that counted against it */

	const char *counted; /* how far lines have been numbered, or NULL */
	uint64_t number;     /* of the line there */
};

void view_open(struct block_view *, const struct plan *, struct task *);

/* Whether a matcher for --record-start takes this line of the text. */
bool view_starts_record(struct rx_matcher *, struct text, struct line);

/* Finds the records with a matcher for --record-start. */
void view_find_records(struct block_view *, struct rx_matcher *);

/* The first record that starts at or after `at`; the end of the array if none does. */
const struct line *view_record_from(const struct block_view *, const char *at);

/* The line that starts at `at`, and the start of the one that ends there, after `floor`. */
struct line view_line_from(const struct block_view *, const char *at);
const char *view_line_before(const struct block_view *, const char *floor, const char *at);

uint64_t view_count_lines(const struct block_view *, const char *from, const char *to);

/* Costs the distance from the line last asked for. It is 0 unless the plan counts lines. */
uint64_t view_line_number(struct block_view *, const char *start);

/* The same for a line whose end is known, which then need not be counted. */
uint64_t view_pass_line(struct block_view *, struct line);

static inline uint64_t
view_offset(const struct block_view *view, const char *at)
{
	return view->task->block.offset + (uint64_t)(at - view->text.begin);
}

/* Counts a line against -m. */
static inline void
view_take(struct block_view *view, struct line line)
{
	view->lines_left -= view->lines_left != UNLIMITED;
	view->last_taken = line.next;
}

/* Prints the prefix of the text at `at`, in the line that starts at `start`. */
void view_add_prefix(struct block_view *, const char *start, const char *at, char mark, bool empty);

/* Adds the message "tagrep: FILE" and what the format gives, with a newline. */
void view_complain(struct block_view *, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Reports a line that exhausted the backtracker. */
void view_report_give_up(struct block_view *, uint64_t line_number);

/* The same, and counts it against the file. If the file is given up, the text ends with the line.
 */
void view_give_up(struct block_view *, struct line);

/* Whether the output has grown so large that it must be written now, as it then can be. */
static inline bool
view_overflows(struct block_view *view)
{
	if (view->out->length < PIPELINE_SPILL)
		return false;
	if (pipeline_await_turn(view->task))
		return true;
	view->out->length = 0;
	return false;
}

static inline void
view_spill(struct block_view *view)
{
	if (view_overflows(view))
		pipeline_write(view->task);
}

#endif

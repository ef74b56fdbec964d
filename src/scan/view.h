/*
 * view.h: a block as stages and modes see it: its lines, their places, and what is known of its
 * file. Under --record-start, "line" means record, here and in all that builds on this.
 */
#ifndef SCAN_VIEW_H
#define SCAN_VIEW_H

#include <stdatomic.h>

#include "batch/batch.h"
#include "output/lines.h"
#include "parse/level/header.h"
#include "pipeline/pipeline.h"
#include "scan/window.h"

#define UNLIMITED UINT64_MAX

enum { MOST_GIVEN_UP = 10 }; /* after so many lines that exhaust the backtracker, a file ends */

enum file_names { NAMES_NEVER, NAMES_INSIDE_FOLDERS, NAMES_ALWAYS };

struct view_options {
	enum file_names names;
	struct line_style style;
	bool by_records;
	bool counts_lines; /* else every line's number is 0 */
};

struct maybe_time {
	bool known;
	struct timestamp stamp;
	struct sample unreadable; /* the last stamp since that one that could not be read, if any */
};

/* What a file's first lines have taught about its times. */
struct file_times {
	struct stamp_habits habits;
	uint64_t
	    first_entry; /* an offset, above which a date counts even if it is only mentioned */
	struct time_window window;
};

/* A line with its number, and its offset in the file. */
struct placed_line {
	struct line line;
	uint64_t number, offset;
};

/* What the work on a block leaves for its commit. */
struct block_result {
	ARRAY(struct line) records; /* empty until view_find_records */
	bool has_record_start;

	const char *from;    /* no line before this has a match that counts */
	const char *checked; /* the lines before this are in the notes, if they fail to parse */

	uint64_t count;          /* for -c or --count-matches; else only whether it is 0 matters */
	uint64_t lines_given_up; /* those that count towards MOST_GIVEN_UP */
	const char *abandoned;   /* where the file was given up, or NULL */
	struct maybe_time first_time,
	    last_time;                /* of the block's own stamps, if times are needed */
	struct line_level last_entry; /* by the block's own lines, if levels are needed */
	uint64_t line_ends;           /* if they are counted for warnings alone */
	struct notes notes;
};

/* The sum of a file's committed blocks. Work may read it only once it has awaited its turn. */
struct file_progress {
	_Atomic uint64_t number; /* tells it from the run's other files; any thread may read this */
	uint64_t count, lines_given_up, line_ends;
	struct maybe_time last_time;
	struct line_level last_entry;
	struct file_times times; /* any thread may read this once `has_times` is set */
	atomic_bool has_times;
	atomic_uint usable_requirements; /* from requirements_usable; any thread may read this */
	bool trouble;                    /* the exit status will be 2 */
	struct notes notes;
};

struct block_view {
	const struct view_options *options;
	struct task *task;
	struct block_result *result;
	struct file_progress *file;
	struct text text; /* the block's, as far as it is wanted */
	struct buffer *out;
	struct notes *notes;
	struct rx_matcher *record_start; /* NULL if the unit is the line */

	const char *name;
	bool has_prefix; /* results start with a file name, line number or offset */
	struct line_place place;

	uint64_t lines_left;    /* until -m is reached, or UNLIMITED */
	struct line last_taken; /* the last line that counted against -m; or zeros */

	const char *counted; /* how far lines have been numbered, or NULL */
	uint64_t number;     /* of the line that starts there */
};

void view_open(struct block_view *, const struct view_options *, struct task *,
               struct block_result *, struct file_progress *);

/* Whether a matcher for --record-start takes this line of the text. */
bool view_starts_record(struct rx_matcher *, struct text, struct line);

/* The record that starts at `at`, by such a matcher; or the line, if the matcher is NULL. */
struct line view_cut_record(struct rx_matcher *, const struct text *, const char *at);

/*
 * Each sets the result's has_record_start. The first also lists all the records, unless that is
 * done. Without the list, a record is cut when it is asked for, which is faster if few are.
 */
void view_find_records(struct block_view *);
void view_find_record_start(struct block_view *);

/* The first of some lines that starts at or after `at`; the end of the array if none does. */
const struct line *lines_first_from(const struct line *, size_t count, const char *at);

/* The same among the block's records, which it lists if need be. */
const struct line *view_record_from(struct block_view *, const char *at);

/*
 * The line that starts at `at`, and the start of the one that holds the byte before `at`. `floor`
 * is the start of that line or of an earlier one.
 */
struct line view_line_from(const struct block_view *, const char *at);
const char *view_line_before(const struct block_view *, const char *floor, const char *at);

uint64_t view_count_lines(struct block_view *, const char *from, const char *to);

/* The number of the line at `start`. It costs the distance from the line last asked for. */
uint64_t view_line_number(struct block_view *, const char *start);

/*
 * For a warning, in a block's commit: the number of the line at an offset of the file, even if
 * lines are not counted. A plain file is then read again up to there. A stream cannot be, so the
 * work on each of its blocks must have called view_count_for_warnings.
 */
void view_count_for_warnings(struct block_view *);
uint64_t view_line_number_at(struct block_view *, uint64_t offset);

/* As view_line_number, for a line whose end is known, which then need not be counted. */
static inline uint64_t
view_pass_line(struct block_view *view, struct line line)
{
	bool is_next = line.start == view->counted && view->options->counts_lines;
	uint64_t number = is_next ? view->number : view_line_number(view, line.start);

	if (!view->options->by_records && line.end < line.next) {
		view->counted = line.next;
		view->number++;
	}
	return number;
}

static inline uint64_t
view_offset(const struct block_view *view, const char *at)
{
	return view->task->block.offset + (uint64_t)(at - view->text.begin);
}

/* Prints the prefix of the text at `at`, in the line that starts at `start`. */
void view_add_prefix(struct block_view *, const char *start, const char *at, char mark, bool empty);

/* Adds the message "tagrep: FILE" and what printf would give, with a newline. */
void view_complain(struct block_view *, const char *message, ...)
    __attribute__((format(printf, 2, 3)));

/* Notes a line that exhausted the backtracker. If the file is given up, the text ends after it. */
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

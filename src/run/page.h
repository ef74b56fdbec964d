/*
 * page.h: a block as the modes see it: its lines, their places, and what has been found in them.
 * Under --record-start, "line" means record, here and in all that builds on this.
 */
#ifndef RUN_PAGE_H
#define RUN_PAGE_H

#include "run/pipeline.h"
#include "run/query.h"

enum {
	STRICT_SHOWN = 10,  /* how many lines --strict reports in full */
	MOST_GIVEN_UP = 10, /* after so many lines that exhaust the backtracker, a file ends */
};

/* A task's state: what work leaves for settle. */
struct findings {
	ARRAY(struct line) records;
	const char *from; /* no line before this one matches */

	uint64_t count; /* for -c or --count-matches; else only whether it is 0 matters */
	bool withheld, converted_strays, gave_up, has_record_start;
	const char *abandoned; /* where the file was given up, or NULL */

	uint64_t miss_count; /* lines that --strict objects to */
	struct line misses[STRICT_SHOWN];
};

struct page {
	const struct job *job;
	struct task *task;
	struct findings *found;
	struct text text;
	struct buffer *out;

	const char *name;
	bool has_prefix; /* results start with a file name, line number or offset */
	struct line_place place;

	uint64_t *lines_given_up; /* of the file */
	uint64_t lines_left;      /* until -m is reached, or UNLIMITED */
	const char *last_taken;   /* the end of the last line that counted against it */

	const char *counted; /* how far lines have been numbered, or NULL */
	uint64_t number;     /* of the line there */
};

void page_open(struct page *, const struct job *, struct task *);

/* Finds the records with a matcher for --record-start. */
void page_find_records(struct page *, struct rx_matcher *);

/* The first record that starts at or after `at`; the end of the array if none does. */
const struct line *page_record_from(const struct page *, const char *at);

/* The line that starts at `at`, and the start of the one that ends there, after `floor`. */
struct line page_line_from(const struct page *, const char *at);
const char *page_line_before(const struct page *, const char *floor, const char *at);

uint64_t page_count_lines(const struct page *, const char *from, const char *to);

/* Costs the distance from the line last asked for. Meaningless unless the pipeline counts lines. */
uint64_t page_line_number(struct page *, const char *start);

/* The same for a line whose end is known, which then need not be counted. */
uint64_t page_pass_line(struct page *, struct line);

static inline uint64_t
page_offset(const struct page *page, const char *at)
{
	return page->task->block.offset + (uint64_t)(at - page->text.begin);
}

/* Counts a line against -m. */
static inline void
page_take(struct page *page, struct line line)
{
	page->lines_left -= page->lines_left != UNLIMITED;
	page->last_taken = line.next;
}

/* Prints the prefix of the text at `at`, in the line that starts at `start`. */
void page_add_prefix(struct page *, const char *start, const char *at, char mark, bool empty);

/* Adds the message "tagrep: FILE" and what the format gives, with a newline. */
void page_complain(struct page *, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Reports a line that exhausted the backtracker. */
void page_report_give_up(struct page *, uint64_t line_number);

/* The same, and counts it against the file. If the file is given up, the text ends with the line.
 */
void page_give_up(struct page *, struct line);

/* Whether the output has grown so large that it must be written now, as it then can be. */
static inline bool
page_overflows(struct page *page)
{
	if (page->out->length < PIPELINE_SPILL)
		return false;
	if (pipeline_await_turn(page->task))
		return true;
	page->out->length = 0;
	return false;
}

static inline void
page_spill(struct page *page)
{
	if (page_overflows(page))
		pipeline_write(page->task);
}

#endif

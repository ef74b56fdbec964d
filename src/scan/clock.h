/*
 * clock.h: the time of a line. That is its own stamp or, if it has none, that of the nearest line
 * above. Stamps are read only for the lines that are asked about, so a search for a rare word
 * within a window reads few. A block whose first lines have no stamp waits for its turn, and takes
 * their time from the blocks before.
 */
#ifndef SCAN_CLOCK_H
#define SCAN_CLOCK_H

#include "parse/parser.h"
#include "scan/view.h"
#include "value/time/line/keys.h"

enum { MOST_TIME_FIELDS = FIRST_TIME_KEYS + 1 };

/* Where a log has its times. Threads share it. */
struct time_fields {
	size_t columns[MOST_TIME_FIELDS]; /* the first that holds a stamp gives the line's time */
	size_t count;
	bool is_named; /* by --time. Else a line that has none of them set goes by its text */
};

/* One for each thread. Set the first four, and zero the rest. */
struct line_clock {
	const struct time_fields *fields;
	const struct parser *parser;
	const struct schema *schema;
	struct stamp_reader *stamps; /* clock_free frees it */

	struct parser_cache *cache; /* for a line whose match is not at hand; NULL until then */

	uint64_t first_entry; /* see struct file_times */

	/* The line of this block that was last asked about is [from, to), and has this time. */
	const char *from, *to;
	struct maybe_time time;
};

void clock_free(struct line_clock *);

/*
 * Learns from the first block of the input, which must hold its SURVEY_LINES, and turns to that
 * block.
 */
void clock_survey(struct line_clock *, const struct input *, const struct text *first,
                  const struct time_window *, struct file_times *);

/* Turns to the view's block. It goes by the file's times, if those are known. */
void clock_start(struct line_clock *, const struct block_view *);

/* The stamp that a line of the text has itself. A date that it only mentions does not count. */
bool clock_read(struct line_clock *, const struct text *, struct line, struct timestamp *);

/*
 * The time of a line of the block, or NULL. It lasts until the next call. Unless `batch` is NULL,
 * `row` is the line's first match.
 */
const struct timestamp *clock_time_of(struct line_clock *, struct block_view *, struct line,
                                      struct batch *batch, size_t row);

/* Takes each line whose time is borrowed after an unreadable stamp, or has an unclear zone. */
struct doubt_handler {
	void (*handle)(void *context, struct batch *, struct line);
	void *context;
};

/* Sets .time in the live rows, of which there must be one. */
void clock_add_times(struct line_clock *, struct block_view *, struct batch *,
                     struct doubt_handler);

/* For a doubt_handler: notes what is doubtful about the line's time. */
void clock_note_doubts(const struct line_clock *, struct block_view *, struct line);

/* Moves a time on by what later lines have: a stamp, or only an unreadable one, or nothing. */
void maybe_time_follow(struct maybe_time *, const struct maybe_time *later);

/* Puts the block's first and last stamps into its result. */
void clock_find_ends(struct line_clock *, struct block_view *);

#endif

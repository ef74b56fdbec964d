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

enum { MOST_TIME_FIELDS = 6 };

/* Where a log has its times. Threads share it. */
struct time_fields {
	size_t columns[MOST_TIME_FIELDS]; /* the first that holds a stamp gives the line's time */
	size_t count;
	bool
	    is_named; /* by --time. Else a line that has none of them set goes by its first stamp */
};

/* One for each thread. Set the first four, and zero the rest. */
struct line_clock {
	const struct time_fields *fields;
	const struct parser *parser;
	const struct schema *schema;
	struct stamp_reader *stamps; /* clock_free frees it */

	struct parser_cache *cache; /* for a line whose match is not at hand; NULL until then */

	/* The lines in [from, to) of the block at hand all have this time, or none. */
	const char *from, *to;
	struct maybe_time time;
};

void clock_free(struct line_clock *);

/* Turns to a block of the input. Returns the instant from which its stamps take a missing year. */
int64_t clock_start(struct line_clock *, const struct input *);

/* The stamp that a line of the text has itself. */
bool clock_read(struct line_clock *, const struct text *, struct line, struct timestamp *);

/*
 * The time of a line of the block, or NULL. It lasts until the next call. Unless `batch` is NULL,
 * `row` is the line's first match.
 */
const struct timestamp *clock_time_of(struct line_clock *, struct block_view *, struct line,
                                      struct batch *batch, size_t row);

/* Puts the block's first and last stamps into its result. */
void clock_find_ends(struct line_clock *, struct block_view *);

#endif

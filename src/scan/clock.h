/*
 * clock.h: the time of a line. That is its own stamp or, if it has none, that of the nearest line
 * above. Stamps are read only for the lines that are asked about, so a search for a rare word
 * within a window reads few. A block whose first lines have no stamp waits for its turn, and takes
 * their time from the file's state.
 */
#ifndef SCAN_CLOCK_H
#define SCAN_CLOCK_H

#include "scan/view.h"
#include "value/time/stamp/reader.h"

/* One for each scanner. */
struct line_clock {
	const struct query *query;
	struct stamp_reader *stamps;
	struct field_reader *reader; /* for the time field of a line that is not the match's */
	struct buffer scratch;

	/* The lines in [from, to) of the block at hand all have this time, or none. */
	const char *from, *to;
	struct maybe_time time;
};

void clock_init(struct line_clock *, const struct query *, const struct time_format *);
void clock_free(struct line_clock *);

/* Turns to a block of the input. Returns the instant from which its stamps take a missing year. */
int64_t clock_start(struct line_clock *, const struct input *);

/* The stamp that a line of the text has itself. `first` is its first match, or NULL if unknown. */
bool clock_read(struct line_clock *, const struct text *, struct line, const struct match *first,
                struct timestamp *);

/* The time of a line of the block, or NULL. It lasts until the next call. */
const struct timestamp *clock_time_of(struct line_clock *, struct block_view *, struct line,
                                      const struct match *first);

/* Puts the block's first and last stamps into its result. */
void clock_find_ends(struct line_clock *, struct block_view *);

#endif

/*
 * line.h: which stamp is a line's own.
 *
 *   {"msg":"expires 2031-01-01T00:00:00Z","time":"..."}   the one under the time key (line/keys.h)
 *   2025-03-01 12:00:00 fetching since 2025-02-01 ...     the first, in text
 *   JwtException: expired at 2025-02-27T10:00:00Z         none, if the log's stamps are in front
 *   14/Foo/25 10:40:29 fetching                           none, and that is to be reported
 *
 * The answer depends on the line and on the reader's habits alone, so lines may be read in any
 * order and by any thread.
 */
#ifndef VALUE_TIME_LINE_LINE_H
#define VALUE_TIME_LINE_LINE_H

#include "base/selection.h"
#include "value/time/stamp/reader.h"

enum line_stamp_kind {
	LINE_UNSTAMPED,
	LINE_UNREADABLE, /* it has something like a stamp where its own would be */
	LINE_MENTIONS,   /* its only date is in a sentence, and is not its time by the habits */
	LINE_STAMPED,
};

struct line_stamp {
	enum line_stamp_kind kind;
	struct timestamp stamp; /* set if the line is stamped or mentions a date */
	struct span place;      /* set unless it is unstamped */

	/* Where a stamped or undecided line has its stamp. In a sentence, STAMPS_ANYWHERE. */
	enum stamp_position position;

	bool is_certain; /* for a stamped line: it is by a known time key, or in the given format */

	/* For an unreadable line: whether all that lacks is the order of day and month. */
	bool is_undecided;
	enum day_order day_order; /* the order that such a stamp shows */
};

/* The line is given without its line end. Each returns whether it is stamped. */
bool line_stamp_find(struct stamp_reader *, struct span line, struct line_stamp *);

/* For a line whose time is in this field, which is a stamp or holds one. */
bool line_stamp_read_field(struct stamp_reader *, struct span value, struct line_stamp *);

/*
 * The same for many rows, of which row r has lines[r], or values[r]. These take only rows that are
 * stamped in a way that the reader has met, and have no unclear zone: each gets its stamps[row].
 * They list the other rows in `rest`, and return how many those are. The values, which may be
 * unset, are overwritten.
 */
size_t line_stamp_find_rows(struct stamp_reader *, const struct line *lines, struct selection,
                            struct timestamp *stamps, row_index *rest);
size_t line_stamp_read_fields(struct stamp_reader *, struct span *values, struct selection,
                              struct timestamp *stamps, row_index *rest);

#endif

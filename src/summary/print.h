/*
 * print.h: writes the rows of a finished table. A row is the count, the aggregates, the interval
 * and the key: parted by tabs, as JSON, CSV or TSV, or aligned on a terminal.
 */
#ifndef SUMMARY_PRINT_H
#define SUMMARY_PRINT_H

#include "output/rows/rows.h"
#include "output/sink.h"
#include "summary/table.h"

struct summary_style {
	bool color;
	char terminator; /* ends a row of ROWS_PLAIN */
	size_t top;      /* how many rows at most: SIZE_MAX for all */

	/* It names the fields of the key. NULL if there are none, or if they are not known yet. */
	const struct row_layout *_Atomic key_layout;
};

/* Whether the summary adds a field of that name to the key's, besides _count. */
bool summary_adds_name(const struct summary_spec *, struct span name);

/* Appends the header row of CSV or TSV, if the names in the key are known. */
void summary_write_header(const struct summary_spec *, const struct summary_style *,
                          struct buffer *out);

/* Writes the rows without a header, for another program to read. */
void summary_write_rows(const struct summary_table *, const struct summary_style *, struct sink *);

/*
 * Appends a chart of at most `lines` lines, for a window so wide. If rows must be left out, a line
 * says how many; a timeline keeps its latest.
 */
void summary_draw(const struct summary_table *, const struct summary_style *, size_t width,
                  size_t lines, struct buffer *out);

#endif

/*
 * print.h: writes the rows of a finished table. A row is the count, the figures, the interval and
 * the key: parted by tabs, as fields of a format, or aligned on a terminal.
 */
#ifndef SUMMARY_PRINT_H
#define SUMMARY_PRINT_H

#include "output/rows/rows.h"
#include "output/sink.h"
#include "summary/table.h"

/* The names of the fields that a summary adds. */
#define SUMMARY_COUNT "_count"
#define SUMMARY_TIME "_time"
#define SUMMARY_KIND "_kind"

struct summary_style {
	enum format format;     /* of the rows */
	enum format key_format; /* the same, but FORMAT_NONE for kinds, and TSV for plain fields */
	bool raw_cells, color;
	char terminator; /* ends a row of FORMAT_NONE */
	size_t top;      /* how many rows at most: SIZE_MAX for all */

	ARRAY(const char *) key_names; /* for the header on a terminal: one for each field */
};

/* Appends the header row of CSV or TSV. `key_header` has the key's own headings, or is empty. */
void summary_write_header(const struct summary_spec *, const struct summary_style *,
                          const char *key_header, size_t length, struct buffer *out);

/* Writes the rows without a header, for another program to read. */
void summary_write_rows(const struct summary_table *, const struct summary_style *, struct sink *);

/*
 * Appends a chart of at most `lines` lines, for a window so wide. If rows must be left out, a line
 * says how many; a timeline keeps its latest.
 */
void summary_draw(const struct summary_table *, const struct summary_style *, size_t width,
                  size_t lines, struct buffer *out);

/* Says on standard error where a figure is not what its user may take it for. */
void summary_warn_of_values(const struct summary_table *);

#endif

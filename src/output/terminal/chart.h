/*
 * chart.h: a table as a terminal shows it, with a bar for each row.
 *
 *	count  p95_ms  path
 *	  807   12.5   /favicon.ico  ████████████████████████
 *	   96  130.25  /a\x1B[2J     ██▊
 *
 * Where the window is too narrow, texts are cut first, and then optional columns are left out,
 *which an ellipsis after the header shows. A number is never cut.
 */
#ifndef OUTPUT_TERMINAL_CHART_H
#define OUTPUT_TERMINAL_CHART_H

#include "base/buffer.h"

enum chart_content {
	CHART_NUMBER, /* aligned at the decimal point */
	CHART_LABEL,  /* ASCII that is never cut */
	CHART_TEXT,   /* any bytes */
};

struct chart_column {
	const char *heading;
	enum chart_content content;
	bool optional;
};

struct chart {
	const struct chart_column *columns;
	size_t column_count, row_count;
	bool has_header, has_bars, color;
	size_t width; /* of the window */

	void *context;
	void (*write_cell)(void *context, size_t row, size_t column, struct buffer *out);
	double (*bar_value)(void *context, size_t row); /* a row has no bar unless it is above 0 */
};

/* Appends the header and the rows, each with a newline. False if a column is left out. */
bool chart_draw(const struct chart *, struct buffer *out);

#endif

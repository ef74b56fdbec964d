/*
 * chart.h: a tally as a terminal shows it.
 *
 *	807  /favicon.ico  ████████████████████████
 *	 96  /a\x1B[2J     ██▊
 */
#ifndef OUTPUT_CHART_H
#define OUTPUT_CHART_H

#include <stdint.h>

#include "base/buffer.h"

struct tally_row {
	uint64_t count;
	const char *text;
	size_t length;
};

/* Appends one or more rows, of which the first has the highest count, to fit in `columns`. */
void chart_draw(const struct tally_row *, size_t count, size_t columns, bool color,
                struct buffer *out);

#endif

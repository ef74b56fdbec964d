/* prefix.h: what -H, -n and -b put before the result of a row. */
#ifndef OUTPUT_TEMPLATE_PREFIX_H
#define OUTPUT_TEMPLATE_PREFIX_H

#include "batch/made.h"
#include "output/lines.h"

/* The place gives the file and the width, and is moved to the row. */
void prefix_write(const struct line_style *, struct line_place *, struct batch *, size_t row,
                  struct buffer *out);

/* The same for many rows, as a column whose bytes must be empty. */
void prefix_write_rows(const struct line_style *, struct line_place *, struct batch *,
                       struct selection rows, struct made_column *);

#endif

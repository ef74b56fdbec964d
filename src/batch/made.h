/* made.h: a column whose texts are written for the purpose, such as the keys of a summary. */
#ifndef BATCH_MADE_H
#define BATCH_MADE_H

#include "batch/batch.h"

/* Zeroed, it is ready. Free `bytes` at the end. */
struct made_column {
	struct buffer bytes;
	struct span texts[BATCH_ROWS]; /* by row; they last until `bytes` grows */
};

/* For texts that have been written one after the other, of which the i-th ends at ends[i]. */
static inline void
made_column_cut(struct made_column *made, struct selection rows, const size_t *ends)
{
	const char *bytes = made->bytes.data;

	for (size_t i = 0, start = 0; i < rows.count; start = ends[i++])
		made->texts[rows.rows[i]] = (struct span){ bytes + start, bytes + ends[i] };
}

static inline struct column
made_column_view(const struct made_column *made)
{
	return (struct column){ made->texts, .stride = 1 };
}

#endif

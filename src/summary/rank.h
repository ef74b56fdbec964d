/* rank.h: puts the rows of a finished table in the order that --sort and --reverse ask for. */
#ifndef SUMMARY_RANK_H
#define SUMMARY_RANK_H

#include "summary/table.h"

/* It holds what the usual order compares, so that sorting need not look into the table. */
struct ranked_row {
	uint64_t count;
	struct span spelling; /* of the key. Ties go by its bytes */
	uint32_t row;
};

struct ranking {
	struct ranked_row *rows; /* from malloc */
	size_t count;
	struct arena spellings;
};

/* The first `top` rows. A short list of many rows costs about one pass. */
struct ranking rank_rows(const struct summary_table *, size_t top);

void ranking_free(struct ranking *);

#endif

/* context.h: what -A, -B and -C carry from one block of a file to the next. */
#ifndef MODES_CONTEXT_H
#define MODES_CONTEXT_H

#include "scan/view.h"

struct kept_line {
	size_t start, end, next; /* in the context's bytes */
	uint64_t number, offset;
};

/* A zeroed context is ready. */
struct context_lines {
	uint64_t pending; /* lines of trailing context still to print */
	bool printed;
	uint64_t printed_to; /* the offset after the last line printed */

	/* Copies of the last lines of earlier blocks, none of them printed. */
	ARRAY(struct kept_line) kept;
	struct buffer bytes;
};

/* Keeps the block's last lines from `floor` on, so that at least `wanted` are kept in all. */
void context_keep(struct context_lines *, struct block_view *, const char *floor, uint64_t wanted);

/* The kept line that is so many back, from 1. It lasts until the next is kept. */
struct placed_line context_recall(const struct context_lines *, size_t back);

void context_forget(struct context_lines *);
void context_free(struct context_lines *);

#endif

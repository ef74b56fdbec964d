/* context.h: what -A, -B and -C carry from one block of a file to the next. */
#ifndef RUN_CONTEXT_H
#define RUN_CONTEXT_H

#include "run/page.h"

/* A line with its place. */
struct placed_line {
	struct line line;
	uint64_t number, offset;
};

struct kept_line {
	size_t start, end, next; /* in the context's bytes */
	uint64_t number, offset;
};

/* A zeroed context is ready. */
struct context {
	uint64_t pending; /* lines of trailing context still to print */
	bool printed;
	uint64_t printed_to; /* the offset after the last line printed */

	/* Copies of the last lines of earlier blocks, none of them printed. */
	ARRAY(struct kept_line) kept;
	struct buffer bytes;
};

/* Keeps the page's last lines from `floor` on: at least as many as -B can ask for. */
void context_keep(struct context *, struct page *, const char *floor);

/* The kept line that is so many back, from 1. It lasts until the next is kept. */
struct placed_line context_recall(const struct context *, size_t back);

void context_forget(struct context *);
void context_free(struct context *);

#endif

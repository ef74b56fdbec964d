/*
 * sink.h: a checked writer to a descriptor. Small pieces are gathered, large ones go straight out.
 *
 * The first failure is reported on standard error and sticks: from then on nothing is written and
 * every call returns false. So a caller that only cares in the end may check sink_close alone.
 * One thread uses a sink at a time.
 */
#ifndef OUTPUT_SINK_H
#define OUTPUT_SINK_H

#include <stdbool.h>

#include "base/buffer.h"

/* Set `descriptor` and `name`, and zero the rest. */
struct sink {
	int descriptor;
	const char *name; /* for the message; NULL for standard output */
	bool failed;
	struct buffer pending;
};

bool sink_write(struct sink *, const void *bytes, size_t size);
bool sink_flush(struct sink *);

/* Flushes, closes the descriptor and frees the memory. */
bool sink_close(struct sink *);

#endif

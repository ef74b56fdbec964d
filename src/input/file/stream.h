/*
 * stream.h: the streams that bytes pass on their way to a block.
 *
 *	file or archive member -> decompressors -> decoder -> escape stripper
 *
 * Each pulls from the one before, and only those that a file needs exist. None ever waits: a stream
 * that runs dry says so and carries on at the next call, so that the reader can hand out the lines
 * it has before it sleeps.
 */
#ifndef INPUT_FILE_STREAM_H
#define INPUT_FILE_STREAM_H

#include "input/block.h"

enum flow { FLOW_DATA, FLOW_STALLED, FLOW_END };

/* The fault and the warning of one file. A stream that meets a fault records it here and ends. */
struct report {
	struct input_fault fault;
	char warning[160];
};

struct stream {
	/* Adds about `wanted` bytes or fewer: some if it gives FLOW_DATA, else none. */
	enum flow (*pull)(struct stream *, struct buffer *, size_t wanted);
};

/* The bytes that one step of a filter works on. It moves `in` and `out` forward. */
struct transfer {
	const char *in, *in_end;
	char *out, *out_end; /* with room for at least FILTER_LEAST_ROOM bytes */
	bool final;          /* no input follows */
};

enum { FILTER_LEAST_ROOM = 32 };

enum step {
	STEP_AGAIN,
	STEP_NEEDS_INPUT, /* the filter can do nothing without more input */
	STEP_DONE,
};

/* A stream that transforms bytes. It is the first member of a larger struct from malloc. */
struct filter {
	struct stream stream;
	enum step (*step)(struct filter *, struct transfer *);
	void (*release)(struct filter *); /* frees what the larger struct holds; may be NULL */

	struct stream *from;
	struct buffer input;
	size_t used, chunk_size;
	bool final, done;
};

/* Has the filter pull chunks from a stream, after the bytes in `head`, which it takes over. */
void filter_attach(struct filter *, struct stream *from, struct buffer *head, size_t chunk_size);
void filter_free(struct filter *);

/* None of these overwrites an earlier fault, since that is the cause of what follows. */
void fault_set(struct input_fault *, const char *format, ...) __attribute__((format(printf, 2, 3)));
void fault_set_unsupported(struct input_fault *, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void fault_set_errno(struct input_fault *);

#endif

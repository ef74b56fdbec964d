/* file.h: the first stream: an open file, pipe or device, and all system calls on it. */
#ifndef INPUT_FILE_FILE_H
#define INPUT_FILE_FILE_H

#include <stdatomic.h>

#include "input/file/stream.h"

/* What one read must have room for. */
enum framing {
	FRAMING_NONE,     /* any number of bytes will do */
	FRAMING_RECORDS,  /* a device may refuse or truncate a read shorter than its record */
	FRAMING_MESSAGES, /* a datagram or SEQPACKET socket truncates it */
};

/* A pull from its stream may give more than is wanted, if a record or message is longer. */
struct file {
	struct stream stream;
	struct report *report;
	struct stat status;
	int descriptor;
	bool borrowed;            /* it is standard input, which stays open */
	bool ended;               /* the stream has ended; file_read_at ignores this */
	uint64_t start, position; /* where in the file the stream began, and where it is now */
	atomic_bool abandoned;

	enum framing framing;
	bool may_block; /* a read could wait, so poll comes before each */
	bool stall_due; /* the next pull gives FLOW_STALLED without asking poll */

	/* See "Pipe sizes" in file.c. */
	/* The pipe's size before it was enlarged; 0 if it has not been, -1 if it will not be. */
	int usual_capacity;
	double last_busy; /* when a read last found the pipe half full, in system_seconds */
};

/* A NULL path is standard input. A failure is noted in the report, and leaves nothing open. */
bool file_open(struct file *, const char *path, struct report *);
void file_close(struct file *);

/* Sleeps until a stalled stream can go on, or the file is abandoned. */
void file_wait(struct file *);

/* As file_wait, but false if that has not happened in so long. */
bool file_wait_for(struct file *, uint64_t milliseconds);

/* Ends the stream, and within a second any wait for it. May be called from any thread. */
void file_abandon(struct file *);

/*
 * Reads a regular file at an offset, from any thread. Returns how many bytes: fewer than asked for
 * only at the end or with a fault.
 */
size_t file_read_at(const struct file *, char *to, size_t size, uint64_t offset,
                    struct input_fault *);

/* Moves a regular file's stream to a position. False, with nothing changed, if it cannot seek. */
bool file_seek(struct file *, uint64_t position);

/* As open, but the path may be longer than PATH_MAX. */
int file_open_path(const char *path, int flags);

#endif

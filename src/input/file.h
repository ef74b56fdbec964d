/* file.h: the first stage: an open file, pipe or device, and all system calls on it. */
#ifndef INPUT_FILE_H
#define INPUT_FILE_H

#include <stdatomic.h>

#include "input/stream.h"

struct file {
	struct stream stream;
	struct report *report;
	struct stat status;
	int descriptor;
	bool borrowed;            /* it is standard input, which stays open */
	bool ended;               /* for the stream; file_read_at pays no heed */
	uint64_t start, position; /* where in the file the stream began, and where it is now */
	atomic_bool abandoned;
	int alarm[2]; /* a pipe that ends file_wait, if the file can make it wait */
};

/* A NULL path is standard input. A failure is noted in the report, and leaves nothing open. */
bool file_open(struct file *, const char *path, struct report *);
void file_close(struct file *);

/* Sleeps until a stalled stream can go on, or the file is abandoned. */
void file_wait(struct file *);

/* From any thread: ends the stream and any wait for it. */
void file_abandon(struct file *);

/*
 * Reads a regular file at an offset, from any thread. Returns how many bytes: fewer than asked for
 * only at the end or with a fault.
 */
size_t file_read_at(const struct file *, char *to, size_t size, uint64_t offset,
                    struct input_fault *);

/* As open, but the path may be longer than PATH_MAX. */
int file_open_path(const char *path, int flags);

#endif

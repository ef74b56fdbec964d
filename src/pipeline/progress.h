/*
 * progress.h: a line on standard error that shows, after a second, how far a long job has come.
 * One thread at a time may use it. A zeroed progress never shows.
 */
#ifndef PIPELINE_PROGRESS_H
#define PIPELINE_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

struct progress {
	bool enabled, showing;
	double started, due; /* in seconds */
	uint64_t finished;   /* bytes read from the files that are finished */
};

/*
 * Enables the line if standard error is a terminal that no output goes to, and standard output is
 * not a pipe. `prints` is false for a job that writes nothing to standard output while it reads.
 */
void progress_start(struct progress *, bool prints);

/*
 * Call it for each block in order, with the block's `reached` and `last`. It is cheap. The status
 * is zeroed for a file that could not be opened.
 */
void progress_update(struct progress *, const char *name, const struct stat *, uint64_t reached,
                     bool last);

/* Erases the line. Call it before any message, and at the end. */
void progress_clear(struct progress *);

#endif

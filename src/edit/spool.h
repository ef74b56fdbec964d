/* spool.h: holds bytes until they can be written: in memory, and past a size in a nameless file. */
#ifndef EDIT_SPOOL_H
#define EDIT_SPOOL_H

#include <stdio.h>

#include "base/buffer.h"

/* A zeroed spool is empty and ready. If its file fails, the program ends with status 2. */
struct spool {
	FILE *older;
	struct buffer newer;
	bool stays_in_memory; /* no file could be made */
};

void spool_add(struct spool *, const char *bytes, size_t size);

/* Hands all the bytes to `write`, piece by piece, and leaves the spool empty. */
void spool_drain(struct spool *, void (*write)(void *context, const char *bytes, size_t size),
                 void *context);

void spool_free(struct spool *);

#endif

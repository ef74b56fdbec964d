/*
 * tempfile.h: a new file that takes a name only when it is complete and on the disk, in one step.
 * Until then it is a draft.
 *
 * Functions that can fail give false with errno set. Up to two drafts may exist at once.
 */
#ifndef EDIT_TEMPFILE_H
#define EDIT_TEMPFILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct tempfile {
	int folder, descriptor; /* -1 if not open */
	const char *name;       /* to be, in the folder */
	char temporary[24];     /* its name until then; empty if it has none */
	bool published;
};

#define TEMPFILE_NONE ((struct tempfile){ .folder = -1, .descriptor = -1 })

/* Both start a draft for a path, which must outlive it. Even if they fail, tempfile_end follows. */
bool tempfile_create(struct tempfile *, const char *path); /* empty and private */
bool tempfile_link(struct tempfile *, const char *path, const char *existing); /* a hard link */

bool tempfile_write(struct tempfile *, const char *bytes, size_t size);

/* Adds the first `size` bytes of a file, or all of it if it is shorter. */
bool tempfile_copy(struct tempfile *, int from, uint64_t size);

/* The two steps that make a written draft the file. If only the second fails, see `published`. */
bool tempfile_sync(struct tempfile *);
bool tempfile_publish(struct tempfile *);

/* Removes what is left of it. */
void tempfile_end(struct tempfile *);

#endif

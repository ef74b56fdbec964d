/*
 * draft.h: a new file that takes a name only when it is complete and on the disk, in one step.
 *
 * Functions that can fail give false with errno set. Up to two drafts may exist at once.
 */
#ifndef OUTPUT_DRAFT_H
#define OUTPUT_DRAFT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct draft {
	int folder, descriptor; /* -1 if not open */
	const char *name;       /* to be, in the folder */
	char temporary[24];     /* its name until then; empty if it has none */
	bool published;
};

#define DRAFT_NONE ((struct draft){ .folder = -1, .descriptor = -1 })

/* Both start a draft for a path, which must outlive it. Even if they fail, draft_end follows. */
bool draft_create(struct draft *, const char *path);                     /* empty and private */
bool draft_link(struct draft *, const char *path, const char *existing); /* a hard link */

bool draft_write(struct draft *, const char *bytes, size_t size);

/* Adds the first `size` bytes of a file, or all of it if it is shorter. */
bool draft_copy(struct draft *, int from, uint64_t size);

/* The two steps that make a written draft the file. If only the second fails, see `published`. */
bool draft_sync(struct draft *);
bool draft_publish(struct draft *);

/* Removes what is left of it. */
void draft_end(struct draft *);

#endif

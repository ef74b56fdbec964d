/*
 * tempfile.h: a temporary file that takes its final name in one step, once it is complete and on
 * the disk.
 *
 * Functions that can fail give false with errno set. Up to two such files may exist at once.
 */
#ifndef EDIT_TEMPFILE_H
#define EDIT_TEMPFILE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { TEMPFILE_NAME_SIZE = 24 };

struct tempfile {
	int folder, descriptor; /* -1 if not open */
	const char *name;       /* its final name, in the folder */
	/* Its name until it is committed; empty if it has none. */
	char temporary[TEMPFILE_NAME_SIZE];
	bool is_link; /* it is a hard link to a file that existed before */

	/*
	 * If this file is a backup: the name under which an earlier backup is kept during the
	 * commit. Otherwise empty.
	 */
	char displaced[TEMPFILE_NAME_SIZE];
};

#define TEMPFILE_NONE ((struct tempfile){ .folder = -1, .descriptor = -1 })

/*
 * Both start a file whose final name is `path`, which must outlive it. Call tempfile_end afterwards
 * even if they fail.
 */
bool tempfile_create(struct tempfile *, const char *path); /* empty and private */
bool tempfile_link(struct tempfile *, const char *path, const char *existing); /* a hard link */

/* Whether the path is its final name, however that is spelt. */
bool tempfile_is_for(const struct tempfile *, const char *path);

bool tempfile_write(struct tempfile *, const char *bytes, size_t size);

/* Adds the first `size` bytes of a file, or all of it if it is shorter. */
bool tempfile_copy(struct tempfile *, int from, uint64_t size);

bool tempfile_sync(struct tempfile *);

enum tempfile_outcome {
	TEMPFILE_DONE,
	/* After this or the next, the file and its backup are as they were. */
	TEMPFILE_BACKUP_FAILED,

	TEMPFILE_RENAME_FAILED,
	TEMPFILE_SYNC_FAILED, /* the renames are done, but a power cut could undo them */
};

/*
 * Gives a synced file its final name, and before it a backup, if that is not NULL. If the backup's
 * `displaced` is not empty afterwards, the earlier backup could not be put back, and has that name.
 */
enum tempfile_outcome tempfile_commit(struct tempfile *, struct tempfile *backup);

/* Closes the file, and removes its temporary name if it still has one. */
void tempfile_end(struct tempfile *);

#endif

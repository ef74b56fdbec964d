/*
 * destination.h: where a rewritten file goes: to standard output, into a diff, or back in its
 * place. All of this is for a task whose turn it is.
 */
#ifndef MODES_DESTINATION_H
#define MODES_DESTINATION_H

#include "edit/diff.h"
#include "edit/inplace.h"
#include "plan/job.h"

struct destination_options {
	enum destination_kind kind;
	const char *backup_suffix; /* or NULL */
	bool color;                /* of a diff */
};

/* One for each file. Set `options`, and zero the rest. */
struct destination {
	const struct destination_options *options;
	bool failed; /* and the user has been told */

	bool begun;
	struct inplace *inplace; /* once begun, NULL if the file is left alone */
	struct inplace_options inplace_options;
	struct inplace_file source;

	struct diff *diff;
	struct block_view *view; /* that the diff prints on */
	struct buffer replacements;
};

/* Passes on the block's output. */
void destination_write(struct destination *, struct block_view *);

/* Has the destination's diff print on this block. False if there can be none, or no need for one
 * yet. */
bool destination_prepare_diff(struct destination *, struct block_view *);

/* After the file's last block has been written, if all went well. */
void destination_commit(struct destination *, struct block_view *);

/* Drops what was not committed. */
void destination_free(struct destination *);

#endif

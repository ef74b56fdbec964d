/*
 * edit.h: where a rewritten file goes: to standard output, into a diff, or back in its place.
 * All of this is for a task whose turn it is.
 */
#ifndef RUN_EDIT_H
#define RUN_EDIT_H

#include "edit/diff.h"
#include "edit/inplace.h"
#include "run/page.h"

/* One for each file. A zeroed edit is ready. */
struct edit {
	bool failed; /* and the user has been told */

	bool begun;
	struct inplace *inplace; /* once begun, NULL if the file is left alone */
	struct inplace_options options;
	struct inplace_source source;

	struct diff *diff;
	struct page *page; /* that the diff prints on */
	struct buffer replacement;
};

/* Passes on the page's output. */
void edit_write(struct edit *, struct page *);

/* Has the edit's diff print on this page. False if there can be none, or no need for one yet. */
bool edit_prepare_diff(struct edit *, struct page *);

/* After the file's last page has been written, if all went well. */
void edit_commit(struct edit *, struct page *);

/* Drops what was not committed. */
void edit_free(struct edit *);

#endif

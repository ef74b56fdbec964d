/*
 * inplace.h: replaces a file's contents so that, whatever happens, it is wholly old or wholly new.
 *
 *	inplace_begin, inplace_write, inplace_write, ..., then inplace_commit or inplace_cancel
 *
 * One file is edited at a time, by one thread at a time. Failures are reported here, on standard
 * error, and leave the file as it was; the caller only sets the exit status.
 */
#ifndef EDIT_INPLACE_H
#define EDIT_INPLACE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>

struct inplace_options {
	const char *suffix; /* added to the name of the backup; NULL or "" for no backup */
	bool follow_links;  /* edit what a symlink points to, instead of replacing the link */

	/*
	 * As GNU sed: the file is replaced even by the same contents, other hard links get no
	 * warning, and each * in the suffix stands for the file's name.
	 */
	bool like_sed;
};

/* The file as it was opened for reading. All this must last until the edit ends. */
struct inplace_file {
	const char *path;
	int descriptor;
	const struct stat *status;
	const char *compression; /* if not NULL, the file is compressed so, and is refused */
	/* If not NULL, the file is an archive or the like of this kind, and is refused. */
	const char *container;
	const char *encoding; /* if not NULL, the UTF-8 that is written is converted to this */
	bool bom; /* start with the BOM of `encoding`; without one, the caller writes any BOM */
};

struct inplace;

/* NULL if the file cannot be edited. */
struct inplace *inplace_begin(const struct inplace_options *, const struct inplace_file *);

/*
 * The next bytes of the new contents, in pieces of any size: small ones are gathered. False once
 * the edit has failed; it must still be ended.
 */
bool inplace_write(struct inplace *, const char *bytes, size_t size);

/* Both end the edit and free it. inplace_commit returns false if the edit has failed. */
bool inplace_commit(struct inplace *);
void inplace_cancel(struct inplace *);

#endif

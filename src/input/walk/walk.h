/*
 * walk.h: the files that a command line names, chosen as GNU grep chooses them, with the contents
 * of folders in name order. Nothing here prints, so that messages can keep their place in the
 * output.
 */
#ifndef INPUT_WALK_WALK_H
#define INPUT_WALK_WALK_H

#include <stdbool.h>
#include <stddef.h>

enum walk_folders { FOLDERS_READ, FOLDERS_SKIP, FOLDERS_RECURSE };    /* -d */
enum walk_devices { DEVICES_IF_NAMED, DEVICES_READ, DEVICES_SKIP };   /* -D */
enum walk_glob_kind { WALK_INCLUDE, WALK_EXCLUDE, WALK_EXCLUDE_DIR }; /* --include, ... */

struct walk_glob {
	enum walk_glob_kind kind;
	const char *text;
};

struct walk_options {
	enum walk_folders folders;
	enum walk_devices devices;
	bool follow_links;         /* -R */
	bool skip_version_control; /* pass over .git, .hg and .svn inside folders */
	bool regular_only;         /* a FIFO, socket or device is a problem, and is not opened */
	bool skip_repeats;         /* a file that several names or symlinks lead to comes once */
	const struct walk_glob *globs; /* in order; each line of --exclude-from is a WALK_EXCLUDE */
	size_t glob_count;
};

struct walk_entry {
	const char *path; /* NULL for standard input. It lasts until the next call */
	bool named;       /* it was named on the command line, not found in a folder */
	bool included; /* if false, no --include took it, and it is read only if it is an archive */
	bool may_wait; /* opening or reading it may block, as it is not a regular file */

	/* If not NULL, there is nothing to read: show "PATH: problem", unless under -s. */
	const char *problem;
	bool harmless; /* the problem is a warning, and leaves the exit status alone */
};

struct walk;

/* "-" is standard input; so is no operand, or with FOLDERS_RECURSE the current folder. */
struct walk *walk_new(const struct walk_options *, const char *const *operands, size_t count);

/* Has walk_next also give the regular files that no --include takes: they may be archives. */
void walk_seek_archives(struct walk *);

enum walk_choice { CHOICE_INCLUDED, CHOICE_EXCLUDED, CHOICE_NOT_INCLUDED };

/*
 * Applies the globs to a member of an archive, from any thread. A member that matches no glob is
 * included if its archive is.
 */
enum walk_choice walk_choose_member(const struct walk *, const char *name, bool archive_included);

/* False at the end. */
bool walk_next(struct walk *, struct walk_entry *);

void walk_free(struct walk *);

#endif

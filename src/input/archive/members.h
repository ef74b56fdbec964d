/* members.h: a depth-first walk through a file's archives, and the archives inside those. */
#ifndef INPUT_ARCHIVE_MEMBERS_H
#define INPUT_ARCHIVE_MEMBERS_H

#include "input/archive/unpack.h"
#include "input/walk/walk.h"

/* An archive that is being read. */
struct open_archive {
	struct unpacker *unpacker;
	struct source member; /* the member being read, if has_member */
	bool has_member;
	/* Its members count as included, unless --include or --exclude says otherwise. */
	bool included;
	size_t name_length; /* how much of members.name is the name of this archive */
};

/* Zeroed, it is ready for members_start. */
struct members {
	struct source *file;
	struct open_archive archives[INPUT_MAX_NESTING];
	size_t depth;
	bool begun;
	struct buffer name; /* see input_entry_name */
};

void members_start(struct members *, struct source *file);

/* As input_next_entry. After ENTRY_TEXT, members_current is the source to read. */
enum input_entry members_next(struct members *, const struct walk *, bool included,
                              struct input_fault *);
struct source *members_current(struct members *);

/* Closes the archives, but not the file. */
void members_close(struct members *);

#endif

/* unpack.h: the members of one tar or zip archive, each as a stream, read with libarchive. */
#ifndef INPUT_ARCHIVE_UNPACK_H
#define INPUT_ARCHIVE_UNPACK_H

#include "input/blocks/source.h"

/* A member. Its name and stream last until the next call of unpacker_next. */
struct archive_member {
	const char *name;
	off_t size; /* 0 if the archive does not tell beforehand */
	time_t modified;
	struct stream *stream; /* the contents; this stream blocks on a pipe instead of stalling */
};

struct unpacker;

/*
 * For a source that source_probe has found to be an archive. `file` is the outermost file, from
 * which all bytes come. NULL, with a fault, if libarchive is missing.
 */
struct unpacker *unpacker_new(struct source *, struct file *file, struct input_fault *);
void unpacker_free(struct unpacker *);

/*
 * Goes to the next regular file, whose stream will note its faults in `report`. ENTRY_FAULT means
 * damage in the archive itself; more members may follow.
 */
enum input_entry unpacker_next(struct unpacker *, struct archive_member *, struct report *report,
                               struct input_fault *);

bool unpacker_is_available(void);

#endif

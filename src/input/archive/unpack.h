/* unpack.h: the members of one tar or zip archive, each as a stream, read with libarchive. */
#ifndef INPUT_ARCHIVE_UNPACK_H
#define INPUT_ARCHIVE_UNPACK_H

#include "input/blocks/source.h"

/* It lasts until the next call of unpacker_next. */
struct archive_member {
	const char *name;
	off_t size; /* 0 if the archive does not tell beforehand */
	time_t modified;
	struct stream *stream; /* it waits for a pipe, so it never stalls */
};

struct unpacker;

/*
 * For a source that source_probe has found to be an archive. `file` is the open file that the bytes
 * come from in the end. NULL, with a fault, if libarchive is missing.
 */
struct unpacker *unpacker_new(struct source *, struct file *file, struct input_fault *);
void unpacker_free(struct unpacker *);

/*
 * Goes to the next regular file, whose stream will note its faults in `report`. ENTRY_FAULT is
 * about the archive, and more members may follow it.
 */
enum input_entry unpacker_next(struct unpacker *, struct archive_member *, struct report *report,
                               struct input_fault *);

bool unpacker_is_available(void);

#endif

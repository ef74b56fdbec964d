/*
 * container.h: recognises compressed files and archives by their contents.
 *
 * For reading, only sure signs count, since text that starts like a magic number must stay text.
 * For editing, any sign counts, since a refusal costs little and a rewritten container is lost.
 */
#ifndef INPUT_COMPRESS_CONTAINER_H
#define INPUT_COMPRESS_CONTAINER_H

#include "input/file/detect.h"
#include "input/file/file.h"

enum container_kind {
	CONTAINER_COMPRESSED,
	CONTAINER_ARCHIVE,
	CONTAINER_UNSUPPORTED,
	CONTAINER_SUSPECTED, /* searched as bytes, but never edited */
};

struct container {
	const char *name;
	enum container_kind kind;
	const struct codec *codec; /* for decompressor_new */
};

extern const struct container tar_container, zip_container;

/*
 * Tells by sure signs whether the head starts a container, and which. If the input has stalled
 * after a whole line of text, the verdict is never undecided, so that line need not wait.
 */
enum verdict container_detect(struct head, char terminator, const struct container **);

/*
 * The name of the container that a regular file may be, even a damaged one; or NULL. This reads
 * both ends of the file.
 */
const char *container_suspect(const struct file *);

/* What the end of a zip says of its central directory. */
struct zip_end {
	uint32_t least_members;
	uint32_t directory_size; /* or UINT32_MAX */
	/* The directory is not where the record says: the zip is damaged, or has a prefix. */
	bool misplaced;
};

/*
 * Reads the end record of a regular file that ends as a zip does, whatever comes before that zip.
 * Otherwise zeroes the struct and returns false.
 */
bool container_read_zip_end(const struct file *, struct zip_end *);

static inline uint16_t
little_endian_16(const char *at)
{
	return (uint16_t)((uint8_t)at[0] | (uint8_t)at[1] << 8);
}

static inline uint32_t
little_endian_32(const char *at)
{
	return little_endian_16(at) | (uint32_t)little_endian_16(at + 2) << 16;
}

/* Whether the magic number starts one of the frames that zstd and lz4 pass over. */
static inline bool
is_skippable_frame(uint32_t magic)
{
	return (magic & ~0xFu) == 0x184D2A50;
}

#endif

/*
 * container.h: recognises compressed files and archives by their contents.
 *
 * Reading takes only sure signs, since text that starts like a magic number must stay text. Editing
 * takes any sign, since a refusal costs little and a rewritten container is lost.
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

/* It is never undecided about a stalled head of text that holds the terminator. */
enum verdict container_detect(struct head, char terminator, const struct container **);

/* The format that a regular file may have even if it is damaged, or NULL. It reads both ends. */
const char *container_suspect(const struct file *);

/* What the end of a zip says of its central directory. */
struct zip_end {
	uint32_t least_members;
	uint32_t directory_size; /* or UINT32_MAX */
	bool misplaced;          /* it is damaged, or something comes before the archive */
};

/* False, with zeros, unless a regular file ends as a zip does, whatever comes before that zip. */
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

/* Of zstd or lz4. */
static inline bool
is_skippable_frame(uint32_t magic)
{
	return (magic & ~0xFu) == 0x184D2A50;
}

#endif

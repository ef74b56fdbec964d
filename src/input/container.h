/*
 * container.h: recognises compressed files and archives by their contents.
 *
 * Reading takes only sure signs, since text that starts like a magic number must stay text. Editing
 * takes any sign, since a refusal costs little and a rewritten container is lost.
 */
#ifndef INPUT_CONTAINER_H
#define INPUT_CONTAINER_H

#include "input/detect.h"
#include "input/file.h"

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

/* Whether a regular file ends as a zip archive does, whatever comes before that archive. */
bool container_ends_as_zip(const struct file *);

static inline uint32_t
little_endian_32(const char *at)
{
	const uint8_t *bytes = (const uint8_t *)at;

	return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 |
	       (uint32_t)bytes[3] << 24;
}

/* Of zstd or lz4. */
static inline bool
is_skippable_frame(uint32_t magic)
{
	return (magic & ~0xFu) == 0x184D2A50;
}

#endif

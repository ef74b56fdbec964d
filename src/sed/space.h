/* space.h: the pattern space and the hold space. */
#ifndef SED_SPACE_H
#define SED_SPACE_H

#include "base/buffer.h"

struct space {
	struct buffer buffer; /* never without memory, so that even an empty space is padded */
	size_t dropped;       /* bytes at its start that D has deleted */
	bool terminated;      /* false if it came from a last line without a newline */
};

static inline char *
space_begin(const struct space *space)
{
	return space->buffer.data + space->dropped;
}

static inline size_t
space_length(const struct space *space)
{
	return space->buffer.length - space->dropped;
}

static inline void
space_clear(struct space *space)
{
	space->buffer.length = space->dropped = 0;
}

/* The bytes must have padding after them. */
static inline void
space_add(struct space *space, const char *bytes, size_t size, bool terminated)
{
	buffer_add_padded(&space->buffer, bytes, size);
	space->terminated = terminated;
}

/* Takes `contents` for its own, and leaves its old memory there. */
static inline void
space_adopt(struct space *space, struct buffer *contents)
{
	struct buffer old = space->buffer;

	space->buffer = *contents;
	space->dropped = 0;
	*contents = old;
}

/* Moves the rest down only when that is cheap, so that D on a whole file stays linear. */
static inline void
space_drop(struct space *space, size_t size)
{
	space->dropped += size;

	size_t length = space_length(space);

	if (space->dropped < length)
		return;
	memmove(space->buffer.data, space_begin(space), length);
	space->buffer.length = length;
	space->dropped = 0;
}

/* As a subject for the engine. */
static inline struct text
space_text(struct space *space, char terminator)
{
	char *end = space->buffer.data + space->buffer.length;

	*end = terminator;
	return (struct text){ space_begin(space), end, terminator, CR_IS_TEXT };
}

#endif

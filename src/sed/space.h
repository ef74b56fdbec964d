/* space.h: the pattern space and the hold space. */
#ifndef SED_SPACE_H
#define SED_SPACE_H

#include <assert.h>

#include "base/buffer.h"

struct sed_space {
	struct buffer buffer; /* always allocated, so that even an empty space is padded */
	size_t dropped;       /* bytes at its start that D has deleted */
	bool terminated;      /* false if it came from a last line without a newline */
};

static inline char *
space_begin(const struct sed_space *space)
{
	return space->buffer.data + space->dropped;
}

static inline size_t
space_length(const struct sed_space *space)
{
	return space->buffer.length - space->dropped;
}

static inline void
space_clear(struct sed_space *space)
{
	space->buffer.length = space->dropped = 0;
}

/* The bytes must have padding after them. */
static inline void
space_add(struct sed_space *space, const char *bytes, size_t size, bool terminated)
{
	buffer_add_padded(&space->buffer, bytes, size);
	space->terminated = terminated;
}

/* Makes `contents` the space, and leaves the old buffer there for reuse. */
static inline void
space_swap_in(struct sed_space *space, struct buffer *contents)
{
	struct buffer old = space->buffer;

	space->buffer = *contents;
	space->dropped = 0;
	*contents = old;
}

/* Moves the rest down only when that is cheap, so that D on a whole file stays linear. */
static inline void
space_drop(struct sed_space *space, size_t size)
{
	assert(size <= space_length(space));
	space->dropped += size;
	if (space->dropped < space_length(space))
		return;
	buffer_drop_front(&space->buffer, space->dropped);
	space->dropped = 0;
}

/* The space as a text that the engine can search. */
static inline struct text
space_text(struct sed_space *space, char terminator)
{
	char *end = space->buffer.data + space->buffer.length;

	*end = terminator;
	return (struct text){ space_begin(space), end, terminator, CR_IS_TEXT };
}

#endif

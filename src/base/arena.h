/* arena.h: memory for things that die together. A zeroed arena is empty and ready. */
#ifndef BASE_ARENA_H
#define BASE_ARENA_H

#include <stddef.h>

struct arena {
	struct arena_chunk *chunks;
	char *next; /* the free part of the newest chunk, which has `left` bytes */
	size_t left;
	size_t size; /* bytes taken from malloc */
};

/* Room for `count` zeroed items, or NULL if memory is short. */
void *arena_alloc(struct arena *, size_t count, size_t size);

/* A copy with a NUL after it, and TEXT_PADDING readable bytes; or NULL if memory is short. */
void *arena_copy(struct arena *, const void *bytes, size_t size);

void arena_free(struct arena *);

#endif

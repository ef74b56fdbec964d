#include "base/arena.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { ALIGNMENT = 8, FIRST_CHUNK = 4096, LARGEST_CHUNK = 256 * 1024 };

struct arena_chunk {
	struct arena_chunk *older;
	alignas(ALIGNMENT) char bytes[];
};

void *
arena_alloc(struct arena *arena, size_t count, size_t size)
{
	size_t need;

	if (__builtin_mul_overflow(count, size, &need) || need > SIZE_MAX / 2)
		return NULL;
	need = (need + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
	if (need > arena->left || arena->next == NULL) {
		size_t usual =
		    arena->size < LARGEST_CHUNK ? arena->size + FIRST_CHUNK : LARGEST_CHUNK;
		size_t room = need > usual ? need : usual;
		struct arena_chunk *chunk = malloc(sizeof *chunk + room + TEXT_PADDING);

		if (chunk == NULL)
			return NULL;
		chunk->older = arena->chunks;
		arena->chunks = chunk;
		arena->next = chunk->bytes;
		arena->left = room;
		arena->size += room;
	}
	arena->next += need;
	arena->left -= need;
	return memset(arena->next - need, 0, need);
}

void *
arena_copy(struct arena *arena, const void *bytes, size_t size)
{
	void *copy = arena_alloc(arena, size + 1, 1);

	return copy != NULL && size > 0 ? memcpy(copy, bytes, size) : copy;
}

void
arena_free(struct arena *arena)
{
	while (arena->chunks != NULL) {
		struct arena_chunk *chunk = arena->chunks;

		arena->chunks = chunk->older;
		free(chunk);
	}
	*arena = (struct arena){ 0 };
}

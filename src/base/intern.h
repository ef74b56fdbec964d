/*
 * intern.h: numbers distinct byte strings 0, 1, 2, ... in the order they are first seen, so that
 * what belongs to each can live in a plain array. A zeroed table is empty and ready.
 */
#ifndef BASE_INTERN_H
#define BASE_INTERN_H

#include <stdint.h>

#include "base/arena.h"
#include "base/array.h"
#include "base/hash.h"

struct interned {
	const void *bytes; /* a copy, aligned for any integer, that never moves */
	size_t size;
	uint64_t hash;
};

struct intern_table {
	ARRAY(struct interned) keys;
	/* Set it before the first key if keys come from the input. */
	const struct hash_secret *secret;

	uint32_t *slots;
	size_t slot_count;
	struct arena copies;
};

/*
 * Finds or adds the string. It was added if *number equals the count of keys before the call. False
 * if memory is short.
 */
bool intern(struct intern_table *, const void *bytes, size_t size, uint32_t *number);

/* Only reads the table, so several threads may call it at once. */
bool intern_has(const struct intern_table *, const void *bytes, size_t size);

size_t intern_memory(const struct intern_table *);
void intern_free(struct intern_table *);

#endif

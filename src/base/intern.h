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
	const struct hash_secret *secret; /* set it first if strangers write the keys */
	uint32_t *slots;
	size_t slot_count;
	struct arena copies;
};

/* Finds or adds the string. It is new if `*number` is the old count. False if memory is short. */
bool intern(struct intern_table *, const void *bytes, size_t size, uint32_t *number);

/* It changes nothing, so threads may ask at once. */
bool intern_has(const struct intern_table *, const void *bytes, size_t size);

size_t intern_memory(const struct intern_table *);
void intern_free(struct intern_table *);

#endif

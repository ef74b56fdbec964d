/* intern.c: open addressing, at most half full. A slot holds a key's number plus one. */
#include "base/intern.h"

#include <stdlib.h>
#include <string.h>

static bool
double_slots(struct intern_table *table)
{
	size_t count = table->slot_count == 0 ? 32 : table->slot_count * 2;
	uint32_t *slots = count <= UINT32_MAX ? calloc(count, sizeof *slots) : NULL;

	if (slots == NULL)
		return false;
	for (uint32_t i = 0; i < table->keys.count; i++) {
		size_t slot = table->keys.at[i].hash & (count - 1);

		while (slots[slot] != 0)
			slot = (slot + 1) & (count - 1);
		slots[slot] = i + 1;
	}
	free(table->slots);
	table->slots = slots;
	table->slot_count = count;
	return true;
}

/* The slot that holds the string, or the empty one where it belongs. */
static inline size_t
find_slot(const struct intern_table *table, const void *bytes, size_t size, uint64_t hash)
{
	size_t mask = table->slot_count - 1;
	size_t slot = hash & mask;

	for (; table->slots[slot] != 0; slot = (slot + 1) & mask) {
		const struct interned *key = &table->keys.at[table->slots[slot] - 1];

		if (key->hash == hash && key->size == size &&
		    (size == 0 || memcmp(key->bytes, bytes, size) == 0))
			break;
	}
	return slot;
}

bool
intern_has(const struct intern_table *table, const void *bytes, size_t size)
{
	return table->keys.count > 0 &&
	       table->slots[find_slot(table, bytes, size,
	                              hash_bytes(bytes, size, table->secret))] != 0;
}

bool
intern(struct intern_table *table, const void *bytes, size_t size, uint32_t *number)
{
	if (table->keys.count >= table->slot_count / 2 && !double_slots(table))
		return false;

	uint64_t hash = hash_bytes(bytes, size, table->secret);
	size_t slot = find_slot(table, bytes, size, hash);

	if (table->slots[slot] != 0) {
		*number = table->slots[slot] - 1;
		return true;
	}

	struct interned key = { arena_copy(&table->copies, bytes, size), size, hash };

	if (key.bytes == NULL || !ARRAY_PUSH(&table->keys, key))
		return false;
	table->slots[slot] = (uint32_t)table->keys.count;
	*number = table->slots[slot] - 1;
	return true;
}

size_t
intern_memory(const struct intern_table *table)
{
	return table->copies.size + table->keys.capacity * sizeof(struct interned) +
	       table->slot_count * sizeof *table->slots;
}

void
intern_free(struct intern_table *table)
{
	free(table->keys.at);
	free(table->slots);
	arena_free(&table->copies);
	*table = (struct intern_table){ .secret = table->secret };
}

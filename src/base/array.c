#include "base/array.h"

#include <stdlib.h>
#include <string.h>

bool
array_grow(void *items, size_t *capacity, size_t total, size_t item_size)
{
	size_t roomy = *capacity + *capacity / 2 + 8;
	size_t count = MAX(total, roomy);
	void *memory;

	memcpy(&memory, items, sizeof memory);
	memory = reallocarray(memory, count, item_size);
	if (memory == NULL)
		return false;
	memcpy(items, &memory, sizeof memory);
	*capacity = count;
	return true;
}

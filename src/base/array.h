/*
 * array.h: typed arrays that grow. A zeroed array is empty and ready; free(array.at) ends it.
 *
 *	ARRAY(struct edge) edges = { 0 };
 *	if (!ARRAY_PUSH(&edges, edge))
 *		return RX_NO_MEMORY;
 *
 * The macros yield false if memory is short, and leave the array as it was. They evaluate the array
 * more than once. ARRAY_PUSH evaluates the item only after the array has grown, when pointers into
 * it may be stale.
 */
#ifndef BASE_ARRAY_H
#define BASE_ARRAY_H

#include <stdbool.h>
#include <stddef.h>

#define ARRAY(type)                                                                                \
	struct {                                                                                   \
		type *at; /* NOLINT(bugprone-macro-parentheses): a type */                         \
		size_t count, capacity;                                                            \
	}

/* Makes room for `total` items. */
#define ARRAY_RESERVE(array, total)                                                                \
	(((array)->at != NULL && (total) <= (array)->capacity) ||                                  \
	 (array_grow(&(array)->at, &(array)->capacity, (total),                                    \
	             sizeof(__typeof__(*(array)->at))) &&                                          \
	  (array)->at != NULL))

#define ARRAY_PUSH(array, ...)                                                                     \
	(ARRAY_RESERVE(array, (array)->count + 1) &&                                               \
	 ((array)->at[(array)->count] = (__VA_ARGS__), (array)->count++, true))

#define COUNT_OF(fixed) (sizeof(fixed) / sizeof *(fixed))

#ifndef MIN
#define MIN(a, b) (((a) < (b)) ? (a) : (b))
#define MAX(a, b) (((a) > (b)) ? (a) : (b))
#endif

/* What the macros call; `items` is the address of the array's pointer. */
bool array_grow(void *items, size_t *capacity, size_t total, size_t item_size);

#endif

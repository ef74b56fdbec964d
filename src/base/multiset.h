/*
 * multiset.h: byte strings, each with a number (as in intern.h) and a count. A zeroed one is empty
 * and ready. If memory is short, the program ends.
 */
#ifndef BASE_MULTISET_H
#define BASE_MULTISET_H

#include <stdlib.h>

#include "base/buffer.h"
#include "base/intern.h"

struct multiset {
	struct intern_table members;
	ARRAY(uint64_t) counts; /* by the members' numbers */
};

/* Adds to a member's count, and returns its number. */
static inline uint32_t
multiset_add(struct multiset *set, const void *bytes, size_t size, uint64_t count)
{
	uint32_t number = must_intern(&set->members, bytes, size);

	if (number == set->counts.count)
		ARRAY_ADD(&set->counts, 0);
	set->counts.at[number] += count;
	return number;
}

static inline void
multiset_free(struct multiset *set)
{
	intern_free(&set->members);
	free(set->counts.at);
}

#endif

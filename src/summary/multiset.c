#include "summary/multiset.h"

uint32_t
multiset_add(struct multiset *set, const void *bytes, size_t size, uint64_t count)
{
	uint32_t number;

	if (!intern(&set->members, bytes, size, &number) ||
	    (number == set->counts.count && !ARRAY_PUSH(&set->counts, 0)))
		out_of_memory();
	set->counts.at[number] += count;
	return number;
}

void
multiset_free(struct multiset *set)
{
	intern_free(&set->members);
	free(set->counts.at);
	free(set->cache);
}

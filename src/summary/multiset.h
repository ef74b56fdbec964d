/*
 * multiset.h: byte strings, each with a number (as in intern.h) and a count. A zeroed one is empty
 * and ready. If memory is short, the program ends.
 *
 * Most keys of a log are short and come again and again. A direct-mapped cache of such members
 * finds them without a call, and without the branches on their length that hashing and comparing
 * mispredict. Keys chosen to collide there only miss it. With it, `--tally '\w+'` on an sshd log
 * takes 130 ms for 32 MB; without, 153.
 */
#ifndef SUMMARY_MULTISET_H
#define SUMMARY_MULTISET_H

#include <stdlib.h>

#include "base/buffer.h"
#include "base/intern.h"

enum { MULTISET_WORDS = 3, MULTISET_SHORT = 8 * MULTISET_WORDS, MULTISET_CACHE_BITS = 12 };

struct cached_member {
	uint64_t words[MULTISET_WORDS]; /* its bytes, then zeros */
	uint32_t size_plus_one;         /* 0 in an unused entry */
	uint32_t number;
};

struct multiset {
	struct intern_table members;
	ARRAY(uint64_t) counts; /* by the members' numbers */
	struct cached_member *cache;
};

/* Adds to a member's count, and returns its number. */
uint32_t multiset_add(struct multiset *, const void *bytes, size_t size, uint64_t count);

void multiset_free(struct multiset *);

/* The same through the cache, where MULTISET_SHORT bytes can be read whatever the size. */
static inline uint32_t
multiset_add_padded(struct multiset *set, const void *bytes, size_t size, uint64_t count)
{
	static const uint64_t ones_then_zeros[2 * MULTISET_WORDS] = { UINT64_MAX, UINT64_MAX,
		                                                      UINT64_MAX };
	static const uint64_t factors[MULTISET_WORDS] = { 0x9E3779B97F4A7C15, 0xD1B54A32D192ED03,
		                                          0x8CB92BA72F3D8DD7 };
	uint64_t words[MULTISET_WORDS], hash = 0;

	if (size > MULTISET_SHORT)
		return multiset_add(set, bytes, size, count);
	if (set->cache == NULL)
		set->cache = must(calloc(1 << MULTISET_CACHE_BITS, sizeof *set->cache));
#pragma GCC unroll 3
	for (size_t i = 0; i < MULTISET_WORDS; i++) {
		uint64_t word, mask;

		memcpy(&word, (const char *)bytes + 8 * i, 8);
		memcpy(&mask, (const char *)ones_then_zeros + MULTISET_SHORT - size + 8 * i, 8);
		words[i] = word & mask;
		hash += words[i] * factors[i];
	}

	struct cached_member *entry = &set->cache[hash >> (64 - MULTISET_CACHE_BITS)];

	if (((entry->words[0] ^ words[0]) | (entry->words[1] ^ words[1]) |
	     (entry->words[2] ^ words[2]) | (entry->size_plus_one ^ (size + 1))) == 0)
		set->counts.at[entry->number] += count;
	else
		*entry = (struct cached_member){ { words[0], words[1], words[2] },
			                         (uint32_t)size + 1,
			                         multiset_add(set, bytes, size, count) };
	return entry->number;
}

#endif

/*
 * sparse_set.h: a set of ASCII bytes that is tested by one look-up, where shufti takes two. That
 * works if no two members, or no two of the others, have the same low nibble, as with \d and \S.
 */
#ifndef REGEX_SIMD_SPARSE_SET_H
#define REGEX_SIMD_SPARSE_SET_H

#include "base/bits.h"

/* Byte b is listed if bytes[b % 16] is b. If `flip` is all ones, the set has those that are not. */
struct sparse_set {
	uint8_t bytes[16];
	uint64_t flip;
};

/*
 * `members` and `absent` have a bit for each ASCII byte. The absent bytes never occur in the text,
 * so the set may be wrong about them. False if the set is not sparse.
 */
static inline bool
sparse_set_init(struct sparse_set *set, const uint64_t members[2], const uint64_t absent[2])
{
	bool lists_members =
	    __builtin_popcountll(members[0]) + __builtin_popcountll(members[1]) <= 16;

	set->flip = lists_members ? 0 : UINT64_MAX;
	for (unsigned nibble = 0; nibble < 16; nibble++)
		set->bytes[nibble] = (uint8_t)(nibble ^ 1); /* lists nothing */
	for (unsigned byte = 0; byte < 0x80; byte++) {
		if (bits_have(members, byte) != lists_members || bits_have(absent, byte))
			continue;
		if (set->bytes[byte % 16] % 16 == byte % 16)
			return false;
		set->bytes[byte % 16] = (uint8_t)byte;
	}
	return true;
}

#endif

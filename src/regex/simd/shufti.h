/*
 * shufti.h: a set of bytes that vectors test with two look-ups by nibble, as Hyperscan's shufti
 * does. It has any of the ASCII bytes, and either all the others (the *wide* ones) or none.
 */
#ifndef REGEX_SIMD_SHUFTI_H
#define REGEX_SIMD_SHUFTI_H

#include <assert.h>
#include <stdbool.h>
#include <stdint.h>

enum { SHUFTI_CHUNK = 64 }; /* as many bytes as a word has bits */

/* `count` bytes from `first` on: a set that is quicker to test. A range cannot have all 256. */
struct byte_range {
	uint8_t first, count;
};

/*
 * ASCII byte b is marked by bit b / 16 of nibbles[b % 16]. If the set has the others, the bytes
 * that it *lacks* are marked and `flip` is all ones.
 */
struct shufti {
	uint8_t nibbles[16];
	uint64_t flip;
};

/* The set with no ASCII byte, and with all the others or none. */
static inline struct shufti
shufti_of_wide(bool has_wide)
{
	struct shufti shufti = { .flip = has_wide ? UINT64_MAX : 0 };

	for (int i = 0; i < 16; i++)
		shufti.nibbles[i] = (uint8_t)shufti.flip;
	return shufti;
}

static inline bool
shufti_has(const struct shufti *shufti, unsigned byte)
{
	return (shufti->nibbles[byte % 16] >> byte / 16 & 1) != (shufti->flip & 1);
}

static inline void
shufti_add(struct shufti *shufti, unsigned byte)
{
	assert(byte < 0x80 && !shufti_has(shufti, byte));
	shufti->nibbles[byte % 16] ^= (uint8_t)(1U << byte / 16);
}

#endif

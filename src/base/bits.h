/* bits.h: sets of small numbers, as arrays of 64-bit words. */
#ifndef BASE_BITS_H
#define BASE_BITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How many words hold the numbers below `bound`: always at least one. */
static inline size_t
bits_words(size_t bound)
{
	return bound / 64 + 1;
}

static inline bool
bits_have(const uint64_t *bits, size_t number)
{
	return bits[number / 64] >> number % 64 & 1;
}

static inline void
bits_add(uint64_t *bits, size_t number)
{
	bits[number / 64] |= UINT64_C(1) << number % 64;
}

static inline void
bits_remove(uint64_t *bits, size_t number)
{
	bits[number / 64] &= ~(UINT64_C(1) << number % 64);
}

/* Adds the members of `more` to `bits`, and returns whether any of them was new. */
static inline bool
bits_add_all(uint64_t *bits, const uint64_t *more, size_t words)
{
	uint64_t added = 0;

	for (size_t i = 0; i < words; i++) {
		added |= more[i] & ~bits[i];
		bits[i] |= more[i];
	}
	return added != 0;
}

#endif

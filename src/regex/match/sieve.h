/*
 * sieve.h: a set of bytes that vectors can test. It has any of the ASCII bytes, and either all the
 * others or none.
 */
#ifndef REGEX_MATCH_SIEVE_H
#define REGEX_MATCH_SIEVE_H

#include <stdbool.h>
#include <stdint.h>

enum { SIEVE_CHUNK = 64 }; /* as many bytes as a word has bits */

/*
 * ASCII byte b is marked by bit b / 16 of nibbles[b % 16]. If the set has the others, the bytes
 * that it *lacks* are marked and `flip` is all ones.
 */
struct sieve {
	uint8_t nibbles[16];
	uint64_t flip;
};

/* The set with no ASCII byte, and with all the others or none. */
static inline struct sieve
sieve_of_wide(bool has_wide)
{
	struct sieve sieve = { .flip = has_wide ? UINT64_MAX : 0 };

	for (int i = 0; i < 16; i++)
		sieve.nibbles[i] = (uint8_t)sieve.flip;
	return sieve;
}

static inline bool
sieve_has(const struct sieve *sieve, unsigned byte)
{
	return (sieve->nibbles[byte % 16] >> byte / 16 & 1) != (sieve->flip & 1);
}

/* For an ASCII byte that it lacks. */
static inline void
sieve_add(struct sieve *sieve, unsigned byte)
{
	sieve->nibbles[byte % 16] ^= (uint8_t)(1U << byte / 16);
}

#endif

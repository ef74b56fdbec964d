/* sieve_loop.h: tests a sieve. It is compiled once for each instruction set. */
#ifndef REGEX_MATCH_SIEVE_LOOP_H
#define REGEX_MATCH_SIEVE_LOOP_H

#include "base/vector.h"
#include "regex/match/sieve.h"

VEC_TARGET static inline vec
sieve_unmarked(const struct sieve *sieve, vec bytes)
{
	static const uint8_t bit_of_nibble[16] = { 1, 2, 4, 8, 16, 32, 64, 128 };
	vec marked = vec_and(vec_lookup_ascii(vec_load_table(sieve->nibbles), bytes),
	                     vec_lookup(vec_load_table(bit_of_nibble), vec_high_nibbles(bytes)));

	return vec_equal(marked, vec_splat(0));
}

/* The lanes whose bytes the set lacks, as a mask. */
VEC_TARGET static inline uint64_t
sieve_misses(const struct sieve *sieve, vec bytes)
{
	return vec_mask(sieve_unmarked(sieve, bytes)) ^ (sieve->flip & vec_mask(vec_splat(0xFF)));
}

/* Bit i is set if the sieve has at[i], for a chunk. */
VEC_TARGET static inline uint64_t
sift_chunk(const struct sieve *sieve, const char *at)
{
	uint64_t unmarked = 0;

	for (ptrdiff_t i = 0; i < SIEVE_CHUNK; i += VEC_WIDTH)
		unmarked |= vec_bits(sieve_unmarked(sieve, vec_load(at + i))) << i;
	return ~unmarked ^ sieve->flip;
}

/* `count` is a whole number of vectors. */
VEC_TARGET static inline bool
is_ascii(const char *at, ptrdiff_t count)
{
	vec any = vec_splat(0);

	for (ptrdiff_t i = 0; i < count; i += VEC_WIDTH)
		any = vec_or(any, vec_load(at + i));
	return vec_mask(vec_less_signed(any, vec_splat(0))) == 0;
}

#endif

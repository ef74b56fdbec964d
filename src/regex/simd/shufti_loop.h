/* shufti_loop.h: tests a set of bytes. It is compiled once for each instruction set. */
#ifndef REGEX_SIMD_SHUFTI_LOOP_H
#define REGEX_SIMD_SHUFTI_LOOP_H

#include "base/vector.h"
#include "regex/simd/shufti.h"

VEC_TARGET static inline vec
shufti_unmarked(const struct shufti *shufti, vec bytes)
{
	static const uint8_t bit_of_nibble[16] = { 1, 2, 4, 8, 16, 32, 64, 128 };
	vec marked = vec_and(vec_lookup_ascii(vec_load_table(shufti->nibbles), bytes),
	                     vec_lookup(vec_load_table(bit_of_nibble), vec_high_nibbles(bytes)));

	return vec_equal(marked, vec_splat(0));
}

/* The lanes whose bytes the set lacks, as a mask. */
VEC_TARGET static inline uint64_t
shufti_misses(const struct shufti *shufti, vec bytes)
{
	return vec_mask(shufti_unmarked(shufti, bytes)) ^
	       (shufti->flip & vec_mask(vec_splat(0xFF)));
}

/* Bit i is set if the set has at[i], for a chunk. */
VEC_TARGET static inline uint64_t
shufti_chunk(const struct shufti *shufti, const char *at)
{
	uint64_t unmarked = 0;

#pragma GCC unroll 4
	for (ptrdiff_t i = 0; i < SHUFTI_CHUNK; i += VEC_WIDTH)
		unmarked |= vec_bits(shufti_unmarked(shufti, vec_load(at + i))) << i;
	return ~unmarked ^ shufti->flip;
}

VEC_TARGET static ALWAYS_INLINE vec
test_range(struct byte_range range, const char *at)
{
	return vec_in_range(vec_load(at), vec_splat(vec_range_byte(range.first)),
	                    vec_splat(vec_range_byte(range.count)));
}

/* As shufti_chunk, for a range. */
VEC_TARGET static ALWAYS_INLINE uint64_t
range_chunk(struct byte_range range, const char *at)
{
	uint64_t bits = 0;

#pragma GCC unroll 4
	for (ptrdiff_t i = 0; i < SHUFTI_CHUNK; i += VEC_WIDTH)
		bits |= vec_bits(test_range(range, at + i)) << i;
	return bits;
}

/* `count` is a whole number of vectors. */
VEC_TARGET static inline bool
is_ascii(const char *at, ptrdiff_t count)
{
	vec any = vec_splat(0);

#pragma GCC unroll 4
	for (ptrdiff_t i = 0; i < count; i += VEC_WIDTH)
		any = vec_or(any, vec_load(at + i));
	return vec_mask(vec_less_signed(any, vec_splat(0))) == 0;
}

#endif

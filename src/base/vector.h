/*
 * vector.h: a few operations on vectors of bytes, with one spelling for every instruction set.
 *
 * A file gets the machine's base set (SSE2, NEON, else one lane of plain C) unless it first defines
 * VECTOR_AVX2, VECTOR_SSSE3 or VECTOR_SCALAR. With the first two, its functions that use vectors
 * are marked VEC_TARGET and are called only after a check of the CPU. SSE2 alone has no look-ups.
 *
 * - vec_equal, vec_at_most and vec_less_signed give 0xFF in the lanes where they hold, else 0.
 * - vec_mask gives the lanes of such a result as bits, for vec_first and vec_last. Clearing its
 *   lowest bit drops the first lane. vec_bits gives exactly one bit a lane, at a cost on NEON.
 * - vec_lookup takes each lane, which is below 16, as an index into a table of 16 bytes.
 *   vec_lookup_ascii takes its low four bits, and may give 0 where it is not ASCII.
 */
#ifndef BASE_VECTOR_H
#define BASE_VECTOR_H

#include <stddef.h>
#include <stdint.h>

#include "base/inline.h"

/* clang-format off */
#if defined(VECTOR_AVX2)
#include <immintrin.h>
#define VEC_TARGET		__attribute__((target("avx2,bmi,bmi2,lzcnt")))
#define VEC_WIDTH		((ptrdiff_t)32)
#define VEC_MASK_STRIDE		1
typedef __m256i vec, vec_table;
#define vec_load(p)		_mm256_loadu_si256((const void *)(p))
#define vec_splat(byte)		_mm256_set1_epi8((char)(byte))
#define vec_and(a, b)		_mm256_and_si256(a, b)
#define vec_or(a, b)		_mm256_or_si256(a, b)
#define vec_xor(a, b)		_mm256_xor_si256(a, b)
#define vec_add(a, b)		_mm256_add_epi8(a, b)
#define vec_subtract(a, b)	_mm256_sub_epi8(a, b)
#define vec_equal(a, b)		_mm256_cmpeq_epi8(a, b)
#define vec_at_most(a, b)	vec_equal(_mm256_min_epu8(a, b), a)
#define vec_less_signed(a, b)	_mm256_cmpgt_epi8(b, a)
#define vec_mask(a)		((uint64_t)(uint32_t)_mm256_movemask_epi8(a))
#define vec_high_nibbles(a)	vec_and(_mm256_srli_epi16(a, 4), vec_splat(15))
#define vec_load_table(p)	_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)(p)))
#define vec_lookup(table, a)	_mm256_shuffle_epi8(table, a)
VEC_TARGET static inline size_t vec_sum(vec a)
{
	vec quarters = _mm256_sad_epu8(a, _mm256_setzero_si256());
	__m128i halves = _mm_add_epi64(_mm256_castsi256_si128(quarters),
	                               _mm256_extracti128_si256(quarters, 1));

	return (size_t)_mm_extract_epi16(halves, 0) + (size_t)_mm_extract_epi16(halves, 4);
}

#elif defined(__SSE2__) && !defined(VECTOR_SCALAR)
#include <tmmintrin.h>
#ifdef VECTOR_SSSE3
#define VEC_TARGET		__attribute__((target("ssse3")))
#endif
#define VEC_WIDTH		((ptrdiff_t)16)
#define VEC_MASK_STRIDE		1
typedef __m128i vec, vec_table;
#define vec_load(p)		_mm_loadu_si128((const void *)(p))
#define vec_splat(byte)		_mm_set1_epi8((char)(byte))
#define vec_and(a, b)		_mm_and_si128(a, b)
#define vec_or(a, b)		_mm_or_si128(a, b)
#define vec_xor(a, b)		_mm_xor_si128(a, b)
#define vec_add(a, b)		_mm_add_epi8(a, b)
#define vec_subtract(a, b)	_mm_sub_epi8(a, b)
#define vec_equal(a, b)		_mm_cmpeq_epi8(a, b)
#define vec_at_most(a, b)	vec_equal(_mm_min_epu8(a, b), a)
#define vec_less_signed(a, b)	_mm_cmpgt_epi8(b, a)
#define vec_mask(a)		((uint64_t)(uint32_t)_mm_movemask_epi8(a))
#define vec_high_nibbles(a)	vec_and(_mm_srli_epi16(a, 4), vec_splat(15))
#define vec_load_table(p)	vec_load(p)
#define vec_lookup(table, a)	_mm_shuffle_epi8(table, a)
static inline size_t vec_sum(vec a)
{
	vec halves = _mm_sad_epu8(a, _mm_setzero_si128());

	return (size_t)_mm_extract_epi16(halves, 0) + (size_t)_mm_extract_epi16(halves, 4);
}

#elif defined(__aarch64__) && defined(__AARCH64EL__) && !defined(VECTOR_SCALAR)
#include <arm_neon.h>
#define VEC_WIDTH		((ptrdiff_t)16)
#define VEC_MASK_STRIDE		4
typedef uint8x16_t vec, vec_table;
#define vec_load(p)		vld1q_u8((const uint8_t *)(p))
#define vec_splat(byte)		vdupq_n_u8(byte)
#define vec_and(a, b)		vandq_u8(a, b)
#define vec_or(a, b)		vorrq_u8(a, b)
#define vec_xor(a, b)		veorq_u8(a, b)
#define vec_add(a, b)		vaddq_u8(a, b)
#define vec_subtract(a, b)	vsubq_u8(a, b)
#define vec_equal(a, b)		vceqq_u8(a, b)
#define vec_at_most(a, b)	vcleq_u8(a, b)
#define vec_less_signed(a, b)	vcltq_s8(vreinterpretq_s8_u8(a), vreinterpretq_s8_u8(b))
#define vec_mask(a)		(vget_lane_u64(vreinterpret_u64_u8(vshrn_n_u16( \
				    vreinterpretq_u16_u8(a), 4)), 0) & 0x1111111111111111U)
#define vec_high_nibbles(a)	vshrq_n_u8(a, 4)
#define vec_load_table(p)	vec_load(p)
#define vec_lookup(table, a)	vqtbl1q_u8(table, a)
#define vec_sum(a)		((size_t)vaddlvq_u8(a))
static inline uint64_t vec_bits(vec a)
{
	vec weighed = vec_and(a, vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201U)));

	return vaddv_u8(vget_low_u8(weighed)) | (uint64_t)vaddv_u8(vget_high_u8(weighed)) << 8;
}

#else
#define VEC_WIDTH		((ptrdiff_t)1)
#define VEC_MASK_STRIDE		1
typedef uint8_t vec;
typedef const uint8_t *vec_table;
#define vec_load(p)		(*(const uint8_t *)(p))
#define vec_splat(byte)		((vec)(byte))
#define vec_and(a, b)		((vec)((a) & (b)))
#define vec_or(a, b)		((vec)((a) | (b)))
#define vec_xor(a, b)		((vec)((a) ^ (b)))
#define vec_add(a, b)		((vec)((a) + (b)))
#define vec_subtract(a, b)	((vec)((a) - (b)))
#define vec_equal(a, b)		((vec)((a) == (b) ? 0xFF : 0))
#define vec_at_most(a, b)	((vec)((a) <= (b) ? 0xFF : 0))
#define vec_less_signed(a, b)	((vec)((int8_t)(a) < (int8_t)(b) ? 0xFF : 0))
#define vec_mask(a)		((uint64_t)((a) & 1))
#define vec_high_nibbles(a)	((vec)((a) >> 4))
#define vec_load_table(p)	(p)
#define vec_lookup(table, a)	((table)[a])
#define vec_sum(a)		((size_t)(a))
#endif
/* clang-format on */

#ifndef VEC_TARGET
#define VEC_TARGET
#endif

#if VEC_MASK_STRIDE == 1
#define vec_bits(a) vec_mask(a)
#endif

#if defined(VECTOR_AVX2) || defined(VECTOR_SSSE3)
#define vec_lookup_ascii(table, a) vec_lookup(table, a)
#else
#define vec_lookup_ascii(table, a) vec_lookup(table, vec_and(a, vec_splat(15)))
#endif

/*
 * The lanes whose bytes are in [first, first + count). Both bounds are vectors of bytes that
 * vec_range_byte has biased for a signed comparison.
 */
#define vec_in_range(a, first, count) vec_less_signed(vec_subtract(a, first), count)
#define vec_range_byte(number) ((uint8_t)((number) + 0x80))

/* Counts of zero bits that, unlike the compiler's, are defined for 0. */
#ifdef VECTOR_AVX2
#define vec_trailing_zeros_32(bits) ((size_t)_tzcnt_u32(bits))
#define vec_trailing_zeros(bits) ((size_t)_tzcnt_u64(bits))
#define vec_leading_zeros(bits) ((size_t)_lzcnt_u64(bits))
#else
#define vec_trailing_zeros_32(bits) ((size_t)__builtin_ctzll((bits) | (uint64_t)1 << 32))
#define vec_trailing_zeros(bits)                                                                   \
	((size_t)__builtin_ctzll((bits) | (uint64_t)1 << 63) + ((bits) == 0))
#define vec_leading_zeros(bits) ((size_t)__builtin_clzll((bits) | 1) + ((bits) == 0))
#endif

/* The first and the last lane of a mask that is not 0. */
#define vec_first(mask) ((size_t)__builtin_ctzll(mask) / VEC_MASK_STRIDE)
#define vec_last(mask) ((size_t)(63 - __builtin_clzll(mask)) / VEC_MASK_STRIDE)

#endif

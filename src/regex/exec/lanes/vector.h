/*
 * vector.h: the operations on vectors of 64 bytes that lanes_loop.h is written in. A file that
 * first defines LANES_AVX512 gets the instructions. Any other gets the plain C that defines them,
 * which is far too slow for use, but lets any machine test the loops. A mask has a bit for each
 * byte.
 */
#ifndef REGEX_EXEC_LANES_VECTOR_H
#define REGEX_EXEC_LANES_VECTOR_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "regex/regex.h"

#ifdef LANES_AVX512
#include <immintrin.h>

/* clang-format off */
#define V64_TARGET __attribute__((target("avx512f,avx512bw,avx512vbmi,avx512vbmi2,bmi,bmi2,popcnt")))
typedef __m512i v64;
#define v64_load(p)			_mm512_loadu_si512(p)
#define v64_store(p, a)			_mm512_storeu_si512(p, a)
#define v64_splat(byte)			_mm512_set1_epi8((char)(byte))
#define v64_and(a, b)			_mm512_and_si512(a, b)
#define v64_or(a, b)			_mm512_or_si512(a, b)
#define v64_subtract(a, b)		_mm512_sub_epi8(a, b)
#define v64_below(a, b)			((uint64_t)_mm512_cmplt_epu8_mask(a, b))
#define v64_equal(a, b)			((uint64_t)_mm512_cmpeq_epi8_mask(a, b))
#define v64_select(mask, a, b)		_mm512_mask_mov_epi8(b, mask, a)
#define v64_lookup64(mask, p, a)	_mm512_maskz_permutexvar_epi8(mask, a, v64_load(p))
#define v64_lookup128(mask, p, a)	_mm512_maskz_permutex2var_epi8(mask, v64_load(p), a, \
					    v64_load((p) + 64))
#define v64_compress(mask, a)		_mm512_maskz_compress_epi8(mask, a)
#define v64_zip_low(a, b)		_mm512_unpacklo_epi8(a, b)
#define v64_zip_high(a, b)		_mm512_unpackhi_epi8(a, b)
#define v64_shuffle_words(a, p, word)	_mm512_permutex2var_epi16(a, v64_load(p), \
					    _mm512_set1_epi16((short)(word)))
/* clang-format on */

V64_TARGET static inline v64
v64_load_quarters(const uint8_t *at, size_t stride)
{
	v64 all = _mm512_castsi128_si512(_mm_loadu_si128((const void *)at));

	all = _mm512_inserti32x4(all, _mm_loadu_si128((const void *)(at + stride)), 1);
	all = _mm512_inserti32x4(all, _mm_loadu_si128((const void *)(at + 2 * stride)), 2);
	return _mm512_inserti32x4(all, _mm_loadu_si128((const void *)(at + 3 * stride)), 3);
}

V64_TARGET static inline void
v64_store_quarters(uint8_t *at, size_t stride, v64 all)
{
	_mm_storeu_si128((void *)at, _mm512_castsi512_si128(all));
	_mm_storeu_si128((void *)(at + stride), _mm512_extracti32x4_epi32(all, 1));
	_mm_storeu_si128((void *)(at + 2 * stride), _mm512_extracti32x4_epi32(all, 2));
	_mm_storeu_si128((void *)(at + 3 * stride), _mm512_extracti32x4_epi32(all, 3));
}

V64_TARGET static inline void
v64_store_words(uint16_t *words, v64 a, size_t count, size_t base)
{
	v64 bases = _mm512_set1_epi16((short)base);

	v64_store(words, _mm512_add_epi16(bases, _mm512_cvtepu8_epi16(_mm512_castsi512_si256(a))));
	if (count > 32)
		v64_store(
		    words + 32,
		    _mm512_add_epi16(bases, _mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64(a, 1))));
}

V64_TARGET static inline void
v64_store_spans(struct span *spans, v64 words, const uint16_t *origins, const char *text,
                const uint64_t *backs)
{
	v64 picks = _mm512_cvtepu16_epi64(_mm_loadu_si128((const void *)origins));
	v64 offsets = _mm512_maskz_permutexvar_epi16(0x11111111, picks, words);
	v64 ends = _mm512_unpackhi_epi64(offsets, offsets);
	v64 bases =
	    _mm512_sub_epi64(_mm512_set1_epi64((long long)(uintptr_t)text), v64_load(backs));

	v64_store(spans,
	          _mm512_maskz_add_epi64(_mm512_test_epi64_mask(ends, ends), bases, offsets));
}

#else
#define V64_TARGET

/* Inlined into the unrolled loops, these would take a sanitizing compiler minutes. */
#define V64_PLAIN __attribute__((noinline, unused))

typedef union {
	uint8_t bytes[64];
	uint16_t words[32];
} v64;

/* Defines a function whose result has `value` as its byte i, or as its bit i. */
#define V64_BYTES(name, parameters, value)                                                         \
	static V64_PLAIN v64 name parameters                                                       \
	{                                                                                          \
		v64 result;                                                                        \
                                                                                                   \
		for (size_t i = 0; i < 64; i++)                                                    \
			result.bytes[i] = (uint8_t)(value);                                        \
		return result;                                                                     \
	}
#define V64_BITS(name, value)                                                                      \
	static V64_PLAIN uint64_t name(v64 a, v64 b)                                               \
	{                                                                                          \
		uint64_t mask = 0;                                                                 \
                                                                                                   \
		for (size_t i = 0; i < 64; i++)                                                    \
			mask |= (uint64_t)(value) << i;                                            \
		return mask;                                                                       \
	}

/* clang-format off */
V64_BYTES(v64_load, (const void *at), ((const uint8_t *)at)[i])
V64_BYTES(v64_load_quarters, (const uint8_t *at, size_t stride), at[i / 16 * stride + i % 16])
V64_BYTES(v64_splat, (unsigned byte), byte)
V64_BYTES(v64_and, (v64 a, v64 b), a.bytes[i] & b.bytes[i])
V64_BYTES(v64_or, (v64 a, v64 b), a.bytes[i] | b.bytes[i])
V64_BYTES(v64_subtract, (v64 a, v64 b), a.bytes[i] - b.bytes[i])
V64_BITS(v64_below, a.bytes[i] < b.bytes[i])
V64_BITS(v64_equal, a.bytes[i] == b.bytes[i])
V64_BYTES(v64_select, (uint64_t mask, v64 a, v64 b), mask >> i & 1 ? a.bytes[i] : b.bytes[i])
V64_BYTES(v64_lookup64, (uint64_t mask, const uint8_t *table, v64 a),
          mask >> i & 1 ? table[a.bytes[i] % 64] : 0)
V64_BYTES(v64_lookup128, (uint64_t mask, const uint8_t *table, v64 a),
          mask >> i & 1 ? table[a.bytes[i] % 128] : 0)

/* In each quarter: the bytes of the low or the high halves of a and b, in turn. */
V64_BYTES(v64_zip_low, (v64 a, v64 b), (i % 2 ? b.bytes : a.bytes)[i / 16 * 16 + i % 16 / 2])
V64_BYTES(v64_zip_high, (v64 a, v64 b), (i % 2 ? b.bytes : a.bytes)[i / 16 * 16 + i % 16 / 2 + 8])
/* clang-format on */

static V64_PLAIN void
v64_store(void *at, v64 a)
{
	memcpy(at, &a, sizeof a);
}

static V64_PLAIN void
v64_store_quarters(uint8_t *at, size_t stride, v64 a)
{
	for (size_t i = 0; i < 4; i++)
		memcpy(at + i * stride, a.bytes + 16 * i, 16);
}

/* Word i becomes the word of `a` that origins[i] names, or `word` if that is 32. */
static V64_PLAIN v64
v64_shuffle_words(v64 a, const uint16_t *origins, uint16_t word)
{
	v64 result;

	for (size_t i = 0; i < 32; i++)
		result.words[i] = origins[i] < 32 ? a.words[origins[i]] : word;
	return result;
}

/* Bound i of four spans is text + word origins[i] - backs[i]. An end word of 0 means unset. */
static V64_PLAIN void
v64_store_spans(struct span *spans, v64 a, const uint16_t *origins, const char *text,
                const uint64_t *backs)
{
	for (size_t i = 0; i < 4; i++, origins += 2, backs += 2) {
		size_t start = a.words[origins[0]], end = a.words[origins[1]];

		spans[i] =
		    end == 0 ? (struct span){ NULL, NULL }
		             : (struct span){ text + (start - backs[0]), text + (end - backs[1]) };
	}
}

/* The bytes that the mask has, and then zeros. */
static V64_PLAIN v64
v64_compress(uint64_t mask, v64 a)
{
	v64 result = v64_splat(0);

	for (size_t i = 0; mask != 0; mask &= mask - 1)
		result.bytes[i++] = a.bytes[__builtin_ctzll(mask)];
	return result;
}

/* Stores the first `count` bytes as words, each plus `base`. It may write 64 words. */
static V64_PLAIN void
v64_store_words(uint16_t *words, v64 a, size_t count, size_t base)
{
	for (size_t i = 0; i < count; i++)
		words[i] = (uint16_t)(base + a.bytes[i]);
}
#endif

#endif

/*
 * swar.h: reads up to eight digits at once, by arithmetic on a word whose bytes are lanes ("SIMD
 * within a register"). Nothing here branches on how many digits there are.
 */
#ifndef VALUE_NUMBER_SWAR_H
#define VALUE_NUMBER_SWAR_H

#include "base/padded.h"

enum { SWAR_DIGITS = 8, POWERS_OF_TEN = 20 };

/* clang-format off */
static const uint64_t powers_of_ten[POWERS_OF_TEN] = {
	1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000,
	100000000000, 1000000000000, 10000000000000, 100000000000000, 1000000000000000,
	10000000000000000, 100000000000000000, 1000000000000000000, 10000000000000000000U,
};
/* clang-format on */

/* Eight bytes, in which each digit has become its value, and any other byte is above 9. */
static inline uint64_t
swar_load_digits(const char *at)
{
	return load_word(at) ^ 0x3030303030303030;
}

/* 0 if all lanes are digits. Else the lowest bit that is set is in the first lane that is not. */
static inline uint64_t
swar_non_digits(uint64_t word)
{
	return ((word + 0x7676767676767676) | word) & 0x8080808080808080;
}

/* How many digits the word starts with. */
static inline size_t
swar_digit_run(uint64_t word)
{
	uint64_t others = swar_non_digits(word);

	return ((size_t)__builtin_ctzll(others >> 7 | UINT64_C(1) << 63) + 1) / 8;
}

/* The first `count` lanes, after leading zeros. Unless `count` is from 1 to 8, it means nothing. */
static inline uint64_t
swar_first(uint64_t word, size_t count)
{
	return word << (0 - 8 * count) % 64;
}

/* The value of eight digits. Each step joins neighbours: into pairs, into fours, and into one. */
static inline uint64_t
swar_combine(uint64_t word)
{
	word = word * (10 << 8 | 1) >> 8 & 0x00FF00FF00FF00FF;
	word = word * (100 << 16 | 1) >> 16 & 0x0000FFFF0000FFFF;
	return word * (UINT64_C(10000) << 32 | 1) >> 32;
}

/* The value of the first `count` lanes, from 0 to 8 of them, which must be digits. */
static inline uint64_t
swar_value(uint64_t word, size_t count)
{
	return swar_combine(swar_first(word, count)) * (count > 0);
}

/* The value of `count` digits, from 1 to 16 of them. */
static inline uint64_t
swar_read(const char *at, size_t count)
{
	size_t first = count > SWAR_DIGITS ? count - SWAR_DIGITS : 0;
	uint64_t low = swar_combine(swar_first(swar_load_digits(at + first), count - first));

	return first == 0 ? low : swar_value(swar_load_digits(at), first) * 100000000 + low;
}

/* What a fraction of 1 to 9 digits is worth. */
static inline int32_t
swar_billionths(const char *at, size_t places)
{
	return (int32_t)(swar_read(at, places) * powers_of_ten[9 - places]);
}

#endif

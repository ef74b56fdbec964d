/* char_class_loop.h: tests a class on UTF-8. It is compiled once for each instruction set. */
#ifndef REGEX_SIMD_CHAR_CLASS_LOOP_H
#define REGEX_SIMD_CHAR_CLASS_LOOP_H

#include "regex/simd/char_class.h"
#include "regex/simd/shufti_loop.h"

/* The first bytes of the chunk's characters in a page. *members gets those that the class has. */
VEC_TARGET static ALWAYS_INLINE uint64_t
test_page(const struct char_class *class, unsigned page, const char *at, uint64_t *members)
{
	uint64_t pairs = 0, lacked = 0;

#pragma GCC unroll 4
	for (ptrdiff_t i = 0; i < SHUFTI_CHUNK; i += VEC_WIDTH) {
		vec first = vec_load(at + i), second = vec_load(at + i + 1);
		vec is_even = vec_equal(first, vec_splat((uint8_t)(0xC0 + 2 * page)));
		vec is_odd = vec_equal(first, vec_splat((uint8_t)(0xC1 + 2 * page)));
		vec continues = vec_less_signed(second, vec_splat(0xC0));
		vec in_page =
		    vec_or(vec_and(is_odd, vec_splat(0x40)), vec_and(second, vec_splat(0x3F)));

		pairs |= vec_bits(vec_and(vec_or(is_even, is_odd), continues)) << i;
		lacked |= vec_bits(shufti_unmarked(&class->pages[page], in_page)) << i;
	}
	*members = pairs & ~lacked;
	return pairs;
}

/* Tests the chunk at `at`, given the last one's carry. The bits from `end` on mean nothing. */
VEC_TARGET static ALWAYS_INLINE struct class_bits
char_class_chunk(const struct char_class *class, const char *at, const char *end,
                 struct chunk_carry *carry)
{
	struct class_bits bits = { shufti_chunk(&class->plain, at) | carry->members, carry->bytes };
	uint64_t wide = 0, pairs = 0, members = 0;

#pragma GCC unroll 4
	for (ptrdiff_t i = 0; i < SHUFTI_CHUNK; i += VEC_WIDTH)
		wide |= vec_bits(vec_less_signed(vec_load(at + i), vec_splat(0))) << i;
	if (wide == 0)
		return bits;
	if (carry->page != 0)
		pairs = test_page(class, carry->page, at, &members);
	bits.members |= members | members << 1;
	bits.inner |= pairs << 1;
	carry->bytes = pairs >> 63;
	carry->members = members >> 63;
	wide &= ~(pairs | bits.inner);
	if (wide != 0) { /* copies, so that the loop's own stay in registers */
		struct class_bits all_bits = bits;
		struct chunk_carry whole_carry = *carry;

		char_class_decode(class, at, end, wide, &all_bits, &whole_carry);
		bits = all_bits;
		*carry = whole_carry;
	}
	return bits;
}

#endif

/* digits.h: writes counts and offsets, several times faster than printf. */
#ifndef BASE_DIGITS_H
#define BASE_DIGITS_H

#include <stdint.h>

#include "base/buffer.h"
#include "base/padded.h"

enum { DECIMAL_LONGEST = 20 };

/* Writes the number, and returns its end. It may write over the seven bytes after that. */
static inline char *
write_decimal(char *to, uint64_t number)
{
	size_t length = 1;

	if (number < 100000000) {
		/* The word's lanes are split in turn: into fours of digits, pairs and digits. */
		uint64_t fours = number / 10000 | number % 10000 << 32;
		uint64_t hundreds = fours * 10486 >> 20 & 0x0000007F0000007F;
		uint64_t pairs = hundreds | (fours - hundreds * 100) << 16;
		uint64_t tens = pairs * 103 >> 10 & 0x000F000F000F000F;
		uint64_t digits = tens | (pairs - tens * 10) << 8;
		size_t zeros = (size_t)__builtin_ctzll(digits | UINT64_C(1) << 56) / 8;

		store_word(to, (digits | 0x3030303030303030) >> 8 * zeros);
		return to + 8 - zeros;
	}
	for (uint64_t bound = 10; length < DECIMAL_LONGEST && number >= bound; bound *= 10)
		length++;
	for (size_t i = length; i > 0; number /= 10)
		to[--i] = (char)('0' + number % 10);
	return to + length;
}

static inline void
buffer_add_decimal(struct buffer *buffer, uint64_t number)
{
	char *to = buffer_reserve(buffer, DECIMAL_LONGEST);

	buffer->length += (size_t)(write_decimal(to, number) - to);
}

#endif

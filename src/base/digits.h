/* digits.h: writes counts and offsets, several times faster than printf. */
#ifndef BASE_DIGITS_H
#define BASE_DIGITS_H

#include <stdint.h>

#include "base/buffer.h"

enum { DECIMAL_LONGEST = 20 };

static inline void
buffer_add_decimal(struct buffer *buffer, uint64_t number)
{
	char *to = buffer_reserve(buffer, DECIMAL_LONGEST);
	size_t length = 1;

	for (uint64_t bound = 10; length < DECIMAL_LONGEST && number >= bound; bound *= 10)
		length++;
	buffer->length += length;
	for (; length > 0; number /= 10)
		to[--length] = (char)('0' + number % 10);
}

#endif

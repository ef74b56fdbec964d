/* letter_case.h: the modifiers :upper and :lower, and those for a first letter. */
#ifndef EXPR_MODIFIER_LETTER_CASE_H
#define EXPR_MODIFIER_LETTER_CASE_H

#include "base/buffer.h"
#include "base/padded.h"

/*
 * Appends the text, which has padding, with the case of its first `count` characters changed. Stray
 * bytes stay as they are, and with `bytes` so does all but ASCII.
 */
void letter_case_write(struct buffer *out, struct span, bool upper, size_t count, bool bytes);

/* Copies between padded places, and changes the case of ASCII letters. True if all is ASCII. */
static inline bool
letter_case_copy_ascii(char *to, const char *from, size_t size, bool upper)
{
	typedef uint8_t lanes __attribute__((vector_size(16), aligned(1), may_alias));
	typedef uint64_t words __attribute__((vector_size(16)));
	const uint8_t first = upper ? 'a' : 'A';
	words seen = { 0 };
	size_t done = 0;

	do {
		const char *mask = chunk_mask(size - done);

#pragma GCC unroll 2
		for (size_t i = 0; i < CHUNK_BYTES; i += sizeof(lanes)) {
			lanes text = *(const lanes *)(from + done + i);

			*(lanes *)(to + done + i) = text ^ ((lanes)(text - first < 26) & 0x20);
			seen |= (words)(text & *(const lanes *)(mask + i));
		}
	} while ((done += CHUNK_BYTES) < size);
	return ((seen[0] | seen[1]) & 0x8080808080808080) == 0;
}

#endif

/* padded.h: copies and compares texts that have TEXT_PADDING after them, by moves of fixed size. */
#ifndef BASE_PADDED_H
#define BASE_PADDED_H

#include <stdint.h>
#include <string.h>

#include "base/span.h"
#include "base/text.h"

/*
 * Returns the copy's end. A usual field takes one move of fixed size and no call, and nearly any
 * other takes just one more. So the branch is well predicted: it depends more on which field is
 * copied than on the exact length.
 */
static inline char *
copy_padded(char *to, const char *from, size_t size)
{
	enum { FIRST_MOVE = 32, LATER_MOVE = TEXT_PADDING - 16 };

	memcpy(to, from, FIRST_MOVE);
	for (size_t done = FIRST_MOVE; __builtin_expect(done < size, 0); done += LATER_MOVE)
		memcpy(to + done, from + done, LATER_MOVE);
	return to + size;
}

/* Eight bytes, with the first as the lowest. */
static inline uint64_t
load_word(const void *at)
{
	uint64_t word;

	memcpy(&word, at, sizeof word);
	return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? __builtin_bswap64(word) : word;
}

static inline void
store_word(void *at, uint64_t word)
{
	word = load_word(&word);
	memcpy(at, &word, sizeof word);
}

/* Chunks. A text is read in whole chunks, and what lies past its end is masked off. */

enum { CHUNK_BYTES = 32 };

/*
 * A chunk of 0xFF, and then TEXT_PADDING zeros. It is defined in another file, since a compiler
 * that sees its bytes turns the choice of a mask into a branch.
 */
extern const uint64_t ones_then_zeros[(CHUNK_BYTES + TEXT_PADDING) / sizeof(uint64_t)];

/* A chunk whose first `size` bytes are 0xFF, and whose others are 0. `size` may be larger. */
static inline const char *
chunk_mask(size_t size)
{
	return (const char *)ones_then_zeros +
	       ((CHUNK_BYTES - size) & -(size_t)(size < CHUNK_BYTES));
}

/* Where a text can be read, even if it is unset. */
static inline const char *
padded_start(struct span text)
{
	return text.start != NULL ? text.start : chunk_mask(0);
}

/* As span_length, but with no branch. Both ends of an unset text must be NULL. */
static inline size_t
padded_length(struct span text)
{
	return (uintptr_t)text.end - (uintptr_t)text.start;
}

/* 0 if the two chunks agree in their first `size` bytes, or in all if `size` is larger. */
static inline uint64_t
chunk_difference(const char *a, const char *b, size_t size)
{
	typedef uint64_t half __attribute__((vector_size(CHUNK_BYTES / 2), aligned(1), may_alias));
	const half *first = (const half *)a, *second = (const half *)b;
	const half *mask = (const half *)chunk_mask(size);
	half differing = ((first[0] ^ second[0]) & mask[0]) | ((first[1] ^ second[1]) & mask[1]);

	return differing[0] | differing[1];
}

#endif

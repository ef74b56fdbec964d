#include "regex/match/heads.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/bits.h"
#include "base/utf8.h"
#include "regex/syntax/charset.h"

enum { SLOTS_PER_STRING = 32, FEWEST_SLOTS = 1 << 13, MOST_SLOTS = 1 << 22, GRAM = 5 };

#define EVERY_BYTE(byte) (0x0101010101010101U * (uint64_t)(byte))

static uint64_t
load(const char *at)
{
	uint64_t window;

	memcpy(&window, at, sizeof window);
	return window;
}

/* A product's high bits depend on all of the bytes. Each table has a factor of its own. */
static size_t
gram_slot(const struct heads *heads, const char *at)
{
	return (size_t)((load(at) & heads->gram_mask) * 0x9E3779B97F4A7C15U >> (heads->shift - 3));
}

static size_t
start_slot(const struct heads *heads, uint64_t window)
{
	return (size_t)((window & heads->start_mask) * 0xD6E8FEB86659FD93U >> heads->shift);
}

static size_t
whole_slot(const struct heads *heads, uint64_t window, size_t last)
{
	return (size_t)((window & heads->masks[last]) * 0xC2B2AE3D27D4EB4FU >> heads->shift);
}

/* Spells a string's head in ASCII, and returns its length; 0 if it has other characters. */
static size_t
spell_head(char head[static HEAD_SIZE], struct rx_pattern string, const struct rx_options *options)
{
	const char *at = string.text, *end = at + string.length;
	size_t length = 0;

	for (; at < end && length < HEAD_SIZE; length++) {
		struct character character = utf8_decode(at, end);

		if (options->ignore_case)
			character.code = charset_fold(character.code, options->bytes);
		if (character.code >= 0x80)
			return 0;
		head[length] = (char)character.code;
		at += character.width;
	}
	return length;
}

/* Of the heads in ASCII. 0 if a string is empty or has an LF, which CRLF matches. */
static size_t
shortest_head(const struct rx_pattern *strings, size_t count, const struct rx_options *options)
{
	size_t shortest = HEAD_SIZE;

	for (size_t i = 0; i < count; i++) {
		char head[HEAD_SIZE];
		size_t length;

		if (strings[i].length == 0 ||
		    memchr(strings[i].text, '\n', strings[i].length) != NULL)
			return 0;
		if ((length = spell_head(head, strings[i], options)) > 0)
			shortest = MIN(shortest, length);
	}
	return shortest;
}

static void
add_head(struct heads *heads, struct rx_pattern string, const struct rx_options *options)
{
	char head[2 * HEAD_SIZE] = { 0 };
	size_t length = spell_head(head, string, options);
	uint8_t bit;

	if (length == 0 || options->ignore_case) /* the Kelvin sign is a k */
		heads->foreign_bits = EVERY_BYTE(0x80);
	if (length == 0)
		return;
	bit = (uint8_t)(1U << (length - 1));
	for (size_t offset = 0; offset < heads->stride; offset++)
		bits_add(heads->grams, gram_slot(heads, head + offset));
	heads->by_start[start_slot(heads, load(head))] |= bit;
	heads->by_whole[whole_slot(heads, load(head), length - 1)] |= bit;
}

bool
heads_build(struct heads *heads, const struct rx_pattern *strings, size_t count,
            const struct rx_options *options)
{
	size_t shortest = shortest_head(strings, count, options), slots = FEWEST_SLOTS;
	char mask[HEAD_SIZE] = { 0 };

	if (shortest == 0)
		return true;
	while (slots < MOST_SLOTS && slots / SLOTS_PER_STRING < count)
		slots *= 2;
	if ((heads->grams = calloc(3, slots)) == NULL)
		return false;
	heads->by_start = (uint8_t *)heads->grams + slots;
	heads->by_whole = heads->by_start + slots;
	heads->shift = 64 - (unsigned)__builtin_ctzll(slots);
	for (size_t i = 0; i < HEAD_SIZE; i++) {
		mask[i] = (char)(options->ignore_case ? ~0x20 : ~0);
		heads->masks[i] = load(mask);
	}
	heads->start_mask = heads->masks[shortest - 1];
	heads->gram_mask = heads->masks[MIN(shortest, GRAM) - 1];
	heads->stride = shortest - MIN(shortest, GRAM) + 1;
	for (size_t i = 0; i < count; i++)
		add_head(heads, strings[i], options);
	return true;
}

void
heads_free(struct heads *heads)
{
	free(heads->grams);
}

static bool
has_head(const struct heads *heads, const char *at)
{
	uint64_t window = load(at);

	for (unsigned lengths = heads->by_start[start_slot(heads, window)]; lengths != 0;
	     lengths &= lengths - 1) {
		size_t last = (size_t)__builtin_ctz(lengths);

		if (heads->by_whole[whole_slot(heads, window, last)] >> last & 1)
			return (*at & 0x80) == 0;
	}
	return false;
}

/* The gram `stride - 1` bytes ahead is inside the head of any string that starts before. */
static inline __attribute__((always_inline)) const char *
find(const struct heads *heads, const char *at, const char *end, size_t stride)
{
	while (at < end) {
		if (((load(at) | load(at + 8) | load(at + 16)) & heads->foreign_bits) != 0)
			return at;
#pragma GCC unroll 4
		for (int i = 0; i < 4;
		     i++, at += stride) { /* whose heads end within those 24 bytes */
			if (!bits_have(heads->grams, gram_slot(heads, at + stride - 1)))
				continue;
			for (const char *start = at; start < at + stride; start++)
				if (has_head(heads, start))
					return MIN(start, end);
		}
	}
	return end;
}

/* Knowing that the stride is 1 saves a fifth of the time. */
const char *
heads_find(const struct heads *heads, const char *at, const char *end)
{
	return heads->stride == 1 ? find(heads, at, end, 1) : find(heads, at, end, heads->stride);
}

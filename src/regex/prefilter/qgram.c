#include "regex/prefilter/qgram.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/bits.h"
#include "base/utf8.h"
#include "regex/unicode/charset.h"

enum { SLOTS_PER_STRING = 32, FEWEST_SLOTS = 1 << 13, MOST_SLOTS = 1 << 22, GRAM = 5 };

#define EVERY_BYTE(byte) (0x0101010101010101U * (uint64_t)(byte))

static uint64_t
load(const char *at)
{
	uint64_t bytes;

	memcpy(&bytes, at, sizeof bytes);
	return bytes;
}

/* A product's high bits depend on all of the bytes. Each table has a factor of its own. */
static size_t
gram_slot(const struct qgram_filter *filter, const char *at)
{
	return (size_t)((load(at) & filter->gram_mask) * 0x9E3779B97F4A7C15U >>
	                (filter->shift - 3));
}

static size_t
start_slot(const struct qgram_filter *filter, uint64_t bytes)
{
	return (size_t)((bytes & filter->start_mask) * 0xD6E8FEB86659FD93U >> filter->shift);
}

static size_t
whole_slot(const struct qgram_filter *filter, uint64_t bytes, size_t last)
{
	return (size_t)((bytes & filter->masks[last]) * 0xC2B2AE3D27D4EB4FU >> filter->shift);
}

/* Spells a string's prefix in ASCII, and returns its length; 0 if it has other characters. */
static size_t
spell_prefix(char prefix[static PREFIX_SIZE], struct rx_pattern string,
             const struct rx_options *options)
{
	const char *at = string.text, *end = at + string.length;
	size_t length = 0;

	for (; at < end && length < PREFIX_SIZE; length++) {
		struct character character = utf8_decode(at, end);

		if (options->ignore_case)
			character.code = charset_fold(character.code, options->bytes);
		if (character.code >= 0x80)
			return 0;
		prefix[length] = (char)character.code;
		at += character.width;
	}
	return length;
}

/* Of the prefixes in ASCII. 0 if a string is empty or has an LF, which CRLF matches. */
static size_t
shortest_prefix(const struct rx_pattern *strings, size_t count, const struct rx_options *options)
{
	size_t shortest = PREFIX_SIZE;

	for (size_t i = 0; i < count; i++) {
		char prefix[PREFIX_SIZE];
		size_t length;

		if (strings[i].length == 0 ||
		    memchr(strings[i].text, '\n', strings[i].length) != NULL)
			return 0;
		if ((length = spell_prefix(prefix, strings[i], options)) > 0)
			shortest = MIN(shortest, length);
	}
	return shortest;
}

static void
add_prefix(struct qgram_filter *filter, struct rx_pattern string, const struct rx_options *options)
{
	char prefix[2 * PREFIX_SIZE] = { 0 };
	size_t length = spell_prefix(prefix, string, options);
	uint8_t bit;

	if (length == 0 || options->ignore_case) /* the Kelvin sign is a k */
		filter->foreign_bits = EVERY_BYTE(0x80);
	if (length == 0)
		return;
	bit = (uint8_t)(1U << (length - 1));
	for (size_t offset = 0; offset < filter->stride; offset++)
		bits_add(filter->grams, gram_slot(filter, prefix + offset));
	filter->by_start[start_slot(filter, load(prefix))] |= bit;
	filter->by_whole[whole_slot(filter, load(prefix), length - 1)] |= bit;
}

bool
qgram_build(struct qgram_filter *filter, const struct rx_pattern *strings, size_t count,
            const struct rx_options *options)
{
	size_t shortest = shortest_prefix(strings, count, options), slots = FEWEST_SLOTS;
	char mask[PREFIX_SIZE] = { 0 };

	if (shortest == 0)
		return true;
	while (slots < MOST_SLOTS && slots / SLOTS_PER_STRING < count)
		slots *= 2;
	if ((filter->grams = calloc(3, slots)) == NULL)
		return false;
	filter->by_start = (uint8_t *)filter->grams + slots;
	filter->by_whole = filter->by_start + slots;
	filter->shift = 64 - (unsigned)__builtin_ctzll(slots);
	for (size_t i = 0; i < PREFIX_SIZE; i++) {
		mask[i] = (char)(options->ignore_case ? ~0x20 : ~0);
		filter->masks[i] = load(mask);
	}
	filter->start_mask = filter->masks[shortest - 1];
	filter->gram_mask = filter->masks[MIN(shortest, GRAM) - 1];
	filter->stride = shortest - MIN(shortest, GRAM) + 1;
	for (size_t i = 0; i < count; i++)
		add_prefix(filter, strings[i], options);
	return true;
}

void
qgram_free(struct qgram_filter *filter)
{
	free(filter->grams);
}

static bool
has_prefix(const struct qgram_filter *filter, const char *at)
{
	uint64_t bytes = load(at);

	for (unsigned lengths = filter->by_start[start_slot(filter, bytes)]; lengths != 0;
	     lengths &= lengths - 1) {
		size_t last = (size_t)__builtin_ctz(lengths);

		if (filter->by_whole[whole_slot(filter, bytes, last)] >> last & 1)
			return (*at & 0x80) == 0;
	}
	return false;
}

/* The gram `stride - 1` bytes ahead is inside the prefix of any string that starts before. */
static inline __attribute__((always_inline)) const char *
find(const struct qgram_filter *filter, const char *at, const char *end, size_t stride)
{
	while (at < end) {
		/* The prefixes of the next four strides end within these 24 bytes. */
		if (((load(at) | load(at + 8) | load(at + 16)) & filter->foreign_bits) != 0)
			return at;
#pragma GCC unroll 4
		for (int i = 0; i < 4; i++, at += stride) {
			if (!bits_have(filter->grams, gram_slot(filter, at + stride - 1)))
				continue;
			for (const char *start = at; start < at + stride; start++)
				if (has_prefix(filter, start))
					return MIN(start, end);
		}
	}
	return end;
}

/* Knowing that the stride is 1 saves a fifth of the time. */
const char *
qgram_find(const struct qgram_filter *filter, const char *at, const char *end)
{
	return filter->stride == 1 ? find(filter, at, end, 1)
	                           : find(filter, at, end, filter->stride);
}

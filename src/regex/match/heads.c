#include "regex/match/heads.h"

#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/utf8.h"
#include "regex/syntax/charset.h"

enum { SLOTS_PER_STRING = 32, FEWEST_SLOTS = 1 << 13, MOST_SLOTS = 1 << 22 };

#define EVERY_BYTE(byte) (0x0101010101010101U * (uint64_t)(byte))

static uint64_t
load(const char *at)
{
	uint64_t window;

	memcpy(&window, at, sizeof window);
	return window;
}

static size_t
slot_of(const struct heads *heads, uint64_t bytes)
{
	/* The product's high bits depend on all of the bytes. */
	return (size_t)(bytes * 0x9E3779B97F4A7C15U >> heads->shift);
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

/* The length of the shortest head in ASCII; 0 if a string is empty or has an LF, which CRLF
 * matches. */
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
	char head[HEAD_SIZE] = { 0 };
	size_t length = spell_head(head, string, options);
	uint8_t bit;

	if (length == 0 || options->ignore_case) /* the Kelvin sign is a k */
		heads->foreign_bits = EVERY_BYTE(0x80);
	if (length == 0)
		return;
	bit = (uint8_t)(1U << (length - 1));
	heads->by_start[slot_of(heads, load(head) & heads->start_mask)] |= bit;
	heads->by_whole[slot_of(heads, load(head) & heads->masks[length - 1])] |= bit;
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
	if ((heads->by_start = calloc(2, slots)) == NULL)
		return false;
	heads->by_whole = heads->by_start + slots;
	heads->shift = 64 - (unsigned)__builtin_ctzll(slots);
	for (size_t i = 0; i < HEAD_SIZE; i++) {
		mask[i] = (char)(options->ignore_case ? ~0x20 : ~0);
		heads->masks[i] = load(mask);
	}
	heads->start_mask = heads->masks[shortest - 1];
	for (size_t i = 0; i < count; i++)
		add_head(heads, strings[i], options);
	return true;
}

void
heads_free(struct heads *heads)
{
	free(heads->by_start);
}

static bool
has_whole_head(const struct heads *heads, uint64_t window, unsigned lengths)
{
	for (; lengths != 0; lengths &= lengths - 1) {
		int last = __builtin_ctz(lengths);

		if (heads->by_whole[slot_of(heads, window & heads->masks[last])] >> last & 1)
			return true;
	}
	return false;
}

const char *
heads_find(const struct heads *heads, const char *at, const char *end)
{
	for (; at < end; at += HEAD_SIZE) {
		if (((load(at) | load(at + HEAD_SIZE - 1)) & heads->foreign_bits) != 0)
			return at;
#pragma GCC unroll 8
		for (size_t i = 0; i < HEAD_SIZE; i++) {
			uint64_t window = load(at + i);
			unsigned lengths =
			    heads->by_start[slot_of(heads, window & heads->start_mask)];

			if (lengths != 0 && has_whole_head(heads, window, lengths) &&
			    (at[i] & 0x80) == 0)
				return MIN(at + i, end);
		}
	}
	return end;
}

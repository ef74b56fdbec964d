/*
 * flat_line.h: a line with one byte for each character, which is how a rule set's filters read it.
 *
 * A character's *key* is its byte with the case bit set or, past ASCII, a hash of its case folding.
 * So K, k and the Kelvin sign have one key, as have é, É and the stray byte E9, and a literal has
 * just one spelling. Unlike characters may share a key too, which only lets more through.
 */
#ifndef REGEX_RULES_FILTER_FLAT_LINE_H
#define REGEX_RULES_FILTER_FLAT_LINE_H

#include <stdint.h>

#include "base/array.h"
#include "regex/exec/subject.h"

enum {
	KEY_BIT = 0x20,         /* the case bit, which is set in every key */
	LONGEST_FLAT = 1 << 20, /* bytes; a longer line is flattened piece by piece */
	CACHED_KEYS = 0x800,
};

struct wide_character {
	uint32_t index, code;
};

/* A zeroed flat_line is ready for flat_line_set. */
struct flat_line {
	const char *start;
	const char *bytes; /* ASCII as it is, and keys for the rest; a text's padding follows */
	size_t length;     /* in characters */
	ARRAY(struct wide_character) wide; /* the characters past ASCII */

	/*
	 * Used unless `bytes` is the line itself: the flattened copy, and the offset in the line of
	 * each character and of the end.
	 */
	ARRAY(char) copy;
	ARRAY(uint32_t) offsets;
	uint8_t keys[CACHED_KEYS]; /* a cache of keys by code point; 0 if not known yet */
};

uint8_t key_of_character(uint32_t code, bool bytes);

/*
 * Reads the characters of [start, end) as the engines do. That is at most LONGEST_FLAT bytes of
 * whole characters. False if memory is short.
 */
bool flat_line_set(struct flat_line *, const struct subject *, const char *start, const char *end);
void flat_line_free(struct flat_line *);

/* From a place in the text to the number of characters before it, and back. */
size_t flat_line_index(const struct flat_line *, const char *at);

static inline const char *
flat_line_place(const struct flat_line *line, size_t index)
{
	return line->start + (line->bytes == line->start ? index : line->offsets.at[index]);
}

#endif

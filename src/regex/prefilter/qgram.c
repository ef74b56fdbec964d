#include "regex/prefilter/qgram.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/bits.h"
#include "base/utf8.h"
#include "regex/unicode/unicode.h"

enum { SLOTS_PER_PREFIX = 32, FEWEST_SLOTS = 1 << 13, MOST_SLOTS = 1 << 22 };
enum { GRAM = 5, WIDE_GRAM = 6 }; /* in bytes, for lists that are mostly ASCII or mostly not */

enum { MOST_SPELLINGS = 6 }; /* a character has up to four cases, and two may be strays too */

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

/* The ways in which a text can write one character. The masks see to the case of ASCII. */
struct character_spellings {
	char bytes[MOST_SPELLINGS][UTF8_LONGEST];
	uint8_t widths[MOST_SPELLINGS], count;
};

/* The strings are spelled twice: to size the tables, and once those exist, to fill them. */
struct qgram_builder {
	struct qgram_filter *filter;
	const struct rx_options *options;
	struct character_spellings ascii[0x80];
	/* The first characters of the current string. */
	struct character_spellings characters[PREFIX_SIZE];

	size_t character_count;
	size_t prefixes, wide_prefixes, shortest;
};

static void
add_spelling(struct character_spellings *spellings, const char *bytes, size_t width)
{
	assert(spellings->count < MOST_SPELLINGS);
	memcpy(spellings->bytes[spellings->count], bytes, width);
	spellings->widths[spellings->count++] = (uint8_t)width;
}

/* Adds a character past ASCII, in UTF-8 and as any stray byte that reads as it. */
static void
spell_wide(struct character_spellings *spellings, uint32_t code)
{
	char bytes[UTF8_LONGEST];

	add_spelling(spellings, bytes, utf8_encode(code, bytes));
	if (code >= 0xA0 && code <= 0xFF)
		add_spelling(spellings, &(char){ (char)code }, 1);
	for (uint8_t byte = 0x80; byte < 0xA0; byte++)
		if (utf8_stray_code(byte) == code)
			add_spelling(spellings, &(char){ (char)byte }, 1);
}

static struct character_spellings
spell_character(uint32_t code, const struct rx_options *options)
{
	struct character_spellings spellings = { 0 };
	bool has_ascii = false;
	uint32_t other = code;

	do {
		if (other >= 0x80 && !options->bytes)
			spell_wide(&spellings, other);
		else if (!has_ascii)
			add_spelling(&spellings, &(char){ (char)other }, 1);
		has_ascii |= other < 0x80;
	} while (options->ignore_case && !options->bytes &&
	         (other = unicode_next_case(other)) != code);
	return spellings;
}

static void
add_prefix(struct qgram_builder *self, const char *prefix, size_t length)
{
	struct qgram_filter *filter = self->filter;

	assert(length > 0);
	self->prefixes++;
	self->wide_prefixes += (uint8_t)prefix[0] >= 0x80;
	self->shortest = MIN(self->shortest, length);
	if (filter->grams == NULL)
		return;

	uint8_t bit = (uint8_t)(1U << (length - 1));

	for (size_t offset = 0; offset < filter->stride; offset++)
		bits_add(filter->grams, gram_slot(filter, prefix + offset));
	filter->by_start[start_slot(filter, load(prefix))] |= bit;
	filter->by_whole[whole_slot(filter, load(prefix), length - 1)] |= bit;
}

/* Adds every spelling of a prefix whose first `next` characters are written, in `length` bytes. */
static void
spell_on(struct qgram_builder *self, char *prefix, size_t length, size_t next)
{
	if (length >= PREFIX_SIZE || next == self->character_count) {
		add_prefix(self, prefix, MIN(length, (size_t)PREFIX_SIZE));
		return;
	}

	const struct character_spellings *spellings = &self->characters[next];

	for (size_t i = 0; i < spellings->count; i++) {
		memcpy(prefix + length, spellings->bytes[i], UTF8_LONGEST);
		spell_on(self, prefix, length + spellings->widths[i], next + 1);
	}
}

/* Adds the prefixes of all strings. False if one is empty or has an LF, which a CRLF matches. */
static bool
spell_strings(struct qgram_builder *self, const struct rx_pattern *strings, size_t count)
{
	for (const struct rx_pattern *string = strings; string < strings + count; string++) {
		char prefix[2 * PREFIX_SIZE] = { 0 };

		if (string->length == 0 || memchr(string->text, '\n', string->length) != NULL)
			return false;
		self->character_count = 0;
		for (const char *at = string->text, *end = at + string->length;
		     at < end && self->character_count < PREFIX_SIZE;) {
			struct character character =
			    utf8_decode_unless(self->options->bytes, at, end);

			self->characters[self->character_count++] =
			    character.code < 0x80 ? self->ascii[character.code]
			                          : spell_character(character.code, self->options);
			at += character.width;
		}
		spell_on(self, prefix, 0, 0);
	}
	return true;
}

bool
qgram_build(struct qgram_filter *filter, const struct rx_pattern *strings, size_t count,
            const struct rx_options *options)
{
	struct qgram_builder builder = { filter, options, .shortest = PREFIX_SIZE };
	char mask[PREFIX_SIZE] = { 0 };

	for (uint32_t code = 0; code < COUNT_OF(builder.ascii); code++)
		builder.ascii[code] = spell_character(code, options);
	if (!spell_strings(&builder, strings, count))
		return true;

	size_t shortest = builder.shortest, slots = FEWEST_SLOTS;
	size_t gram = 2 * builder.wide_prefixes > builder.prefixes ? WIDE_GRAM : GRAM;

	while (slots < MOST_SLOTS && slots / SLOTS_PER_PREFIX < builder.prefixes)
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
	filter->gram_mask = filter->masks[MIN(shortest, gram) - 1];
	filter->stride = shortest - MIN(shortest, gram) + 1;
	return spell_strings(&builder, strings, count);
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
			return true;
	}
	return false;
}

/* The gram `stride - 1` bytes ahead is inside the prefix of any string that starts before. */
static inline __attribute__((always_inline)) const char *
find(const struct qgram_filter *filter, const char *at, const char *end, size_t stride)
{
	while (at < end) {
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

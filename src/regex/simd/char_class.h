/*
 * char_class.h: a set of characters in the form that vectors test. ASCII goes by shufti, and so do
 * the wide characters if the set has all of them or none. Otherwise each *page* of 128 two-byte
 * characters has a shufti of its own. Vectors test the one page that the text seems to be in, as
 * Cyrillic, Greek or Arabic is, and all other wide characters are decoded one at a time.
 */
#ifndef REGEX_SIMD_CHAR_CLASS_H
#define REGEX_SIMD_CHAR_CLASS_H

#include "base/bits.h"
#include "regex/simd/shufti.h"
#include "regex/unicode/charset.h"

enum wide_members { WIDE_NONE, WIDE_SOME, WIDE_ALL };

enum { TWO_BYTE_CODES = 0x800 };

struct char_class {
	const struct charset *set;
	bool bytes; /* each byte is a character */
	enum wide_members wide;

	/* A bit for each member of one or two bytes. Those that end a line are left out. */
	uint64_t codes[TWO_BYTE_CODES / 64];

	struct shufti plain; /* the ASCII ones, and the wide bytes if `wide` is WIDE_ALL */
	/* Under WIDE_SOME, a wide code c is marked as the byte c % 128 in pages[c / 128]. */
	struct shufti pages[TWO_BYTE_CODES / 128];
};

/* Which bytes end a line, and so are in no class. */
struct line_enders {
	char terminator;
	bool has_cr;
};

static inline bool
is_line_ender(struct line_enders enders, unsigned byte)
{
	return byte == (uint8_t)enders.terminator || (byte == '\r' && enders.has_cr);
}

void char_class_init(struct char_class *, const struct charset *, bool bytes, struct line_enders);

static inline bool
char_class_has(const struct char_class *class, uint32_t code)
{
	return code < TWO_BYTE_CODES      ? bits_have(class->codes, code)
	       : class->wide == WIDE_SOME ? charset_has(class->set, code)
	                                  : class->wide == WIDE_ALL;
}

/* What the test of one chunk leaves for the next. It is zeroed where a text starts. */
struct chunk_carry {
	/*
	 * A bit for each of the next chunk's first bytes that end a character begun before it.
	 * `members` has the same bits if the class has that character.
	 */
	uint64_t bytes, members;
	unsigned page; /* the page that vectors test; 0 until there is one */
};

/* A bit for each byte of a chunk. */
struct class_bits {
	uint64_t members; /* the byte belongs to a character of the class */
	uint64_t inner;   /* it is not the first byte of its character */
};

/*
 * Decodes the characters that start at the bits of `wide`, and adds them to the bits and the carry.
 * If several are of two bytes, the carry turns to the page of the last.
 */
void char_class_decode(const struct char_class *, const char *at, const char *end, uint64_t wide,
                       struct class_bits *, struct chunk_carry *);

#endif

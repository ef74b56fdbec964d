/* set_encoding.h: the bytes that spell the characters of a set, for literals to be made of. */
#ifndef REGEX_PREFILTER_SET_ENCODING_H
#define REGEX_PREFILTER_SET_ENCODING_H

#include "regex/regex.h"
#include "regex/unicode/charset.h"

struct byte_set {
	uint64_t bits[4];
};

struct set_encoding {
	const struct charset *set;
	struct byte_set usual[4]; /* for each offset, the bytes of the usual encoding */
	struct byte_set rare;     /* the first bytes of the other encodings */
	struct byte_set any;      /* all bytes of all encodings, and maybe more */
	uint32_t width;
	bool partial; /* the character may not end after `width` bytes */
};

void byte_set_add(struct byte_set *, unsigned first, unsigned last);

/* Fills in a zeroed encoding. The usual one is that of the set's lowest character. */
void set_encoding_make(struct set_encoding *, const struct charset *, const struct rx_options *);

enum { MOST_LEADS = 4, MOST_VARIANTS = MOST_LEADS + 4 };

/*
 * In Cyrillic, [ёЁ] is D1 91 or D0 81, and a literal of D0 or D1 and then 81 or 91 would also find
 * every с. This gives encodings with no rare bytes that together cover the set: one for each of the
 * `leads` of two-byte characters, and partial ones for the rest. Returns how many.
 */
size_t set_encoding_split(struct set_encoding variants[MOST_VARIANTS], const struct set_encoding *,
                          const uint8_t *leads, size_t lead_count);

#endif

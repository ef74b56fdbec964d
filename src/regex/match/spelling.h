/* spelling.h: the bytes that spell the characters of a set, for windows to be made of. */
#ifndef REGEX_MATCH_SPELLING_H
#define REGEX_MATCH_SPELLING_H

#include "regex/regex.h"
#include "regex/syntax/charset.h"

struct byteset {
	uint64_t bits[4];
};

struct spelling {
	const struct charset *set;
	struct byteset usual[4]; /* by offset */
	struct byteset odd;      /* the first bytes of the other spellings */
	struct byteset any;      /* all bytes of all spellings, and maybe more */
	uint32_t width;
	bool partial; /* the character may not end after `width` bytes */
};

void byteset_add(struct byteset *, unsigned first, unsigned last);

/* Fills in a zeroed spelling. The usual one is that of the set's lowest character. */
void spelling_make(struct spelling *, const struct charset *, const struct rx_options *);

enum { MOST_LEADS = 4, MOST_VARIANTS = MOST_LEADS + 4 };

/*
 * In Cyrillic, [ёЁ] is D1 91 or D0 81, and a window of D0 or D1 and then 81 or 91 would also find
 * every с. This gives spellings with no odd bytes that together cover the set: one for each of the
 * `leads` of two-byte characters, and partial ones for the rest. Returns how many.
 */
size_t spelling_split(struct spelling variants[MOST_VARIANTS], const struct spelling *,
                      const uint8_t *leads, size_t lead_count);

#endif

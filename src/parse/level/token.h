/* token.h: what one token of a line's header looks like, whatever stands around it. */
#ifndef PARSE_LEVEL_TOKEN_H
#define PARSE_LEVEL_TOKEN_H

#include "value/level/level.h"

static inline bool
token_ends_at(char byte)
{
	static const bool marks[256] = {
		['['] = 1, [']'] = 1, ['('] = 1, [')'] = 1, ['<'] = 1, ['>'] = 1,
		['{'] = 1, ['}'] = 1, ['|'] = 1, [','] = 1, [';'] = 1, [':'] = 1,
		['='] = 1, ['"'] = 1, ['*'] = 1, ['!'] = 1, ['#'] = 1,
	};

	return (unsigned char)byte <= ' ' || marks[(unsigned char)byte];
}

/* Whether it has no small letter. */
bool token_is_in_capitals(struct span);

/* Whether it is a word that only sentences have, such as "the" or "while". */
bool token_is_grammar(struct span);

/* Whether it makes a level word before it an ordinary noun, as in "error rate". */
bool token_continues_phrase(struct span);

bool token_ends_with(struct span, const char *suffix);

/*
 * How much it counts towards prose: 0 for a name such as web1 or shop.Cart, and 1 for most words.
 * `next` is the byte after it.
 */
unsigned token_weight(struct span, char next);

/*
 * The level that is joined to other text in the token, as in shop.ERROR, 12:00:00-INFO-started,
 * daemon.err or %LINK-3-UPDOWN. `part` gets the text that spells it.
 */
enum level token_find_joined_level(struct span, struct span *part);

#endif

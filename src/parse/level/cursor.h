/* cursor.h: a place in a line's header, with what came before it. header.c moves it along. */
#ifndef PARSE_LEVEL_CURSOR_H
#define PARSE_LEVEL_CURSOR_H

#include "base/array.h"
#include "parse/level/keyed_level.h"
#include "parse/level/token.h"
#include "value/ascii.h"

enum {
	MOST_PLAIN = 2,   /* plain words that a header may have in a row */
	MOST_TOKENS = 40, /* in a header, not counting pairs */
	ESCAPE = 0x1B,
};

struct header {
	const char *at, *end;

	/* What has been passed */
	unsigned tokens, pairs;
	unsigned numbers;       /* the last so many tokens were numbers or stamps */
	unsigned plain;         /* the weight of the words since the last stamp, tag or column */
	unsigned depth;         /* of brackets */
	unsigned plain_outside; /* `plain` before the outermost open bracket */
	char mark;              /* the last punctuation since the last token, or NUL */
	bool has_stamp, has_priority, starts_with_pair, has_object;
	bool has_tag; /* a name with a colon, such as "sshd[7]:", after which prose is likely */

	struct keyed_level found;
	struct span wrapped; /* see keyed_level_offer_json */
	bool takes_likely;
	struct span likely; /* if so, the first word that header_judge_after_name took */
};

/* NUL at the end. */
static inline char
byte_at(const struct header *header, const char *at)
{
	return (char)(at < header->end ? *at : '\0');
}

static inline bool
is_among(char byte, const char *bytes)
{
	while (*bytes != '\0' && *bytes != byte)
		bytes++;
	return *bytes != '\0';
}

static inline bool
is_small(char byte)
{
	return byte >= 'a' && byte <= 'z';
}

/* Past any of a terminal's colour codes. */
static inline const char *
skip_colors(const struct header *header, const char *at)
{
	while (byte_at(header, at) == ESCAPE)
		while (at < header->end && !ascii_is_letter(*at++))
			continue;
	return at;
}

static inline const char *
skip_blanks(const struct header *header, const char *at)
{
	while (byte_at(header, at = skip_colors(header, at)) == ' ')
		at++;
	return at;
}

static inline struct span
token_from(const struct header *header, const char *at)
{
	struct span token = { at, at };

	while (token.end < header->end && !token_ends_at(*token.end))
		token.end++;
	return token;
}

/* From an opening quote to the closing one, or to the end. */
static inline const char *
find_closing_quote(const struct header *header, const char *quote)
{
	const char *at = quote + 1;

	while (at < header->end && *at != *quote)
		at += 1 + (*at == '\\');
	return MIN(at, header->end);
}

static inline bool
is_prose(const struct header *header)
{
	return header->plain > MOST_PLAIN || header->tokens > MOST_TOKENS;
}

/* judge.c: these tell whether the token that ends at the place is a level, given its context. */

enum level header_judge_word(const struct header *, struct span token);

/* A weaker test, for a word that follows one bare name, as in "shop error lost". */
enum level header_judge_after_name(const struct header *, struct span token);

/* Whether the token's first byte stands where loggers put a level's letter. */
bool header_has_letter(const struct header *, struct span token);

#endif

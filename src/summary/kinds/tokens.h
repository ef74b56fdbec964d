/*
 * tokens.h: reads a masked text as constant words and the gaps between them. A gap holds
 * punctuation and variables: wildcards, and words that are taken for values by their spelling or
 * place, such as eth0, example.com, true, the KB after a number, or what follows "key=".
 *
 *	text       sent <*> KB to example.com (user=ann)
 *	constants  sent        to              user
 *
 * Taking a word for a variable hides nothing by itself: a kind shows it while its lines agree.
 */
#ifndef SUMMARY_KINDS_TOKENS_H
#define SUMMARY_KINDS_TOKENS_H

#include <stdint.h>

#include "base/array.h"
#include "base/span.h"
#include "summary/kinds/lexicon.h"

/* Words after so many constants are variables, so the tail of a long record splits no kind. */
enum { KIND_MOST_CONSTANTS = 128 };

enum kind_role { ROLE_PUNCTUATION, ROLE_CONSTANT, ROLE_VARIABLE };

/* A constant, a run of variables with the blanks and commas between, or a byte of punctuation. */
struct kind_token {
	const char *at;
	size_t length;
	uint64_t hash; /* by kind_word_hash */
	enum kind_role role;
	unsigned traits; /* WORD_ flags */
};

/* A text as tokens. Zero it and set `lexicon`; it can be reused. free(tokens.at) ends it. */
struct kind_reading {
	const struct kind_lexicon *lexicon;
	ARRAY(struct kind_token) tokens;
	size_t constants[KIND_MOST_CONSTANTS]; /* their indexes among the tokens */
	size_t constant_count;
};

/* The tokens [first, end). */
struct kind_span {
	size_t first, end;
};

void kind_read(struct kind_reading *, struct span text);

/* The gap before the constant of that number. The one numbered constant_count ends the text. */
static inline struct kind_span
kind_gap(const struct kind_reading *reading, size_t number)
{
	return (struct kind_span){
		number == 0 ? 0 : reading->constants[number - 1] + 1,
		number == reading->constant_count ? reading->tokens.count
		                                  : reading->constants[number],
	};
}

/* The punctuation at `index`, or 0 if there is none. `index` may be out of range, even 0 - 1. */
static inline char
kind_punctuation(const struct kind_reading *reading, size_t index)
{
	if (index >= reading->tokens.count || reading->tokens.at[index].role != ROLE_PUNCTUATION)
		return 0;
	return *reading->tokens.at[index].at;
}

/* The traits of the word before the token at `index`, if one blank is between them; else 0. */
static inline unsigned
kind_traits_before(const struct kind_reading *reading, size_t index)
{
	if (index < 2 || kind_punctuation(reading, index - 1) != ' ')
		return 0;
	return reading->tokens.at[index - 2].traits;
}

/* What closes that quote or bracket; 0 for any other byte. */
char kind_closer(char opener);

/* Whether the gap has a variable, or the place for one, as in "()" and "key= ". */
bool kind_gap_varies(const struct kind_reading *, struct kind_span gap);

/* The word whose value starts at that index, as in key=v, key: v or "key":"v"; else NULL. */
const struct kind_token *kind_key_of(const struct kind_reading *, size_t index);

/* Whether = or : follows the word at `index`, after any closing quote. */
bool kind_is_key(const struct kind_reading *, size_t index);

/* Whether a run of variables may span this punctuation: any but a quote, bracket or line end. */
bool kind_joins_variables(char punctuation);

/* Whether the word has a wildcard or a digit. */
bool kind_is_numeric(const struct kind_token *);

/* Whether the word starts with a small letter and has a capital inside, as method names do. */
bool kind_is_camel_case(const struct kind_token *);

#endif

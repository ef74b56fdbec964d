/* unicode.h: what the Unicode Character Database says: named sets, and the cases of letters. */
#ifndef REGEX_UNICODE_UNICODE_H
#define REGEX_UNICODE_UNICODE_H

#include "regex/unicode/charset.h"

/* Finds the set of [:name:]. */
bool unicode_class(const char *name, size_t length, struct charset *);

/*
 * Finds the set of \p{name}: a general category, a script with its extensions, a binary property or
 * a class. Case, spaces, hyphens and underscores do not count; gc=, sc= or scx= may come first.
 */
bool unicode_property(const char *name, size_t length, struct charset *);

/* A character that has another case. Following `next` visits all that fold alike, in a ring. */
struct unicode_case {
	uint32_t code, next, fold, upper, lower;
};

/* The rows of the characters in a range, in order. */
const struct unicode_case *unicode_cases(struct code_range, size_t *count);

uint32_t unicode_next_case(uint32_t code);

#endif

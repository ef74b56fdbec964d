/* grok.h: a library of named patterns, and their use in a pattern as %{NAME:field:type}. */
#ifndef REGEX_SYNTAX_GROK_H
#define REGEX_SYNTAX_GROK_H

#include "regex/syntax/parser.h"

struct definition {
	const char *name, *pattern; /* both end in a NUL */
	size_t length;              /* of the pattern */
};

/* The text of builtin.grok. */
extern const char grok_builtin[];

/* NULL if there is none. */
const struct definition *grok_find(const struct rx_grok *, const char *name, size_t length);

/* How many of the bytes from `at` on can be part of a definition's name. */
size_t grok_name_length(const char *at, const char *end);

/* Whether grok is on and a %{NAME starts at the cursor. %{2} is still two percent signs. */
bool grok_sees_use(const struct parser *);
struct ast *grok_expand(struct parser *);

#endif

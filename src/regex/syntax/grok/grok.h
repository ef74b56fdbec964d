/* grok.h: a library of named patterns, and their use in a pattern as %{NAME:field:type}. */
#ifndef REGEX_SYNTAX_GROK_GROK_H
#define REGEX_SYNTAX_GROK_GROK_H

#include "regex/syntax/parser.h"

struct grok_definition {
	const char *name, *pattern; /* both end in a NUL */
	size_t length;              /* the length of the pattern */
};

/* The text of builtin.grok. */
extern const char grok_builtin[];

/* The definition with this name, or NULL. */
const struct grok_definition *grok_find(const struct rx_grok *, const char *name, size_t length);

/* How many of the bytes from `at` on can be part of a definition's name. */
size_t grok_name_length(const char *at, const char *end);

/* Whether grok is on and a %{NAME starts at the cursor. %{2} is still two percent signs. */
bool grok_sees_use(const struct regex_parser *);

/* Parses that %{...}. `parse` is called for the definition, and must read all of its text. */
struct ast *grok_parse_use(struct regex_parser *, struct ast *(*parse)(struct regex_parser *));

/* The name of the field that is written as [start, end): a.b for [a][b]. It is in the arena. */
const char *grok_spell_field(struct regex_parser *, const char *start, const char *end);

/* Takes a field up to a blank or one of the bytes `stops`, and gives that name. */
const char *grok_take_field(struct regex_parser *, const char *stops);

#endif

/* posix.h: the parser of POSIX's extended and basic syntax, in its parts. */
#ifndef REGEX_SYNTAX_POSIX_POSIX_H
#define REGEX_SYNTAX_POSIX_POSIX_H

#include "regex/syntax/parser.h"

/* posix.c: parses from the cursor to the end. */
struct ast *posix_parse(struct regex_parser *);

/* bracket.c: parses a bracket expression, with the cursor on its opening bracket. */
struct ast *posix_bracket(struct regex_parser *);

/* Under sed's M flag, keeps what is about to be negated from matching across lines. */
void posix_add_separators(const struct regex_parser *, struct charset_builder *);

/* sed_escapes.c: as posix_parse, once \t, \x41 and their like have been replaced. */
struct ast *sed_parse(struct regex_parser *);

#endif

/*
 * perl.h: the parser of Perl's syntax, in its parts. Inside a grok definition it reads Oniguruma's
 * dialect; each difference is marked where `expansion` is tested.
 */
#ifndef REGEX_SYNTAX_PERL_PERL_H
#define REGEX_SYNTAX_PERL_PERL_H

#include "regex/syntax/parser.h"

/* perl.c: parses from the cursor to the end. */
struct ast *perl_parse(struct regex_parser *);

/* class.c */

/* What an escape or a member of a class stands for: one character, or a class of them. */
struct class_member {
	bool is_class, negated;
	uint32_t code;
	struct charset class;
};

/* Takes \Q or \E, if one that counts is at the cursor. */
bool perl_takes_quote_mark(struct regex_parser *);

/* With the cursor on a backslash, takes an escape that means the same in and out of a class. */
bool perl_escape(struct regex_parser *, struct class_member *);

/* Parses a class, with the cursor on its opening bracket. */
struct ast *perl_class(struct regex_parser *);

/* names.c */

/* Takes a group's name and the token that closes it. The result is in the arena. */
const char *perl_name(struct regex_parser *, const char *closer);

bool perl_sees_reference(struct regex_parser *);

/* Parses a backreference, or what follows the ( of a condition on a group, which is at `start`. */
struct ast *perl_reference(struct regex_parser *, const char *start, bool is_condition);

/* Ties the backreferences to their groups, once all of those are known. */
void perl_resolve_references(struct regex_parser *);

#endif

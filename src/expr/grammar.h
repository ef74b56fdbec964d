/*
 * grammar.h: how a command names a field, in a template, a condition or a list alike.
 *
 *	expr		= NAME [ "[" INDEX "]" ] { ":" MODIFIER [ "=" ARGUMENT ] }
 *
 * What ends a NAME depends on where it stands. Only ${...} takes an index and modifiers.
 */
#ifndef EXPR_GRAMMAR_H
#define EXPR_GRAMMAR_H

#include "expr/expr.h"

enum name_context {
	NAME_OF_DIGITS,    /* $1 or \1 */
	NAME_OF_WORD,      /* $name */
	NAME_IN_BRACES,    /* ${name[0]:upper} */
	NAME_IN_CONDITION, /* name>=5 */
	NAME_IN_LIST,      /* --fields=a,b */
};

/* The name that [at, end) starts with, which may be empty. */
struct span grammar_scan_name(const char *at, const char *end, enum name_context);

/* Takes the first name off a list such as "a,b". The list is NULL after its last. */
struct span grammar_take_name(const char **list);

/* A place in the argument of an option. */
struct expr_reader {
	const char *begin, *at, *end;
	const char *option;    /* for messages */
	struct schema *schema; /* it gets the fields that are named */
	bool bytes;            /* as in struct expr */
	struct error *error;   /* its offset is from `begin` */
};

/* Fills in the reader's error, pointing at the place. Always false. */
#define GRAMMAR_FAIL(reader, place, ...)                                                           \
	refuse_at((reader)->error, (size_t)((place) - (reader)->begin), __VA_ARGS__)

/*
 * Reads an expression, and in braces the closing one too. `start` is where its $ or ${ stands. The
 * result is to be freed even if the text is bad.
 */
bool grammar_read_expr(struct expr_reader *, const char *start, enum name_context, struct expr *);

/* Reads one byte of literal text, which may be escaped as \t or $$, and appends it. */
bool grammar_read_literal(struct expr_reader *, struct buffer *to);

#endif

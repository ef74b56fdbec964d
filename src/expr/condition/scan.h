/* scan.h: finds the parts of a condition's text: names, operators, values and joiners. */
#ifndef EXPR_CONDITION_SCAN_H
#define EXPR_CONDITION_SCAN_H

#include "expr/condition/comparison.h"

struct condition_parser {
	struct condition *condition;
	const struct parser *fields; /* it knows which names are fields */
	struct schema *schema;
	const struct condition_options *options;
	struct error *error;
	const char *text, *at, *end;
	size_t depth; /* of parentheses */
};

enum value_syntax { SYNTAX_VALUE, SYNTAX_REGEX, SYNTAX_ITEM };

struct condition_operator {
	const char *spelling; /* a blank stands for one or more */
	enum value_syntax syntax;
	unsigned accepted;
};

/* The start of a comparison: FIELD OP. */
struct comparison_head {
	struct span name;
	const struct condition_operator *op; /* NULL if there is none */
	struct span sign;                    /* its text */
};

enum joiner { JOINER_NONE, JOINER_AND, JOINER_OR };

static inline bool
condition_refuse(struct condition_parser *parser, const char *at, const char *message)
{
	return refuse_at(parser->error, (size_t)(at - parser->text), "%s", message);
}

const char *condition_skip_blanks(const char *at);

struct comparison_head condition_scan_head(const char *at, const char *end);

/* Reads a joiner with the blanks on both sides of it, and gives what follows. */
enum joiner condition_scan_joiner(const char *at, const char **after);

/* Takes the value after any blanks at the parser's place, and moves to its end. */
struct span condition_take_value(struct condition_parser *, enum value_syntax);

#endif

/*
 * scan.c: a VALUE needs no quotes and may hold anything, so most of the work is finding its end.
 * `and` and `or` end it only where a comparison follows, on a field that exists.
 */
#include "expr/condition/scan.h"

#include "expr/grammar.h"

static const char BLANKS[] = " \t";

/* Of two that start alike, the longer is first. */
static const struct condition_operator operators[] = {
	{ "==", SYNTAX_VALUE, ORDER_EQUAL },
	{ "=", SYNTAX_VALUE, ORDER_EQUAL },
	{ "!=", SYNTAX_VALUE, ORDER_LESS | ORDER_GREATER },
	{ "<=", SYNTAX_VALUE, ORDER_LESS | ORDER_EQUAL },
	{ "<", SYNTAX_VALUE, ORDER_LESS },
	{ ">=", SYNTAX_VALUE, ORDER_GREATER | ORDER_EQUAL },
	{ ">", SYNTAX_VALUE, ORDER_GREATER },
	{ "~", SYNTAX_REGEX, ORDER_EQUAL },
	{ "!~", SYNTAX_REGEX, ORDER_LESS },
	{ "in ", SYNTAX_ITEM, ORDER_EQUAL },
	{ "not in ", SYNTAX_ITEM, ORDER_LESS },
};

const char *
condition_skip_blanks(const char *at)
{
	return at + strspn(at, BLANKS);
}

/* Returns what follows the words, or NULL if the text does not start with them. */
static const char *
skip_words(const char *at, const char *words)
{
	for (; *words != '\0'; words++) {
		if (*words == ' ' ? !condition_is_blank(*at) : *at != *words)
			return NULL;
		at = *words == ' ' ? condition_skip_blanks(at) : at + 1;
	}
	return at;
}

struct comparison_head
condition_scan_head(const char *at, const char *end)
{
	struct comparison_head head = { .name = grammar_scan_name(at, end, NAME_IN_CONDITION) };

	head.sign.start = condition_skip_blanks(head.name.end);
	for (size_t i = 0; i < COUNT_OF(operators) && head.op == NULL; i++)
		if ((head.sign.end = skip_words(head.sign.start, operators[i].spelling)) != NULL)
			head.op = &operators[i];
	return head;
}

enum joiner
condition_scan_joiner(const char *at, const char **after)
{
	if ((*after = skip_words(at, " and ")) != NULL || (*after = skip_words(at, " && ")) != NULL)
		return JOINER_AND;
	if ((*after = skip_words(at, " or ")) != NULL || (*after = skip_words(at, " || ")) != NULL)
		return JOINER_OR;
	return JOINER_NONE;
}

static bool
joins_comparison(const struct condition_parser *parser, const char *at)
{
	if (condition_scan_joiner(at, &at) == JOINER_NONE)
		return false;

	struct comparison_head head = condition_scan_head(at + strspn(at, "( \t"), parser->end);

	return head.op != NULL && parser_has(parser->fields, head.name);
}

/*
 * Whether a value ends at `at`, given how many parentheses of its own are open. Blanks before what
 * ends it are no part of it, but those at the very end of the condition are, except for an item.
 */
static bool
ends_value(struct condition_parser *parser, const char *at, enum value_syntax syntax, size_t open)
{
	const char *next = condition_skip_blanks(at);

	if (*at == '\0' || (syntax == SYNTAX_ITEM && (*next == ',' || *next == '\0')))
		return true;
	return (*next == ')' && parser->depth > 0 && open == 0) || joins_comparison(parser, at);
}

/* Past the escape or class at `at` in a regex, where a parenthesis is none; else past one byte. */
static const char *
skip_regex_atom(const char *at, bool *in_class)
{
	if (*at == '\\' && at[1] != '\0' && !condition_is_blank(at[1]))
		return at + 2;
	if (*at == '[' && !*in_class) {
		*in_class = true;
		at += at[1] == '^';
		return at + 1 + (at[1] == ']');
	}
	*in_class &= *at != ']';
	return at + 1;
}

struct span
condition_take_value(struct condition_parser *parser, enum value_syntax syntax)
{
	const char *start = condition_skip_blanks(parser->at), *at = start;
	const char *quote = *start == '"' || *start == '\'' ? strchr(start + 1, *start) : NULL;
	bool in_class = false;
	size_t open = 0;

	if (joins_comparison(parser, parser->at))
		return (struct span){ parser->at, parser->at };
	if (quote != NULL && ends_value(parser, quote + 1, syntax, 0))
		at = quote + 1;
	while (!ends_value(parser, at, syntax, open + in_class)) {
		if (!in_class && *at == '(')
			open++;
		else if (!in_class && *at == ')' && open > 0)
			open--;
		if (condition_is_blank(*at))
			at = condition_skip_blanks(at);
		else
			at = syntax == SYNTAX_REGEX ? skip_regex_atom(at, &in_class) : at + 1;
	}
	parser->at = at;
	return (struct span){ start, at };
}

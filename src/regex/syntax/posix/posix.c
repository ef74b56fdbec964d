/*
 * posix.c: extended and basic patterns, as GNU grep and GNU sed read them. The two syntaxes have
 * one grammar, and differ in which operators take a backslash and in what a misplaced one means:
 *
 *				grep -E		grep -G		sed -E		sed
 *	* + ? with no operand	repeats nothing	literal		error		literal
 *	{ with no operand	repeats nothing	literal		error		error
 *	{ and then no count	literal		error		error		error
 *	* or { after a repeat	repeats it	repeats it	repeats it	error
 *	unmatched )		literal		error		error		error
 */
#include "regex/syntax/posix/posix.h"

#include "regex/syntax/grok/grok.h"
#include "regex/syntax/perl/perl.h"

static bool
is_basic(const struct regex_parser *parser)
{
	return parser->options->syntax == RX_BASIC;
}

static bool
is_lenient(const struct regex_parser *parser)
{
	return !is_basic(parser) && !parser->options->sed;
}

/* The length of one of the operators ( ) { } | + ? if it is at the cursor; else 0. */
static size_t
operator_length(const struct regex_parser *parser, char symbol)
{
	if (!is_basic(parser))
		return syntax_peek(parser, 0) == symbol;
	if (parser->options->strict_posix && is_one_of(symbol, "|+?"))
		return 0;
	return syntax_sees(parser, "\\") && syntax_peek(parser, 1) == symbol ? 2 : 0;
}

static bool
takes_operator(struct regex_parser *parser, char symbol)
{
	size_t length = operator_length(parser, symbol);

	parser->at += length;
	return length > 0;
}

static bool
sees_branch_end(const struct regex_parser *parser)
{
	return parser->at == parser->end || operator_length(parser, '|') > 0 ||
	       (parser->depth > 0 && operator_length(parser, ')') > 0);
}

/* Quantifiers */

/* Takes what follows a {. False if the brace turns out to be a literal, or wrong. */
static bool
takes_counts(struct regex_parser *parser, struct quantifier *how, bool has_operand)
{
	bool has_min = syntax_number(parser, 10, SIZE_MAX, &how->min);
	bool has_comma = syntax_takes(parser, ","), closed;

	how->max = how->min;
	if (has_comma && !syntax_number(parser, 10, SIZE_MAX, &how->max))
		how->max = AST_UNBOUNDED;
	closed = takes_operator(parser, '}');
	if (closed && (has_min || has_comma) && (has_operand || how->min <= how->max))
		return true;
	if (is_lenient(parser) && !(has_operand && (closed || syntax_sees(parser, ","))))
		parser->at = how->at;
	else if (!closed && parser->at == parser->end)
		syntax_refuse(parser, how->at, "unmatched %s", is_basic(parser) ? "\\{" : "{");
	else
		syntax_refuse(parser, how->at, "invalid repeat count");
	return false;
}

static bool
takes_quantifier(struct regex_parser *parser, struct quantifier *how, bool has_operand)
{
	*how = (struct quantifier){ .at = parser->at, .max = AST_UNBOUNDED };
	if (takes_operator(parser, '+'))
		how->min = 1;
	else if (takes_operator(parser, '?'))
		how->max = 1;
	else if (takes_operator(parser, '{'))
		return takes_counts(parser, how, has_operand);
	else
		return syntax_takes(parser, "*");
	return true;
}

static void
take_quantifiers(struct regex_parser *parser, struct quantified_atom *item, bool has_operand)
{
	struct quantifier how;

	while (parser->status == RX_OK && takes_quantifier(parser, &how, has_operand)) {
		if (item->repeated && parser->options->sed && is_basic(parser) &&
		    (*how.at == '*' || how.at[1] == '{'))
			syntax_refuse(parser, how.at, "this quantifier cannot follow another");
		syntax_repeat(parser, item, how);
	}
}

/* Atoms */

static struct ast *
make_anchor(struct regex_parser *parser, enum look_side side)
{
	if (parser->flags.multiline)
		return syntax_line_edge(parser, side, parser->options->terminator);
	return syntax_subject_edge(parser, side);
}

/* In a basic pattern, $ is an anchor only at the end of a branch. */
static bool
takes_dollar(struct regex_parser *parser)
{
	if (!syntax_takes(parser, "$"))
		return false;
	if (!is_basic(parser) || sees_branch_end(parser) || operator_length(parser, ')') > 0)
		return true;
	parser->at--;
	return false;
}

/* NULL, with no failure, if no assertion is at the cursor. */
static struct ast *
parse_assertion(struct regex_parser *parser, bool starts_branch)
{
	int letter = syntax_peek(parser, 1);

	if ((starts_branch || !is_basic(parser)) && syntax_takes(parser, "^"))
		return make_anchor(parser, BEHIND);
	if (takes_dollar(parser))
		return make_anchor(parser, AHEAD);
	if (parser->options->strict_posix || !syntax_sees(parser, "\\") ||
	    !is_one_of(letter, "bB<>`'"))
		return NULL;
	parser->at += 2;
	if (letter == 'b' || letter == 'B')
		return syntax_boundary(parser, letter == 'B');
	if (letter == '`' || letter == '\'')
		return syntax_subject_edge(parser, letter == '`' ? BEHIND : AHEAD);
	return syntax_word_edge(parser, letter == '<' ? BEHIND : AHEAD);
}

static struct ast *
parse_group(struct regex_parser *parser, const char *open)
{
	uint32_t number = syntax_open_group(parser, (struct group_info){ 0 }, open);
	struct ast *inside = syntax_descend(parser, open) ? posix_parse(parser) : NULL;

	parser->depth--;
	if (!takes_operator(parser, ')'))
		return syntax_refuse(parser, open, "unmatched %s", is_basic(parser) ? "\\(" : "(");
	if (number <= 9)
		parser->closed_groups |= 1U << number;
	return syntax_group(parser, number, inside);
}

static struct ast *
make_reference(struct regex_parser *parser, const char *at, uint32_t group)
{
	struct ast *node = syntax_node(parser, AST_BACKREF, 0);

	if ((parser->closed_groups >> group & 1) == 0)
		return syntax_refuse(parser, at,
		                     "backreference to a group that does not come before it");
	if (node != NULL) {
		node->group = group;
		node->ignore_case = parser->flags.ignore_case;
	}
	return node;
}

static struct ast *
parse_escape(struct regex_parser *parser)
{
	const char *start = parser->at++;
	struct charset class;
	uint32_t code;

	if (parser->at == parser->end)
		return syntax_refuse(parser, start, "trailing backslash");
	code = syntax_character(parser);
	if (code >= '1' && code <= '9')
		return make_reference(parser, start, code - '0');
	if (!parser->options->strict_posix && is_one_of(start[1], "wWsS") &&
	    syntax_shorthand(parser, start[1], &class))
		return syntax_class(parser, &class, code < 'a');
	return syntax_literal(parser, code);
}

static struct ast *
make_dot(struct regex_parser *parser)
{
	struct charset_builder builder = syntax_builder(parser);

	if (!parser->flags.multiline)
		return syntax_any(parser);
	posix_add_separators(parser, &builder);
	charset_negate(&builder);
	return syntax_set(parser, &builder);
}

/* A quantifier that gets here has no operand. */
static struct ast *
parse_atom(struct regex_parser *parser)
{
	const char *start = parser->at;

	if (parser->options->sed &&
	    (operator_length(parser, '{') > 0 || (!is_basic(parser) && is_one_of(*start, "*+?"))))
		return syntax_refuse(parser, start, "the quantifier has nothing to repeat");
	if (operator_length(parser, ')') > 0 && !is_lenient(parser) &&
	    !parser->options->strict_posix)
		return syntax_refuse(parser, start, "unmatched %s", is_basic(parser) ? "\\)" : ")");
	if (takes_operator(parser, '('))
		return parse_group(parser, start);
	if (grok_sees_use(parser))
		return grok_parse_use(parser, perl_parse);
	if (syntax_takes(parser, "."))
		return make_dot(parser);
	if (*start == '[')
		return posix_bracket(parser);
	if (*start == '\\')
		return parse_escape(parser);
	return syntax_literal(parser, syntax_character(parser));
}

static struct ast *
parse_item(struct regex_parser *parser, bool starts_branch)
{
	struct quantified_atom item = syntax_begin_item(parser);
	struct quantifier idle;

	if (is_lenient(parser) && takes_quantifier(parser, &idle, false)) {
		item.node = syntax_node(parser, AST_SEQUENCE, 0);
		syntax_repeat(parser, &item, idle);
		take_quantifiers(parser, &item, false);
	} else if ((item.node = parse_assertion(parser, starts_branch)) != NULL) {
		if (is_lenient(parser))
			take_quantifiers(parser, &item, false);
	} else if (parser->status == RX_OK) {
		item.node = parse_atom(parser);
		take_quantifiers(parser, &item, true);
	}
	return syntax_end_item(parser, &item);
}

static struct ast *
parse_sequence(struct regex_parser *parser)
{
	size_t base = parser->pending.count;

	while (parser->status == RX_OK && !sees_branch_end(parser))
		syntax_push(parser, parse_item(parser, parser->pending.count == base));
	return syntax_gather(parser, AST_SEQUENCE, base);
}

/* A branch cannot refer to the groups of the branches beside it. */
struct ast *
posix_parse(struct regex_parser *parser)
{
	size_t base = parser->pending.count;
	uint32_t before = parser->closed_groups, after = before;

	do {
		parser->closed_groups = before;
		syntax_push(parser, parse_sequence(parser));
		after |= parser->closed_groups;
	} while (parser->status == RX_OK && takes_operator(parser, '|'));
	parser->closed_groups = after;
	return syntax_gather(parser, AST_CHOICE, base);
}

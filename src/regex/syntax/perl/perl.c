/*
 * perl.c: the structure of a Perl pattern, by recursive descent.
 *
 *	choice = sequence { "|" sequence }
 *	sequence = { atom { quantifier } | "(?flags)" }
 */
#include "regex/syntax/perl/perl.h"

#include "regex/syntax/grok/grok.h"

static struct ast *parse_choice(struct regex_parser *, bool resets_numbers);
static struct ast *parse_sequence(struct regex_parser *);

/* Goes past the next `closer`, or to the end if there is none. */
static bool
skip_past(struct regex_parser *parser, char closer)
{
	const char *found = memchr(parser->at, closer, (size_t)(parser->end - parser->at));

	parser->at = found != NULL ? found + 1 : parser->end;
	return found != NULL;
}

/* Skips comments, quote marks and, under (?x), white space. */
static void
skip_filler(struct regex_parser *parser)
{
	for (;;) {
		const char *start = parser->at;

		if (perl_takes_quote_mark(parser))
			continue;
		if (parser->quoting)
			return;
		if (parser_takes(parser, "(?#") && !skip_past(parser, ')'))
			parser_refuse(parser, start, "the comment has no closing )");
		else if (parser->flags.extended && parser_takes(parser, "#"))
			skip_past(parser, '\n');
		else if (parser->flags.extended && is_one_of(parser_peek(parser, 0), " \t\n\v\f\r"))
			parser->at++;
		if (parser->at == start)
			return;
	}
}

/* Quantifiers */

/* Takes {n}, {n,}, {,m} or {n,m}. Any other brace is a literal, and stays. */
static bool
takes_counts(struct regex_parser *parser, struct quantifier *how)
{
	bool has_min, has_max = false;

	if (!parser_takes(parser, "{"))
		return false;
	has_min = parser_number(parser, 10, SIZE_MAX, &how->min);
	how->max = how->min;
	if (parser_takes(parser, ",") &&
	    !(has_max = parser_number(parser, 10, SIZE_MAX, &how->max)))
		how->max = AST_UNBOUNDED;
	if ((has_min || has_max) && parser_takes(parser, "}"))
		return true;
	parser->at = how->at;
	return false;
}

static bool
takes_quantifier(struct regex_parser *parser, struct quantifier *how)
{
	bool counted;

	skip_filler(parser);
	*how = (struct quantifier){ .at = parser->at, .max = AST_UNBOUNDED };
	if (parser->quoting)
		return false;
	counted = parser_sees(parser, "{");
	if (parser_takes(parser, "+"))
		how->min = 1;
	else if (parser_takes(parser, "?"))
		how->max = 1;
	else if (!parser_takes(parser, "*") && !takes_counts(parser, how))
		return false;
	skip_filler(parser);
	if (parser->quoting)
		return true;
	/* Oniguruma: x{2}? is (?:x{2})?, and so with +. */
	if (counted && parser->expansion != NULL) {
		how->lazy = how->min != how->max && parser_takes(parser, "?");
		return true;
	}
	how->lazy = parser_takes(parser, "?");
	how->possessive = !how->lazy && parser_takes(parser, "+");
	return true;
}

/* Groups */

static bool *
flag_named(struct regex_parser *parser, int letter)
{
	switch (letter) {
	case 'i':
		return &parser->flags.ignore_case;
	case 'm': /* Oniguruma: it is what Perl calls s */
		return parser->expansion != NULL ? &parser->flags.dot_all
		                                 : &parser->flags.multiline;
	case 's':
		return &parser->flags.dot_all;
	case 'x':
		return &parser->flags.extended;
	default:
		return NULL;
	}
}

/* Takes what follows the (? of (?im-sx) or (?^i:...), short of the ) or colon. */
static void
take_flags(struct regex_parser *parser)
{
	bool value = true;

	if (parser_takes(parser, "^"))
		parser->flags = (struct syntax_flags){ 0 };
	for (;; parser->at++) {
		bool *flag = flag_named(parser, parser_peek(parser, 0));

		if (flag != NULL && !parser_sees(parser, "xx"))
			*flag = value;
		else if (value && parser_sees(parser, "-"))
			value = false;
		else
			return;
	}
}

/* Takes a (?flags), which lasts to the end of the enclosing group. */
static bool
takes_flag_setting(struct regex_parser *parser)
{
	const char *start = parser->at;
	struct syntax_flags before = parser->flags;

	if (parser->quoting || !parser_takes(parser, "(?"))
		return false;
	take_flags(parser);
	if (parser_takes(parser, ")"))
		return true;
	parser->at = start;
	parser->flags = before;
	return false;
}

/* The inside of the group that opened at `open`, and its closing parenthesis. */
static struct ast *
parse_inside(struct regex_parser *parser, const char *open, bool resets_numbers)
{
	struct ast *inside =
	    parser_descend(parser, open) ? parse_choice(parser, resets_numbers) : NULL;

	parser->depth--;
	return parser_takes(parser, ")") ? inside : parser_refuse(parser, open, "unmatched (");
}

static struct ast *
parse_capture(struct regex_parser *parser, const char *open, const char *name)
{
	uint32_t number = parser_open_group(parser, (struct group_info){ .name = name }, open);

	return parser_group(parser, number, parse_inside(parser, open, false));
}

/* Whether a lookaround follows the (? that was just taken. */
static bool
sees_look(const struct regex_parser *parser)
{
	return is_one_of(parser_peek(parser, parser_sees(parser, "<")), "=!");
}

static struct ast *
parse_look(struct regex_parser *parser, const char *open)
{
	enum look_side side = parser_takes(parser, "<") ? BEHIND : AHEAD;
	bool negated = *parser->at++ == '!', was_looking = parser->looking;
	struct ast *inside;

	parser->looking = true;
	inside = parse_inside(parser, open, false);
	parser->looking = was_looking;
	return parser_look(parser, side, negated, inside);
}

/* Takes 1, -1 or +1: a group's number, or how many groups it lies back or ahead. */
static void
take_group_number(struct regex_parser *parser, uint32_t *group)
{
	bool back = parser_takes(parser, "-"), ahead = !back && parser_takes(parser, "+");

	parser_number(parser, 10, SIZE_MAX, group);
	if (back && *group > 0)
		*group = *group <= parser->last_group ? parser->last_group + 1 - *group : 0;
	else if (ahead && *group > 0)
		*group += parser->last_group;
}

/* What follows the ( of a condition, if it is one of PCRE's that only serve recursion. */
static bool
sees_recursion_condition(const struct regex_parser *parser)
{
	size_t length = 1;

	while (is_digit(parser_peek(parser, length)))
		length++;
	return parser_sees(parser, "DEFINE)") ||
	       (parser_sees(parser, "R") && is_one_of(parser_peek(parser, length), ")&"));
}

/* What follows the ( of (1), (-1), (<name>), ('name') or (name), as a reference to that group. */
static struct ast *
parse_group_condition(struct regex_parser *parser, const char *open)
{
	struct group_reference reference = { .node = parser_node(parser, AST_BACKREF, 0),
		                             .at = open,
		                             .expansion = parser->expansion };
	bool is_closed = false;

	if (reference.node == NULL)
		return NULL;
	if (sees_recursion_condition(parser))
		return parser_refuse(parser, open,
		                     "recursion and its conditions are not supported");
	if (is_digit(parser_peek(parser, is_one_of(parser_peek(parser, 0), "+-"))))
		take_group_number(parser, &reference.node->group);
	else if (parser_takes(parser, "<"))
		reference.name = perl_name(parser, ">");
	else if (parser_takes(parser, "'"))
		reference.name = perl_name(parser, "'");
	else
		is_closed = (reference.name = perl_name(parser, ")")) != NULL;
	if (!is_closed && !parser_takes(parser, ")"))
		parser_refuse(parser, parser->at, "expected ) after the condition");
	if (reference.name == NULL && parser->expansion != NULL)
		parser_refuse(parser, open, "a condition must name its group");
	if (!ARRAY_PUSH(&parser->references, reference))
		parser_no_memory(parser);
	return parser->status == RX_OK ? reference.node : NULL;
}

static struct ast *
parse_condition(struct regex_parser *parser)
{
	const char *open = parser->at++;
	struct syntax_flags outer = parser->flags;

	if (!parser_takes(parser, "?"))
		return parse_group_condition(parser, open);
	if (!sees_look(parser))
		return parser_refuse(parser, open, "a condition must be a group or a lookaround");

	struct ast *look = parse_look(parser, open);

	parser->flags = outer;
	return look;
}

/* What follows the (? of (?(condition)yes|no) or (?(condition)yes). */
static struct ast *
parse_conditional(struct regex_parser *parser, const char *open)
{
	size_t base = parser->pending.count;

	parser_push(parser, parse_condition(parser));
	if (parser_descend(parser, open)) {
		parser_push(parser, parse_sequence(parser));
		parser_push(parser, parser_takes(parser, "|")
		                        ? parse_sequence(parser)
		                        : parser_node(parser, AST_SEQUENCE, 0));
	}
	parser->depth--;
	if (parser_sees(parser, "|"))
		parser_refuse(parser, parser->at, "a conditional has at most two branches");
	else if (!parser_takes(parser, ")"))
		parser_refuse(parser, open, "unmatched (");
	return parser_gather(parser, AST_CONDITIONAL, base);
}

/* What Perl would make of the text after a (?, if it is something that tagrep does not do. */
static const char *
unsupported_feature(const struct regex_parser *parser)
{
	int first = parser_peek(parser, 0);

	if (is_one_of(first, "R&") || parser_sees(parser, "P>") ||
	    is_digit(parser_peek(parser, is_one_of(first, "+-"))))
		return "recursion is";
	if (is_one_of(first, "C{?"))
		return "callouts and embedded code are";
	return NULL;
}

static struct ast *
parse_flagged_group(struct regex_parser *parser, const char *open)
{
	const char *feature = unsupported_feature(parser);

	if (feature != NULL)
		return parser_refuse(parser, open, "%s not supported", feature);
	take_flags(parser);
	if (parser_takes(parser, ":"))
		return parse_inside(parser, open, false);
	if (parser->at == parser->end)
		return parser_refuse(parser, open, "unmatched (");
	if (is_letter(parser_peek(parser, 0)))
		return parser_refuse(parser, parser->at,
		                     "unknown flag %.*s; the flags are i, m, s and x",
		                     parser_sees(parser, "xx") ? 2 : 1, parser->at);
	return parser_refuse(parser, parser->at, "unknown kind of group");
}

static struct ast *
parse_group(struct regex_parser *parser)
{
	const char *open = parser->at++;

	if (parser_sees(parser, "*") &&
	    (is_letter(parser_peek(parser, 1)) || parser_peek(parser, 1) == ':'))
		return parser_refuse(parser, open, "verbs such as (*SKIP) are not supported");
	if (!parser_takes(parser, "?")) /* in a grok definition, only what has a name is a field */
		return parser->expansion != NULL ? parse_inside(parser, open, false)
		                                 : parse_capture(parser, open, NULL);
	if (sees_look(parser))
		return parse_look(parser, open);
	if (parser_sees(parser, "("))
		return parse_conditional(parser, open);
	if (parser_takes(parser, "<") || parser_takes(parser, "P<"))
		return parse_capture(parser, open, perl_name(parser, ">"));
	if (parser_takes(parser, "'"))
		return parse_capture(parser, open, perl_name(parser, "'"));
	if (parser_takes(parser, "|"))
		return parse_inside(parser, open, true);
	if (!parser_takes(parser, ">"))
		return parse_flagged_group(parser, open);
	parser_needs_priorities(parser, open, "an atomic group");
	return parser_wrap(parser, AST_ATOMIC, parse_inside(parser, open, false));
}

/* Atoms */

/* Under (?m) it holds after each LF but one that ends the subject. */
static struct ast *
make_caret(struct regex_parser *parser)
{
	struct ast *start = parser_subject_edge(parser, BEHIND), *after_lf;

	if (!parser->flags.multiline || !parser_subject_has_lines(parser))
		return start;
	after_lf = parser_look(parser, BEHIND, false, parser_literal(parser, '\n'));
	return parser_pair(parser, AST_CHOICE, start,
	                   parser_pair(parser, AST_SEQUENCE, after_lf,
	                               parser_look(parser, AHEAD, false, parser_any(parser))));
}

/* \Z: the subject's end, or before an LF that ends it. */
static struct ast *
make_last_line_end(struct regex_parser *parser)
{
	struct ast *two_more;

	if (!parser_subject_has_lines(parser))
		return parser_subject_edge(parser, AHEAD);
	two_more = parser_pair(parser, AST_SEQUENCE, parser_any(parser), parser_any(parser));
	return parser_pair(parser, AST_SEQUENCE, parser_line_edge(parser, AHEAD, '\n'),
	                   parser_look(parser, AHEAD, true, two_more));
}

static struct ast *
parse_escape(struct regex_parser *parser)
{
	const char *start = parser->at;
	struct class_member member;

	if (parser_takes(parser, "\\A"))
		return parser_subject_edge(parser, BEHIND);
	if (parser_takes(parser, "\\z"))
		return parser_subject_edge(parser, AHEAD);
	if (parser_takes(parser, "\\Z"))
		return make_last_line_end(parser);
	if (parser_takes(parser, "\\b") || parser_takes(parser, "\\B"))
		return parser_boundary(parser, start[1] == 'B');
	if (parser_takes(parser, "\\K"))
		return parser->looking
		           ? parser_refuse(parser, start, "\\K cannot stand inside a lookaround")
		           : parser_node(parser, AST_KEEP, 0);
	if (!perl_escape(parser, &member))
		return NULL;
	return member.is_class ? parser_class(parser, &member.class, member.negated)
	                       : parser_literal(parser, member.code);
}

static struct ast *
parse_atom(struct regex_parser *parser)
{
	struct syntax_flags outer = parser->flags;
	struct quantifier stray;
	struct ast *group;

	if (parser->quoting)
		return parser_literal(parser, parser_character(parser));
	if (takes_quantifier(parser, &stray))
		return parser_refuse(parser, stray.at, "%c has nothing to repeat", *stray.at);
	if (perl_sees_reference(parser))
		return perl_reference(parser);
	if (grok_sees_use(parser))
		return grok_parse_use(parser, perl_parse);
	if (parser_takes(parser, "."))
		return outer.dot_all ? parser_any(parser) : parser_any_but(parser, '\n');
	if (parser_takes(parser, "^"))
		return make_caret(parser);
	if (parser_takes(parser, "$"))
		return outer.multiline ? parser_line_edge(parser, AHEAD, '\n')
		                       : parser_subject_edge(parser, AHEAD);
	if (parser_takes(parser, "[[:<:]]"))
		return parser_word_edge(parser, BEHIND);
	if (parser_takes(parser, "[[:>:]]"))
		return parser_word_edge(parser, AHEAD);
	if (parser_sees(parser, "["))
		return perl_class(parser);
	if (parser_sees(parser, "\\"))
		return parse_escape(parser);
	if (!parser_sees(parser, "("))
		return parser_literal(parser, parser_character(parser));
	group = parse_group(parser);
	parser->flags = outer;
	return group;
}

static struct ast *
parse_item(struct regex_parser *parser)
{
	struct quantified_atom item = parser_begin_item(parser);
	struct quantifier how;

	item.node = parse_atom(parser);
	while (parser->status == RX_OK && takes_quantifier(parser, &how)) {
		if (item.repeated && parser->expansion == NULL) /* Oniguruma allows it */
			parser_refuse(parser, how.at, "%c cannot follow another quantifier",
			              *how.at);
		parser_repeat(parser, &item, how);
	}
	return parser_end_item(parser, &item);
}

static struct ast *
parse_sequence(struct regex_parser *parser)
{
	size_t base = parser->pending.count;

	while (parser->status == RX_OK) {
		skip_filler(parser);
		if (parser->at == parser->end || (!parser->quoting && is_one_of(*parser->at, "|)")))
			break;
		if (!takes_flag_setting(parser)) {
			parser_push(parser, parse_item(parser));
		} else if (parser->expansion != NULL && parser_descend(parser, parser->at)) {
			/* Oniguruma: a(?i)b|c is a(?i:b|c). */
			parser_push(parser, parse_choice(parser, false));
			parser->depth--;
		}
	}
	return parser_gather(parser, AST_SEQUENCE, base);
}

/* In (?|...), each branch numbers its groups from the same start. */
static struct ast *
parse_choice(struct regex_parser *parser, bool resets_numbers)
{
	size_t base = parser->pending.count;
	uint32_t first = parser->last_group, highest = first;

	do {
		if (resets_numbers)
			parser->last_group = first;
		parser_push(parser, parse_sequence(parser));
		highest = MAX(highest, parser->last_group);
	} while (parser->status == RX_OK && parser_takes(parser, "|"));
	parser->last_group = highest;
	return parser_gather(parser, AST_CHOICE, base);
}

struct ast *
perl_parse(struct regex_parser *parser)
{
	struct ast *tree = parse_choice(parser, false);

	parser->quoting = false;
	return parser->at == parser->end ? tree : parser_refuse(parser, parser->at, "unmatched )");
}

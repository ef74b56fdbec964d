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
		if (syntax_takes(parser, "(?#") && !skip_past(parser, ')'))
			syntax_refuse(parser, start, "the comment has no closing )");
		else if (parser->flags.extended && syntax_takes(parser, "#"))
			skip_past(parser, '\n');
		else if (parser->flags.extended && is_one_of(syntax_peek(parser, 0), " \t\n\v\f\r"))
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

	if (!syntax_takes(parser, "{"))
		return false;
	has_min = syntax_number(parser, 10, SIZE_MAX, &how->min);
	how->max = how->min;
	if (syntax_takes(parser, ",") &&
	    !(has_max = syntax_number(parser, 10, SIZE_MAX, &how->max)))
		how->max = AST_UNBOUNDED;
	if ((has_min || has_max) && syntax_takes(parser, "}"))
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
	counted = syntax_sees(parser, "{");
	if (syntax_takes(parser, "+"))
		how->min = 1;
	else if (syntax_takes(parser, "?"))
		how->max = 1;
	else if (!syntax_takes(parser, "*") && !takes_counts(parser, how))
		return false;
	skip_filler(parser);
	if (parser->quoting)
		return true;
	/* Oniguruma: x{2}? is (?:x{2})?, and so with +. */
	if (counted && parser->expansion != NULL) {
		how->lazy = how->min != how->max && syntax_takes(parser, "?");
		return true;
	}
	how->lazy = syntax_takes(parser, "?");
	how->possessive = !how->lazy && syntax_takes(parser, "+");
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

	if (syntax_takes(parser, "^"))
		parser->flags = (struct syntax_flags){ 0 };
	for (;; parser->at++) {
		bool *flag = flag_named(parser, syntax_peek(parser, 0));

		if (flag != NULL && !syntax_sees(parser, "xx"))
			*flag = value;
		else if (value && syntax_sees(parser, "-"))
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

	if (parser->quoting || !syntax_takes(parser, "(?"))
		return false;
	take_flags(parser);
	if (syntax_takes(parser, ")"))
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
	    syntax_descend(parser, open) ? parse_choice(parser, resets_numbers) : NULL;

	parser->depth--;
	return syntax_takes(parser, ")") ? inside : syntax_refuse(parser, open, "unmatched (");
}

static struct ast *
parse_capture(struct regex_parser *parser, const char *open, const char *name)
{
	uint32_t number = syntax_open_group(parser, (struct group_info){ .name = name }, open);

	return syntax_group(parser, number, parse_inside(parser, open, false));
}

/* Whether a lookaround follows the (? that was just taken. */
static bool
sees_look(const struct regex_parser *parser)
{
	return is_one_of(syntax_peek(parser, syntax_sees(parser, "<")), "=!");
}

static struct ast *
parse_look(struct regex_parser *parser, const char *open)
{
	enum look_side side = syntax_takes(parser, "<") ? BEHIND : AHEAD;
	bool negated = *parser->at++ == '!', was_looking = parser->looking;
	struct ast *inside;

	parser->looking = true;
	inside = parse_inside(parser, open, false);
	parser->looking = was_looking;
	return syntax_look(parser, side, negated, inside);
}

static struct ast *
parse_condition(struct regex_parser *parser)
{
	const char *open = parser->at++;
	struct syntax_flags outer = parser->flags;

	if (!syntax_takes(parser, "?"))
		return perl_reference(parser, open, true);
	if (!sees_look(parser))
		return syntax_refuse(parser, open, "a condition must be a group or a lookaround");

	struct ast *look = parse_look(parser, open);

	parser->flags = outer;
	return look;
}

/* What follows the (? of (?(condition)yes|no) or (?(condition)yes). */
static struct ast *
parse_conditional(struct regex_parser *parser, const char *open)
{
	size_t base = parser->pending.count;

	syntax_push(parser, parse_condition(parser));
	if (syntax_descend(parser, open)) {
		syntax_push(parser, parse_sequence(parser));
		syntax_push(parser, syntax_takes(parser, "|")
		                        ? parse_sequence(parser)
		                        : syntax_node(parser, AST_SEQUENCE, 0));
	}
	parser->depth--;
	if (syntax_sees(parser, "|"))
		syntax_refuse(parser, parser->at, "a conditional has at most two branches");
	else if (!syntax_takes(parser, ")"))
		syntax_refuse(parser, open, "unmatched (");
	return syntax_gather(parser, AST_CONDITIONAL, base);
}

/* What Perl would make of the text after a (?, if it is something that tagrep does not do. */
static const char *
unsupported_feature(const struct regex_parser *parser)
{
	int first = syntax_peek(parser, 0);

	if (is_one_of(first, "R&") || syntax_sees(parser, "P>") ||
	    is_digit(syntax_peek(parser, is_one_of(first, "+-"))))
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
		return syntax_refuse(parser, open, "%s not supported", feature);
	take_flags(parser);
	if (syntax_takes(parser, ":"))
		return parse_inside(parser, open, false);
	if (parser->at == parser->end)
		return syntax_refuse(parser, open, "unmatched (");
	if (is_letter(syntax_peek(parser, 0)))
		return syntax_refuse(parser, parser->at,
		                     "unknown flag %.*s; the flags are i, m, s and x",
		                     syntax_sees(parser, "xx") ? 2 : 1, parser->at);
	return syntax_refuse(parser, parser->at, "unknown kind of group");
}

static struct ast *
parse_group(struct regex_parser *parser)
{
	const char *open = parser->at++;

	if (syntax_sees(parser, "*") &&
	    (is_letter(syntax_peek(parser, 1)) || syntax_peek(parser, 1) == ':'))
		return syntax_refuse(parser, open, "verbs such as (*SKIP) are not supported");
	if (!syntax_takes(parser, "?")) /* in a grok definition, only what has a name is a field */
		return parser->expansion != NULL ? parse_inside(parser, open, false)
		                                 : parse_capture(parser, open, NULL);
	if (sees_look(parser))
		return parse_look(parser, open);
	if (syntax_sees(parser, "("))
		return parse_conditional(parser, open);
	if (syntax_takes(parser, "<") || syntax_takes(parser, "P<"))
		return parse_capture(parser, open, perl_name(parser, ">"));
	if (syntax_takes(parser, "'"))
		return parse_capture(parser, open, perl_name(parser, "'"));
	if (syntax_takes(parser, "|"))
		return parse_inside(parser, open, true);
	if (!syntax_takes(parser, ">"))
		return parse_flagged_group(parser, open);
	syntax_needs_priorities(parser, open, "an atomic group");
	return syntax_wrap(parser, AST_ATOMIC, parse_inside(parser, open, false));
}

/* Atoms */

/* Makes ^. Under (?m) it also holds after each LF, except one that ends the subject. */
static struct ast *
make_caret(struct regex_parser *parser)
{
	struct ast *start = syntax_subject_edge(parser, BEHIND), *after_lf;

	if (!parser->flags.multiline || !syntax_subject_has_lines(parser))
		return start;
	after_lf = syntax_look(parser, BEHIND, false, syntax_literal(parser, '\n'));
	return syntax_pair(parser, AST_CHOICE, start,
	                   syntax_pair(parser, AST_SEQUENCE, after_lf,
	                               syntax_look(parser, AHEAD, false, syntax_any(parser))));
}

/* \Z: the subject's end, or before an LF that ends it. */
static struct ast *
make_last_line_end(struct regex_parser *parser)
{
	struct ast *two_more;

	if (!syntax_subject_has_lines(parser))
		return syntax_subject_edge(parser, AHEAD);
	two_more = syntax_pair(parser, AST_SEQUENCE, syntax_any(parser), syntax_any(parser));
	return syntax_pair(parser, AST_SEQUENCE, syntax_line_edge(parser, AHEAD, '\n'),
	                   syntax_look(parser, AHEAD, true, two_more));
}

static struct ast *
parse_escape(struct regex_parser *parser)
{
	const char *start = parser->at;
	struct class_member member;

	if (syntax_takes(parser, "\\A"))
		return syntax_subject_edge(parser, BEHIND);
	if (syntax_takes(parser, "\\z"))
		return syntax_subject_edge(parser, AHEAD);
	if (syntax_takes(parser, "\\Z"))
		return make_last_line_end(parser);
	if (syntax_takes(parser, "\\b") || syntax_takes(parser, "\\B"))
		return syntax_boundary(parser, start[1] == 'B');
	if (syntax_takes(parser, "\\K"))
		return parser->looking
		           ? syntax_refuse(parser, start, "\\K cannot stand inside a lookaround")
		           : syntax_node(parser, AST_KEEP, 0);
	if (!perl_escape(parser, &member))
		return NULL;
	return member.is_class ? syntax_class(parser, &member.class, member.negated)
	                       : syntax_literal(parser, member.code);
}

static struct ast *
parse_atom(struct regex_parser *parser)
{
	struct syntax_flags outer = parser->flags;
	struct quantifier stray;
	struct ast *group;

	if (parser->quoting)
		return syntax_literal(parser, syntax_character(parser));
	if (takes_quantifier(parser, &stray))
		return syntax_refuse(parser, stray.at, "%c has nothing to repeat", *stray.at);
	if (perl_sees_reference(parser))
		return perl_reference(parser, parser->at, false);
	if (grok_sees_use(parser))
		return grok_parse_use(parser, perl_parse);
	if (syntax_takes(parser, "."))
		return outer.dot_all ? syntax_any(parser) : syntax_any_but(parser, '\n');
	if (syntax_takes(parser, "^"))
		return make_caret(parser);
	if (syntax_takes(parser, "$"))
		return outer.multiline ? syntax_line_edge(parser, AHEAD, '\n')
		       : parser->options->dollar_before_last_lf
		           ? make_last_line_end(parser)
		           : syntax_subject_edge(parser, AHEAD);
	if (syntax_takes(parser, "[[:<:]]"))
		return syntax_word_edge(parser, BEHIND);
	if (syntax_takes(parser, "[[:>:]]"))
		return syntax_word_edge(parser, AHEAD);
	if (syntax_sees(parser, "["))
		return perl_class(parser);
	if (syntax_sees(parser, "\\"))
		return parse_escape(parser);
	if (!syntax_sees(parser, "("))
		return syntax_literal(parser, syntax_character(parser));
	group = parse_group(parser);
	parser->flags = outer;
	return group;
}

static struct ast *
parse_item(struct regex_parser *parser)
{
	struct quantified_atom item = syntax_begin_item(parser);
	struct quantifier how;

	item.node = parse_atom(parser);
	while (parser->status == RX_OK && takes_quantifier(parser, &how)) {
		if (item.repeated && parser->expansion == NULL) /* Oniguruma allows it */
			syntax_refuse(parser, how.at, "%c cannot follow another quantifier",
			              *how.at);
		syntax_repeat(parser, &item, how);
	}
	return syntax_end_item(parser, &item);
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
			syntax_push(parser, parse_item(parser));
		} else if (parser->expansion != NULL && syntax_descend(parser, parser->at)) {
			/* Oniguruma: a(?i)b|c is a(?i:b|c). */
			syntax_push(parser, parse_choice(parser, false));
			parser->depth--;
		}
	}
	return syntax_gather(parser, AST_SEQUENCE, base);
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
		syntax_push(parser, parse_sequence(parser));
		highest = MAX(highest, parser->last_group);
	} while (parser->status == RX_OK && syntax_takes(parser, "|"));
	parser->last_group = highest;
	return syntax_gather(parser, AST_CHOICE, base);
}

struct ast *
perl_parse(struct regex_parser *parser)
{
	struct ast *tree = parse_choice(parser, false);

	parser->quoting = false;
	return parser->at == parser->end ? tree : syntax_refuse(parser, parser->at, "unmatched )");
}

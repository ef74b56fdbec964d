/*
 * bracket.c: [...] as POSIX has it, where a backslash is itself. Characters collate by code
 * point, and each is alone in its equivalence class.
 */
#include "regex/syntax/posix/posix.h"

#include "regex/unicode/unicode.h"

struct bracket_element {
	bool may_bound_range;
	uint32_t code;
	int byte; /* the byte that spells it, if it takes just one; else -1 */
};

static struct bracket_element
take_character(struct regex_parser *parser)
{
	const char *start = parser->at;
	uint32_t code = syntax_character(parser);

	parser->asks_for_cr |= code == '\r';
	return (struct bracket_element){ true, code,
		                         parser->at == start + 1 ? (uint8_t)*start : -1 };
}

static bool
sees_named_element(const struct regex_parser *parser)
{
	return syntax_sees(parser, "[") && is_one_of(syntax_peek(parser, 1), ":.=");
}

/* Takes [:class:], [.c.] or [=c=]. What cannot bound a range goes into the builder at once. */
static struct bracket_element
take_named_element(struct regex_parser *parser, struct charset_builder *builder)
{
	const char *start = parser->at, *name = start + 2, closer[] = { start[1], ']' };
	const char *end = memmem(name, (size_t)(parser->end - name), closer, sizeof closer);
	struct bracket_element element = { 0 };
	struct charset class;

	if (end == NULL) {
		syntax_refuse(parser, start, "unmatched %.2s", start);
		return element;
	}
	parser->at = name;
	if (*closer != ':') {
		element = take_character(parser);
		if (parser->at != end)
			syntax_refuse(parser, start, "a collating element must be one character");
		element.may_bound_range = *closer == '.';
		if (!element.may_bound_range)
			charset_add_range(builder, element.code, element.code);
	} else if (syntax_sees(parser, "word") || syntax_sees(parser, "ascii") || /* Perl's own */
	           !unicode_class(name, (size_t)(end - name), &class)) {
		syntax_refuse(parser, start, "unknown class %.*s", syntax_quotable(start, end + 2),
		              start);
	} else {
		charset_add_class(builder, &class, false);
	}
	parser->at = end + 2;
	return element;
}

static struct bracket_element
take_element(struct regex_parser *parser, struct charset_builder *builder)
{
	return sees_named_element(parser) ? take_named_element(parser, builder)
	                                  : take_character(parser);
}

static bool
sees_range_hyphen(const struct regex_parser *parser)
{
	return syntax_sees(parser, "-") && syntax_peek(parser, 1) != ']' &&
	       syntax_peek(parser, 1) != SYNTAX_END;
}

/*
 * False if the range runs backwards. If it ends in a byte that is not valid UTF-8, as sed's
 * [\x80-\xFF] does, it is a range of bytes.
 */
static bool
add_range(struct charset_builder *builder, struct bracket_element first,
          struct bracket_element last)
{
	if (builder->bytes || first.byte < 0 || last.byte < 0x80) {
		if (first.code <= last.code)
			charset_add_range(builder, first.code, last.code);
		return first.code <= last.code;
	}
	for (int byte = first.byte; byte <= last.byte; byte++)
		charset_add_range(builder, utf8_stray_code((uint8_t)byte),
		                  utf8_stray_code((uint8_t)byte));
	return first.byte <= last.byte;
}

/* Takes an element or a range, and tells whether it was just one plain character. */
static bool
take_term(struct regex_parser *parser, struct charset_builder *builder)
{
	const char *start = parser->at;
	bool plain = !sees_named_element(parser);
	struct bracket_element first = take_element(parser, builder), last;

	if (!sees_range_hyphen(parser)) {
		if (first.may_bound_range)
			charset_add_range(builder, first.code, first.code);
		return plain;
	}
	parser->at++;
	last = take_element(parser, builder);
	if (!first.may_bound_range || !last.may_bound_range)
		syntax_refuse(parser, start, "a class cannot be the end of a range");
	else if (!add_range(builder, first, last))
		syntax_refuse(parser, start, "the range ends before it starts");
	else if (sees_range_hyphen(parser))
		syntax_refuse(parser, parser->at, "a range cannot start where another ends");
	return false;
}

/* Whether plain characters, such as :space:, look like a class that lacks its outer brackets. */
static bool
resembles_class(const char *first, const char *end)
{
	if (*first != ':' || end[-1] != ':')
		return false;
	while (first < end && *first == ':')
		first++;
	return first < end;
}

void
posix_add_separators(const struct regex_parser *parser, struct charset_builder *builder)
{
	uint8_t terminator = (uint8_t)parser->options->terminator;

	if (parser->flags.multiline) {
		charset_add_range(builder, '\n', '\n');
		charset_add_range(builder, terminator, terminator);
	}
}

struct ast *
posix_bracket(struct regex_parser *parser)
{
	const char *open = parser->at++;
	bool asked_for_cr = parser->asks_for_cr, negated = syntax_takes(parser, "^"), plain = true;
	const char *first = parser->at;
	struct charset_builder builder = syntax_builder(parser);

	while (parser->status == RX_OK && parser->at < parser->end &&
	       (parser->at == first || *parser->at != ']'))
		plain &= take_term(parser, &builder);
	if (!syntax_takes(parser, "]"))
		syntax_refuse(parser, open, "unmatched [");
	else if (plain && resembles_class(first, parser->at - 1) &&
	         !parser->options->bare_class_is_set)
		syntax_refuse(parser, open, MISPLACED_CLASS);
	if (negated) {
		posix_add_separators(parser, &builder);
		charset_negate(&builder);
		parser->asks_for_cr = asked_for_cr;
	}
	return syntax_set(parser, &builder);
}

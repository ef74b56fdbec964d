/* class.c: the parts of a Perl pattern that stand for one character: escapes and [...]. */
#include "regex/syntax/perl/perl.h"

#include "regex/unicode/unicode.h"

bool
perl_takes_quote_mark(struct regex_parser *parser)
{
	if (syntax_takes(parser, "\\E"))
		parser->quoting = false;
	else if (!parser->quoting && syntax_takes(parser, "\\Q"))
		parser->quoting = true;
	else
		return false;
	return true;
}

/* Escapes. Each function starts after the letter; `start` is the backslash. */

static void
take_hexadecimal(struct regex_parser *parser, const char *start, uint32_t *code)
{
	bool braced = syntax_takes(parser, "{");

	if (!syntax_number(parser, 16, braced ? SIZE_MAX : 2, code) ||
	    (braced && !syntax_takes(parser, "}")))
		syntax_refuse(parser, start,
		              "\\x needs hexadecimal digits, as in \\x41 or \\x{20AC}");
}

static void
take_control(struct regex_parser *parser, const char *start, uint32_t *code)
{
	int byte = syntax_peek(parser, 0);

	if (byte < ' ' || byte > '~')
		syntax_refuse(parser, start, "\\c needs a printable ASCII character");
	else
		*code = rx_to_upper(syntax_character(parser)) ^ 0x40;
}

static void
take_property(struct regex_parser *parser, const char *start, struct class_member *member)
{
	const char *name = parser->at, *end;

	if (syntax_takes(parser, "{")) {
		member->negated ^= syntax_takes(parser, "^");
		name = parser->at;
		end = memchr(name, '}', (size_t)(parser->end - name));
	} else {
		end = is_letter(syntax_peek(parser, 0)) ? name + 1 : NULL;
	}
	if (end == NULL)
		syntax_refuse(parser, start, "%.2s needs a property, as in \\pL or \\p{Greek}",
		              start);
	else if (!unicode_property(name, (size_t)(end - name), &member->class))
		syntax_refuse(parser, start, "unknown Unicode property %.*s",
		              syntax_quotable(name, end), name);
	else
		parser->at = end + (start[2] == '{');
}

static void
take_letter_escape(struct regex_parser *parser, const char *start, struct class_member *member)
{
	static const char letters[] = "tnrfvae", controls[] = "\t\n\r\f\v\a\033";
	char letter = *parser->at++;

	if (is_one_of(letter, letters)) {
		member->code = (uint8_t)controls[strchr(letters, letter) - letters];
	} else if (letter == 'x') {
		take_hexadecimal(parser, start, &member->code);
	} else if (letter == 'c') {
		take_control(parser, start, &member->code);
	} else if (letter == 'u' && parser->expansion != NULL) { /* Oniguruma's \uHHHH */
		if (!syntax_number(parser, 16, 4, &member->code))
			syntax_refuse(parser, start, "\\u needs hexadecimal digits");
	} else {
		member->is_class = true;
		member->negated = letter <= 'Z';
		if (letter == 'p' || letter == 'P') {
			member->negated = letter == 'P';
			take_property(parser, start, member);
		} else if (!syntax_shorthand(parser, letter, &member->class)) {
			syntax_refuse(parser, start, "unsupported escape \\%c", letter);
		}
	}
}

bool
perl_escape(struct regex_parser *parser, struct class_member *member)
{
	const char *start = parser->at++;

	*member = (struct class_member){ 0 };
	if (parser->at == parser->end)
		syntax_refuse(parser, start, "trailing backslash");
	else if (is_letter(*parser->at))
		take_letter_escape(parser, start, member);
	else if (!syntax_number(parser, 8, 3, &member->code))
		member->code = syntax_character(parser);
	if (parser->at > start + 1 && (uint8_t)start[1] < 0x80)
		syntax_note_character(parser, member->code);

	if (parser->options->bytes && member->code > UINT8_MAX)
		syntax_refuse(parser, start, "with --bytes, no character is past \\xFF");
	if (member->code > UNICODE_LAST || (member->code >= 0xD800 && member->code <= 0xDFFF))
		syntax_refuse(parser, start, "Unicode has no such character");
	return parser->status == RX_OK;
}

/* Classes */

static void take_class(struct regex_parser *, struct charset_builder *);

static void
skip_quote_marks(struct regex_parser *parser)
{
	while (perl_takes_quote_mark(parser))
		continue;
}

static bool
sees_unquoted(const struct regex_parser *parser, const char *token)
{
	return !parser->quoting && syntax_sees(parser, token);
}

/* The length of the [:name:], [:^name:], [.name.] or [=name=] at the cursor; 0 if none is. */
static size_t
named_class_length(const struct regex_parser *parser)
{
	int mark = syntax_peek(parser, 1);
	size_t length = syntax_peek(parser, 2) == '^' ? 3 : 2, bare = length;

	if (!sees_unquoted(parser, "[") || !is_one_of(mark, ":.="))
		return 0;
	while (is_letter(syntax_peek(parser, length)))
		length++;
	if (length == bare || syntax_peek(parser, length) != mark ||
	    syntax_peek(parser, length + 1) != ']')
		return 0;
	return length + 2;
}

static void
take_named_class(struct regex_parser *parser, size_t length, struct class_member *member)
{
	const char *start = parser->at, *name;

	*member = (struct class_member){ .is_class = true, .negated = start[2] == '^' };
	name = start + 2 + member->negated;
	parser->at += length;
	if (start[1] != ':')
		syntax_refuse(parser, start, "collating elements are not supported in Perl syntax");
	else if (!unicode_class(name, (size_t)(parser->at - 2 - name), &member->class))
		syntax_refuse(parser, start, "unknown class %.*s",
		              syntax_quotable(start, parser->at), start);
}

static bool
take_member(struct regex_parser *parser, struct class_member *member)
{
	size_t named = named_class_length(parser);

	if (named > 0)
		take_named_class(parser, named, member);
	else if (!parser->quoting && syntax_takes(parser, "\\b"))
		*member = (struct class_member){ .code = '\b' };
	else if (sees_unquoted(parser, "\\"))
		perl_escape(parser, member);
	else
		*member = (struct class_member){ .code = syntax_character(parser) };
	parser->asks_for_cr |= member->code == '\r';
	skip_quote_marks(parser);
	return parser->status == RX_OK;
}

static void
add_member(struct charset_builder *builder, const struct class_member *member)
{
	if (member->is_class)
		charset_add_class(builder, &member->class, member->negated);
	else
		charset_add_range(builder, member->code, member->code);
}

/* A member, or a range of two. A hyphen next to a class, as in [\w-.], is itself. */
static void
take_range(struct regex_parser *parser, struct charset_builder *builder)
{
	const char *start = parser->at;
	struct class_member first, last;

	if (!take_member(parser, &first))
		return;
	add_member(builder, &first);
	if (parser->quoting || !syntax_takes(parser, "-"))
		return;
	skip_quote_marks(parser);
	if (first.is_class || parser->at == parser->end || sees_unquoted(parser, "]")) {
		charset_add_range(builder, '-', '-');
	} else if (!take_member(parser, &last)) {
		return;
	} else if (last.is_class) {
		charset_add_range(builder, '-', '-');
		add_member(builder, &last);
	} else if (first.code > last.code) {
		syntax_refuse(parser, start, "the range ends before it starts");
	} else {
		charset_add_range(builder, first.code, last.code);
	}
}

/* Oniguruma: a class inside a class. */
static void
take_inner_class(struct regex_parser *parser, struct charset_builder *builder)
{
	struct charset_builder inner = syntax_builder(parser);

	if (syntax_descend(parser, parser->at))
		take_class(parser, &inner);
	parser->depth--;
	charset_unite(builder, &inner);
}

/* Takes members up to the ] or, in Oniguruma, to a && that asks for an intersection. */
static void
take_members(struct regex_parser *parser, struct charset_builder *builder)
{
	bool oniguruma = parser->expansion != NULL;

	while (parser->status == RX_OK && parser->at < parser->end && !sees_unquoted(parser, "]") &&
	       !(oniguruma && sees_unquoted(parser, "&&"))) {
		if (oniguruma && sees_unquoted(parser, "[") && named_class_length(parser) == 0)
			take_inner_class(parser, builder);
		else
			take_range(parser, builder);
		skip_quote_marks(parser);
	}
}

static void
take_class(struct regex_parser *parser, struct charset_builder *builder)
{
	const char *open = parser->at++;
	bool asked_for_cr = parser->asks_for_cr, negated;

	skip_quote_marks(parser);
	negated = !parser->quoting && syntax_takes(parser, "^");
	skip_quote_marks(parser);
	if (syntax_sees(parser, "]"))
		take_range(parser, builder);
	take_members(parser, builder);
	while (parser->status == RX_OK && syntax_takes(parser, "&&")) {
		struct charset_builder other = syntax_builder(parser);

		take_members(parser, &other);
		charset_intersect(builder, &other);
	}
	if (!syntax_takes(parser, "]"))
		syntax_refuse(parser, open, "unmatched [");
	if (negated) {
		charset_negate(builder);
		parser->asks_for_cr = asked_for_cr;
	}
}

/* The cache's slot for the class at the cursor, by a hash of its bytes up to its likely end. */
static struct remembered_class *
place_in_cache(const struct regex_parser *parser)
{
	uint32_t hash = parser->flags.ignore_case;

	for (const char *at = parser->at; at < parser->end && (*at != ']' || at[-1] == ':'); at++)
		hash = hash * 31 + (uint8_t)*at;
	return &parser->cache->classes[hash % REMEMBERED_CLASSES];
}

static bool
sees_class(const struct regex_parser *parser, const struct remembered_class *class)
{
	return class->set != NULL && class->ignore_case == parser->flags.ignore_case &&
	       class->in_grok == (parser->expansion != NULL) &&
	       class->text.length <= (size_t)(parser->end - parser->at) &&
	       memcmp(class->text.text, parser->at, class->text.length) == 0;
}

/* Whether each [ inside a class opens a name such as [:alpha:], which ends inside it too. */
static bool
nests_only_names(struct rx_pattern text)
{
	const char *end = text.text + text.length;

	for (const char *at = text.text + 1; at < end; at++) {
		if (*at != '[')
			continue;
		if (end - at < 2 || *++at != ':')
			return false;
		while (++at < end && is_letter(*at))
			continue;
		if (end - at < 3 || at[0] != ':' || at[1] != ']')
			return false;
	}
	return true;
}

/*
 * A class may be cached only if parsing it had no effect but its set, and did not depend on the
 * text after it.
 */
static bool
may_remember(const struct regex_parser *parser, struct rx_pattern text)
{
	return !parser->options->bytes && !parser->asks_for_cr && !parser->asks_for_bom &&
	       nests_only_names(text);
}

struct ast *
perl_class(struct regex_parser *parser)
{
	struct charset_builder builder = syntax_builder(parser);
	struct remembered_class *known = place_in_cache(parser);
	struct rx_pattern text = { parser->at, 0 };
	struct ast *node;

	if (syntax_sees(parser, "[:") && named_class_length(parser) > 0 &&
	    parser->expansion == NULL)
		return syntax_refuse(parser, parser->at, MISPLACED_CLASS);
	if (sees_class(parser, known)) {
		parser->at += known->text.length;
		return syntax_leaf(parser, AST_SET, known->set);
	}
	take_class(parser, &builder);
	node = syntax_set(parser, &builder);
	text.length = (size_t)(parser->at - text.text);
	if (node != NULL && may_remember(parser, text))
		*known = (struct remembered_class){ text, parser->flags.ignore_case,
			                            parser->expansion != NULL, node->set };
	return node;
}

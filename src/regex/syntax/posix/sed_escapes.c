/*
 * sed_escapes.c: GNU sed turns \t, \cX, \dNNN, \oNNN and \xHH into bytes before it parses a
 * pattern. So they work inside brackets (but not under --posix), \xC3\xA9 is one character, and
 * \x2A is an operator just as * is.
 */
#include "base/unescape.h"
#include "regex/syntax/posix/posix.h"

/* The states of track_brackets. Inside [: :], [. .] or [= =], the state is that ':', '.' or '='. */
enum { OUTSIDE, IN_BRACKETS };

/* With the cursor on a backslash, takes the escape if it is one of sed's own. */
static bool
takes_escape(struct regex_parser *parser, char *byte)
{
	struct unescaped escape = unescape(parser->at, parser->end, UNESCAPE_ALL);

	if (escape.result == UNESCAPE_OTHER)
		return false;
	if (escape.result == UNESCAPE_BAD_CONTROL)
		syntax_refuse(parser, parser->at, "\\c cannot be followed by another escape");
	parser->at += escape.length;
	*byte = (char)(escape.result == UNESCAPE_NO_CONTROL ? '\\' : escape.byte);
	return true;
}

static int
track_brackets(int state, const char *at)
{
	if (state == OUTSIDE)
		return *at == '[' ? IN_BRACKETS : OUTSIDE;
	if (state != IN_BRACKETS)
		return *at == ']' && at[-1] == state && at[-2] != state ? IN_BRACKETS : state;
	if (at[-1] == '[' && is_one_of(*at, ":.="))
		return *at;
	return *at == ']' ? OUTSIDE : IN_BRACKETS;
}

/* Writes the translation until it is `limit` bytes long or done, and returns its length. */
static size_t
translate(struct regex_parser *parser, char *to, size_t limit)
{
	size_t length = 0;
	int state = OUTSIDE;

	while (parser->at < parser->end && length < limit && parser->status == RX_OK) {
		if (state != OUTSIDE || *parser->at != '\\' || parser->end - parser->at < 2) {
			if (parser->options->strict_posix)
				state = track_brackets(state, parser->at);
			to[length++] = *parser->at++;
		} else if (takes_escape(parser, &to[length])) {
			length++;
		} else {
			to[length++] = *parser->at++;
			to[length++] = *parser->at++;
		}
	}
	return length;
}

struct ast *
sed_parse(struct regex_parser *parser)
{
	const char *begin = parser->begin, *end = parser->end;
	char *translation = syntax_allocate(parser, (size_t)(end - begin));
	size_t length = translation != NULL ? translate(parser, translation, SIZE_MAX) : 0;
	struct ast *tree;

	if (translation == NULL || parser->status != RX_OK)
		return NULL;
	parser->begin = parser->at = translation;
	parser->end = translation + length;
	tree = posix_parse(parser);
	parser->begin = parser->at = begin;
	parser->end = end;
	if (parser->status == RX_REFUSED) {
		/* Translating up to the error's offset again finds that place in the pattern. */
		parser->status = RX_OK;
		translate(parser, translation, parser->error->offset);
		parser->error->offset = (size_t)(parser->at - begin);
		parser->status = RX_REFUSED;
	}
	return tree;
}

#include "sed/lexer.h"

#include <assert.h>
#include <ctype.h>
#include <stdarg.h>

#include "base/unescape.h"
#include "base/utf8.h"
#include "output/terminal/caret.h"
#include "value/ascii.h"

int
lexer_peek(const struct sed_lexer *lexer)
{
	return lexer->at < lexer->end ? (uint8_t)*lexer->at : EOF;
}

int
lexer_next(struct sed_lexer *lexer)
{
	return lexer->at < lexer->end ? (uint8_t)*lexer->at++ : EOF;
}

int
lexer_peek_past_blanks(struct sed_lexer *lexer)
{
	while (isblank(lexer_peek(lexer)))
		lexer->at++;
	return lexer_peek(lexer);
}

bool
lexer_take(struct sed_lexer *lexer, int byte)
{
	return lexer_peek_past_blanks(lexer) == byte && lexer_next(lexer) == byte;
}

uint64_t
lexer_number(struct sed_lexer *lexer)
{
	uint64_t number = 0;

	lexer_peek_past_blanks(lexer);
	while (isdigit(lexer_peek(lexer))) {
		number = number * 10 + (uint64_t)(lexer_next(lexer) - '0');
		number = MIN(number, UINT64_MAX / 16);
	}
	return number;
}

/* Skips blanks, and reads up to any of `stops`. */
static struct rx_pattern
take_until(struct sed_lexer *lexer, const char *stops)
{
	lexer_peek_past_blanks(lexer);

	const char *start = lexer->at;

	while (lexer->at < lexer->end && !ascii_is_among(*lexer->at, stops))
		lexer->at++;
	return (struct rx_pattern){ start, (size_t)(lexer->at - start) };
}

struct rx_pattern
lexer_label(struct sed_lexer *lexer)
{
	return take_until(lexer, " \t\n\r\f\v;}#");
}

struct rx_pattern
lexer_rest_of_line(struct sed_lexer *lexer)
{
	return take_until(lexer, "\n");
}

bool
lexer_text(struct sed_lexer *lexer, struct buffer *text)
{
	int byte;

	while ((byte = lexer_next(lexer)) != EOF && byte != '\n') {
		if (byte == '\\' && lexer_peek(lexer) == EOF)
			break;
		buffer_add_byte(text, (char)byte);
		if (byte == '\\')
			buffer_add_byte(text, *lexer->at++);
	}
	buffer_add_byte(text, '\n');
	return byte != '\\';
}

/* The end of the bracket expression that starts at `at`; NULL if its line ends first. */
static const char *
skip_brackets(const char *at, const char *end, bool perl)
{
	char inner = 0; /* the : . or = of a [:name:] that is open */

	at++;
	at += at < end && *at == '^';
	at += at < end && *at == ']';
	for (; at < end && *at != '\n'; at++) {
		char next = (char)(at + 1 < end ? at[1] : 0);

		if (inner == 0 && *at == ']')
			return at + 1;
		if (inner == 0 && *at == '[' &&
		    (next == ':' || (!perl && (next == '.' || next == '=')))) {
			inner = *++at;
		} else if (inner != 0 && *at == inner && next == ']') {
			inner = 0;
			at++;
		} else if (perl && *at == '\\' && next != 0) {
			at++;
		}
	}
	return NULL;
}

/* Whether the backslash stays before this byte, and so still escapes it in a later step. */
static bool
keeps_backslash(const struct sed_lexer *lexer, int byte, int delimiter, enum quoted kind)
{
	if (byte != delimiter)
		return byte != '\n';
	if (kind == QUOTED_REGEX)
		return lexer->part->syntax == RX_PERL && !isalnum(byte);
	return byte == '&';
}

/* Skips the rest of the character whose first byte was just read: no part of it is a delimiter. */
static void
finish_character(struct sed_lexer *lexer)
{
	if (!lexer->options->bytes && (uint8_t)lexer->at[-1] >= 0x80)
		lexer->at += utf8_decode(lexer->at - 1, lexer->end).width - 1;
}

bool
lexer_delimited(struct sed_lexer *lexer, int delimiter, enum quoted kind, struct buffer *out)
{
	int byte;

	buffer_emptied(out);
	while ((byte = lexer_peek(lexer)) != EOF && byte != '\n') {
		const char *start = lexer->at++;

		if (byte == delimiter)
			return true;
		if (byte == '[' && kind == QUOTED_REGEX) {
			const char *end =
			    skip_brackets(start, lexer->end, lexer->part->syntax == RX_PERL);

			if (end == NULL) {
				lexer_rest_of_line(lexer);
				return false;
			}
			lexer->at = end;
		} else if (byte == '\\' &&
		           !keeps_backslash(lexer, lexer_next(lexer), delimiter, kind)) {
			start++;
		}
		finish_character(lexer);
		buffer_add(out, start, (size_t)(lexer->at - start));
	}
	return false;
}

bool
lexer_decode(const struct sed_lexer *lexer, enum quoted kind, struct buffer *text)
{
	const char *at = text->data, *end = at + text->length;
	char *to = text->data; /* an escape is longer than its byte, so this never passes `at` */

	while (at < end) {
		if (*at != '\\' || at + 1 == end) {
			*to++ = *at++;
			continue;
		}

		struct unescaped escape = unescape(at, end, UNESCAPE_ALL);
		bool in_replacement = kind == QUOTED_REPLACEMENT;

		at += escape.length;
		if (escape.result == UNESCAPE_BAD_CONTROL)
			return lexer_fail(lexer, "recursive escaping after \\c not allowed");
		if (escape.result == UNESCAPE_NO_CONTROL && !in_replacement)
			break; /* GNU sed drops a final \c; a replacement keeps its backslash */
		if (escape.result == UNESCAPE_NO_CONTROL)
			escape.byte = '\\';
		if (in_replacement &&
		    (escape.result == UNESCAPE_OTHER || escape.byte == '&' || escape.byte == '\\'))
			*to++ = '\\';
		*to++ = escape.byte;
	}
	assert(to <= at);
	text->length = (size_t)(to - text->data);
	return true;
}

bool
lexer_fail_in(const struct sed_lexer *lexer, struct rx_pattern shown, size_t offset,
              const char *message)
{
	size_t line = 1;

	for (const char *at = lexer->begin; at < lexer->at; at++)
		line += *at == '\n';
	if (lexer->part->is_file)
		caret_warn(shown.text, shown.length, offset, "file %s line %zu: %s",
		           lexer->part->argument, line, message);
	else
		caret_warn(shown.text, shown.length, offset, "-e expression #%zu, char %td: %s",
		           lexer->expression, lexer->at - lexer->begin, message);
	return false;
}

bool
lexer_fail(const struct sed_lexer *lexer, const char *format, ...)
{
	struct rx_pattern script = { lexer->begin, (size_t)(lexer->end - lexer->begin) };
	size_t read = (size_t)(lexer->at - lexer->begin);
	char message[200];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(message, sizeof message, format, arguments);
	va_end(arguments);
	return lexer_fail_in(lexer, script, read > 0 ? read - 1 : 0, message);
}

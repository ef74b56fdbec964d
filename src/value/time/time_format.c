/*
 * time_format.c: turns a format into a pattern. "%d.%m. %R" becomes
 * (?<day>\d{1,2})\x2e(?<month>\d{1,2})\x2e\s*(?<hour>\d{1,2})\x3a(?<minute>\d{1,2}).
 */
#include "value/time/time_format.h"

#include <stdlib.h>

#include "value/ascii.h"
#include "value/time/directive.h"

struct time_format {
	struct buffer line, whole, typed;
};

/* The index may be just outside the directives, on either side. */
static bool
is_number_at(const struct format_parser *parser, size_t index)
{
	return index < parser->directives.count &&
	       (parser->directives.at[index].kind == DIRECTIVE_NUMBER ||
	        parser->directives.at[index].kind == DIRECTIVE_PADDED_NUMBER);
}

static void
write_number(const struct directive *number, bool touches_another, struct buffer *out)
{
	if (number->kind == DIRECTIVE_PADDED_NUMBER)
		buffer_add_string(out, touches_another ? "[ \\d]\\d" : "[ \\d]?\\d");
	else if (touches_another && number->width > 0)
		buffer_printf(out, "\\d{%zu}", number->width);
	else if (number->pattern != NULL)
		buffer_add_string(out, number->pattern);
	else
		buffer_printf(out, "\\d{1,%zu}", number->width);
}

static void
write_word(const struct directive *word, struct buffer *out)
{
	if (word->pattern != NULL)
		buffer_add_string(out, word->pattern);
	else if (word->part == STAMP_MONTH)
		month_add_pattern(out);
	else
		weekday_add_pattern(out);
}

/* What may follow the seconds at `index`, though the format does not say so. */
static void
write_after_seconds(const struct format_parser *parser, size_t index, struct buffer *out)
{
	const struct directive *next =
	    index + 1 < parser->directives.count ? &parser->directives.at[index + 1] : NULL;
	char literal = (char)(next != NULL && next->kind == DIRECTIVE_LITERAL ? next->letter : 0);

	if (directives_find(parser, "f") == NULL && !is_number_at(parser, index + 1))
		buffer_printf(out, "(?:[%s%s](?<fraction>\\d+))?", literal == '.' ? "" : ".",
		              literal == ',' ? "" : ",");
	if (next == NULL && directives_find(parser, "pP") == NULL)
		buffer_add_string(out, "(?: (?<half_day>[AP]M)\\b)?");
}

/* Appends the pattern of the directive at `index`, or of a run of blanks, and returns the next. */
static size_t
write_directive(const struct format_parser *parser, size_t index, struct buffer *out)
{
	const struct directive *directive = &parser->directives.at[index];
	size_t next = index + 1;

	if (directive->kind == DIRECTIVE_LITERAL) {
		buffer_printf(out, "\\x%02x", (uint8_t)directive->letter);
		return next;
	}
	if (directive->kind == DIRECTIVE_BLANK) {
		while (next < parser->directives.count &&
		       parser->directives.at[next].kind == DIRECTIVE_BLANK)
			next++;
		buffer_add_string(out, is_number_at(parser, index - 1) && is_number_at(parser, next)
		                           ? "\\s+"
		                           : "\\s*");
		return next;
	}
	if (directive->part == DIRECTIVE_UNUSED)
		buffer_add_string(out, "(?:");
	else
		buffer_printf(out, "(?<%s>", stamp_part_names[directive->part]);
	if (directive->kind == DIRECTIVE_WORD)
		write_word(directive, out);
	else
		write_number(directive,
		             is_number_at(parser, index - 1) || is_number_at(parser, next), out);
	buffer_add_byte(out, ')');
	if (directive->part == STAMP_SECOND)
		write_after_seconds(parser, index, out);
	return next;
}

/* Keeps a stamp from starting or ending inside a longer number or word. */
static void
write_boundary(const struct format_parser *parser, size_t index, const char *lookaround,
               struct buffer *out)
{
	if (is_number_at(parser, index))
		buffer_printf(out, "(%s[0-9])", lookaround);
	else if (parser->directives.at[index].kind == DIRECTIVE_WORD)
		buffer_printf(out, "(%s[A-Za-z])", lookaround);
}

/*
 * Whether a typed time may end before the directive at `index`: after its date or its minutes,
 * where all that is left is the rest of the clock and the zone.
 */
static bool
may_end_before(const struct format_parser *parser, size_t index)
{
	const struct directive *last = &parser->directives.at[index - 1];

	if (last->kind == DIRECTIVE_LITERAL || !ascii_is_among(last->letter, "YymbBhdejMS"))
		return false;
	for (size_t i = index; i < parser->directives.count; i++) {
		const struct directive *later = &parser->directives.at[i];

		if (later->kind != DIRECTIVE_LITERAL && later->kind != DIRECTIVE_BLANK &&
		    !ascii_is_among(later->letter,
		                    ascii_is_among(last->letter, "MS") ? "SfzZ" : "HIklMSfpPzZ"))
			return false;
	}
	return true;
}

static void
write_typed_pattern(const struct format_parser *parser, struct buffer *out)
{
	size_t open = 0;

	buffer_add_byte(out, '^');
	for (size_t i = 0; i < parser->directives.count; i = write_directive(parser, i, out)) {
		if (i > 0 && may_end_before(parser, i)) {
			buffer_add_string(out, "(?:");
			open++;
		}
	}
	for (; open > 0; open--)
		buffer_add_string(out, ")?");
	buffer_add_string(out, "\\z");
	buffer_add_byte(out, '\0');
}

static struct time_format *
translate(const struct format_parser *parser)
{
	struct time_format *format = must(calloc(1, sizeof *format));
	size_t first = 0, last = parser->directives.count - 1;

	while (parser->directives.at[first].kind == DIRECTIVE_BLANK)
		first++;
	while (parser->directives.at[last].kind == DIRECTIVE_BLANK)
		last--;
	write_boundary(parser, first, "?<!", &format->line);
	for (size_t i = 0; i < parser->directives.count;)
		i = write_directive(parser, i, &format->line);
	write_boundary(parser, last, "?!", &format->line);
	buffer_add_byte(&format->line, '\0');
	buffer_printf(&format->whole, "^%s\\z", format->line.data);
	buffer_add_byte(&format->whole, '\0');
	write_typed_pattern(parser, &format->typed);
	return format;
}

struct time_format *
time_format_new(const char *text, struct error *error)
{
	struct format_parser parser = { .error = error };
	struct time_format *format = NULL;

	if (directives_parse(&parser, text) && directives_check(&parser))
		format = translate(&parser);
	free(parser.directives.at);
	return format;
}

void
time_format_free(struct time_format *format)
{
	if (format == NULL)
		return;
	buffer_free(&format->line);
	buffer_free(&format->whole);
	buffer_free(&format->typed);
	free(format);
}

const char *
time_format_line_pattern(const struct time_format *format)
{
	return format->line.data;
}

const char *
time_format_whole_pattern(const struct time_format *format)
{
	return format->whole.data;
}

const char *
time_format_typed_pattern(const struct time_format *format)
{
	return format->typed.data;
}

/* It takes any name of a month or a zone, because the line fits whether or not it is read. */
static void
write_as_written(const struct directive *directive, struct buffer *out)
{
	if (directive->kind == DIRECTIVE_LITERAL || directive->kind == DIRECTIVE_BLANK) {
		char byte = (char)(directive->kind == DIRECTIVE_BLANK && directive->letter == 't'
		                       ? '\t'
		                       : directive->letter);

		if (ascii_is_among(byte, "\\^$.|?*+()[]{}"))
			buffer_add_byte(out, '\\');
		buffer_add_byte(out, byte);
	} else if (directive->kind != DIRECTIVE_WORD) {
		buffer_add_string(out, directive->kind == DIRECTIVE_PADDED_NUMBER ? " ?" : "");
		if (directive->part == STAMP_FRACTION && directive->width > 0)
			buffer_printf(out, "\\d{%zu}", directive->width);
		else if (directive->pattern != NULL)
			buffer_add_string(out, directive->pattern);
		else
			buffer_printf(out, "\\d{1,%zu}", directive->width);
	} else if (directive->part == STAMP_ZONE) {
		buffer_add_string(out, "[-+]\\d\\d:?\\d\\d");
	} else {
		buffer_add_string(out,
		                  directive->part == STAMP_ZONE_NAME ? "[-+\\w]+" : "[A-Za-z]+");
	}
}

bool
time_format_add_written_pattern(const char *text, struct buffer *out, bool *has_hour)
{
	struct error error;
	struct format_parser parser = { .error = &error };
	bool known = directives_parse(&parser, text) && directives_find(&parser, "n") == NULL;

	for (size_t i = 0; known && i < parser.directives.count; i++)
		write_as_written(&parser.directives.at[i], out);
	*has_hour |= directives_find(&parser, "HIkls") != NULL;
	free(parser.directives.at);
	return known;
}

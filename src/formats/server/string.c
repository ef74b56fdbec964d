/*
 * string.c: reads a format into items, settles their names, and writes the pattern.
 *
 * A value whose shape is not known ends at the first place from which the rest of the line fits.
 * It never passes the quote that it stands in, nor a tab or a bar that the format has after it.
 */
#include "formats/server/string.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "formats/patterns.h"
#include "formats/server/item.h"

enum { MOST_ITEMS = 1000 };

#define BLANKS " \t\r\n"

/* Reading */

/* Reads a byte of literal text. Both servers have these escapes, and Apache continues lines. */
static bool
read_literal(struct format_reader *reader)
{
	const char *place = reader->at;
	char byte = *reader->at++;

	if (byte == '\\' && reader->at < reader->end && strchr("\"'\\tnr\n", *reader->at) != NULL) {
		byte = *reader->at++;
		if (byte == '\n')
			return true;
		byte = (char)(byte == 't' ? '\t' : byte == 'n' ? '\n' : byte == 'r' ? '\r' : byte);
	}
	if (byte == '\n' || byte == '\r')
		return reader->at == reader->end ||
		       FORMAT_FAIL(reader, place, "a format cannot hold a line end");
	buffer_add_byte(&reader->literal, byte);
	return true;
}

/* Reads up to `end`. The sigil is $ for nginx and % for Apache. */
static bool
read_items(struct format_reader *reader, char sigil, const char *end)
{
	bool good = true;

	for (reader->end = end; good && reader->at < end;) {
		if (*reader->at != sigil)
			good = read_literal(reader);
		else if (reader->items.count == MOST_ITEMS)
			good = FORMAT_FAIL(reader, reader->at, "a format has at most %d values",
			                   MOST_ITEMS);
		else
			good = sigil == '$' ? nginx_read_variable(reader)
			                    : apache_read_directive(reader);
	}
	return good;
}

static const char *
skip_blanks(const char *at)
{
	while (*at != '\0' && (strchr(BLANKS, *at) != NULL || (at[0] == '\\' && at[1] == '\n')))
		at++;
	return at;
}

/* The closing quote, or the end of the text. */
static const char *
closing_quote(const char *open)
{
	const char *at = open + 1;

	while (*at != '\0' && *at != *open)
		at += *at == '\\' && at[1] != '\0' ? 2 : 1;
	return at;
}

/* Reads one argument of a line of configuration, in quotes or not. */
static bool
read_argument(struct format_reader *reader, char sigil)
{
	const char *start = reader->at;

	if (*start != '"' && *start != '\'')
		return read_items(reader, sigil, start + strcspn(start, BLANKS ";"));
	if (*closing_quote(start) == '\0')
		return FORMAT_FAIL(reader, start, "this quote is not closed");
	reader->at++;
	if (!read_items(reader, sigil, closing_quote(start)))
		return false;
	reader->at++;
	return true;
}

static bool
take_word(struct format_reader *reader, const char *word)
{
	size_t length = strlen(word);

	if (strncasecmp(reader->at, word, length) != 0 || !isspace((uint8_t)reader->at[length]))
		return false;
	reader->at = skip_blanks(reader->at + length);
	return true;
}

/* Reads what follows log_format's name: [escape=default|json|none] STRING... [;] */
static bool
read_nginx_arguments(struct format_reader *reader)
{
	reader->unescaped = take_word(reader, "escape=none");
	reader->may_be_empty = reader->unescaped || take_word(reader, "escape=json");
	if (!take_word(reader, "escape=default") && strncmp(reader->at, "escape=", 7) == 0)
		return FORMAT_FAIL(reader, reader->at + 7, "expected default, json or none");
	for (; *reader->at != '\0' && *reader->at != ';'; reader->at = skip_blanks(reader->at)) {
		if (*reader->at == '#')
			reader->at += strcspn(reader->at, "\n");
		else if (!read_argument(reader, '$'))
			return false;
	}
	reader->at = skip_blanks(reader->at + (*reader->at == ';'));
	return *reader->at == '\0' || *reader->at == '#' ||
	       FORMAT_FAIL(reader, reader->at, "text after the end of log_format");
}

/* Reads what follows LogFormat: STRING [NICKNAME] */
static bool
read_apache_arguments(struct format_reader *reader)
{
	if (!read_argument(reader, '%'))
		return false;
	reader->at = skip_blanks(reader->at);
	reader->at = skip_blanks(reader->at + strcspn(reader->at, BLANKS "%\""));
	return *reader->at == '\0' ||
	       FORMAT_FAIL(reader, reader->at, "text after the end of LogFormat");
}

/* Reads what follows CustomLog or GlobalLog: FILE STRING [CONDITION] */
static bool
read_custom_log(struct format_reader *reader)
{
	const char *at = reader->at;

	if (*at == '"' || *at == '\'')
		at = closing_quote(at);
	reader->at = skip_blanks(at + strcspn(at, BLANKS));
	if (strchr(reader->at, '%') == NULL)
		return FORMAT_FAIL(
		    reader, reader->at,
		    "expected a format; for a nickname, give the LogFormat that defines it");
	return read_argument(reader, '%');
}

/* That of the first variable or directive. */
static char
sigil_of(const char *format)
{
	for (const char *at = format; (at = strpbrk(at, "$%")) != NULL; at++)
		if (isalpha((uint8_t)at[1]) || (at[1] != '\0' && strchr("{_<>!", at[1]) != NULL))
			return *at;
	return strchr(format, '$') != NULL ? '$' : '%';
}

/*
 * Whether the format is in the configuration's quotes, and does not just start with a quoted
 * value.
 */
static bool
is_quoted(const char *start)
{
	if (*start != '"' && *start != '\'')
		return false;

	const char *close = closing_quote(start), *at = start + 1;

	if (*start == '"')
		return memmem(start, (size_t)(close - start), "\\\"", 2) != NULL;
	for (at += *at == '$' || *at == '%'; isalnum((uint8_t)*at) || *at == '_';)
		at++;
	return at < close; /* they hold more than one value */
}

static bool
read_format(struct format_reader *reader)
{
	char sigil = sigil_of(reader->begin);

	reader->at = skip_blanks(reader->begin);
	if (take_word(reader, "LogFormat"))
		return read_apache_arguments(reader);
	if (take_word(reader, "CustomLog") || take_word(reader, "GlobalLog"))
		return read_custom_log(reader);
	if (take_word(reader, "log_format")) {
		reader->at = skip_blanks(reader->at + strcspn(reader->at, BLANKS));
		return read_nginx_arguments(reader);
	}
	if (strncmp(reader->at, "escape=", 7) == 0 || is_quoted(reader->at))
		return sigil == '$' ? read_nginx_arguments(reader) : read_apache_arguments(reader);
	reader->at = reader->begin;
	return read_items(reader, sigil, strchr(reader->begin, '\0'));
}

/* Names */

static bool
gives_field(const struct format_item *item, const char *name)
{
	if (item->name != NULL && item->shape == SHAPE_REQUEST &&
	    (strcmp(name, "method") == 0 || strcmp(name, "protocol") == 0))
		return true;
	return item->name != NULL && strcmp(item->name, name) == 0;
}

/* An item that has no other name has the better claim to one, and then the earlier item. */
static bool
must_yield(const struct format_reader *reader, const struct format_item *item)
{
	for (size_t i = 0; i < reader->items.count; i++) {
		const struct format_item *rival = &reader->items.at[i];
		bool alike = (rival->other_name == NULL) == (item->other_name == NULL);

		if (rival != item && gives_field(rival, item->name) &&
		    (alike ? rival < item : rival->other_name == NULL))
			return true;
	}
	return false;
}

/* Makes the names distinct: by an item's other name, or else by a number, as in time_2. */
static void
settle_names(struct format_reader *reader)
{
	for (size_t i = 0; i < reader->items.count; i++) {
		struct format_item *item = &reader->items.at[i];
		const char *stem = item->other_name != NULL ? item->other_name : item->name;
		struct buffer name = { 0 };

		for (size_t n = item->other_name != NULL ? 1 : 2;
		     item->name != NULL && must_yield(reader, item); n++) {
			name.length = 0;
			buffer_add_string(&name, stem);
			if (n > 1)
				buffer_printf(&name, "_%zu", n);
			item->name = format_keep(reader, name.data, name.length);
			if (item->shape == SHAPE_REQUEST) /* a second one is not split */
				item->shape = SHAPE_TEXT;
		}
		buffer_free(&name);
	}
}

/* Writing */

/* What surrounds a value. */
struct value_context {
	bool quoted;      /* it is between quotes, and any in it are escaped */
	const char *next; /* the literal text after it */
	bool last;
};

/* Appends a pattern for one character of a value, other than those excluded. */
static void
add_character(struct buffer *out, struct value_context context, const char *excluded)
{
	const char *stop = *context.next == '\t' ? "\\t" : *context.next == '|' ? "|" : "";

	if (context.quoted)
		buffer_printf(out, "(?:[^\"\\\\\\n%s]|\\\\.)", excluded);
	else
		buffer_printf(out, "[^\\n%s%s]", excluded, stop);
}

static void
add_run(struct buffer *out, struct value_context context, const char *excluded, const char *repeat)
{
	add_character(out, context, excluded);
	buffer_add_string(out, repeat);
}

static void
add_value(struct buffer *out, const struct format_item *item, struct value_context context,
          bool may_be_empty)
{
	const char *absent = may_be_empty || context.quoted ? "|-|" : "|-";
	bool touches = *context.next == '\0' && !context.last;

	switch (item->shape) {
	case SHAPE_INTEGER:
		buffer_printf(out, "\\d+%s", absent);
		break;
	case SHAPE_DECIMAL:
		buffer_printf(out, "\\d+(?:\\.\\d+)?%s", absent);
		break;
	case SHAPE_PATTERN:
		buffer_printf(out, "%s%s", item->pattern, item->bracketed ? "" : absent);
		break;
	case SHAPE_HOST:
	case SHAPE_WORD:
		if (touches && item->shape == SHAPE_HOST)
			add_run(out, context, " /", "*");
		else if (context.quoted && *context.next == '"')
			add_run(out, context, "", "*");
		else
			add_run(out, context, " ", "*?");
		break;
	case SHAPE_LIST:
		if (context.quoted && *context.next == '"') {
			add_run(out, context, "", "*");
			break;
		}
		add_run(out, context, " ", "*?(?:(?:, | : )");
		add_run(out, context, " ", "+?)*");
		break;
	default:
		if (touches && item->shape == SHAPE_PATH)
			add_run(out, context, "?", "*");
		else if (context.last && *context.next == '\0')
			buffer_add_string(out, "(?s:.*)");
		else
			add_run(out, context, "", "*?");
	}
}

static void
add_item(struct buffer *out, const struct format_item *item, struct value_context context,
         bool may_be_empty)
{
	if (item->shape == SHAPE_REQUEST)
		buffer_add_string(out, "(?:" LOG_THREE_WORDS "|");
	if (item->bracketed)
		buffer_add_string(out, "(?:-|\\[");
	if (item->name != NULL)
		buffer_printf(out, "(?<%s>", item->name);
	else
		buffer_add_string(out, "(?:");
	add_value(out, item, context, may_be_empty);
	buffer_add_string(out, item->bracketed                ? ")\\])"
	                       : item->shape == SHAPE_REQUEST ? "))"
	                                                      : ")");
}

/* Whether a line shows where the one value ends and the next starts, with nothing between them. */
static bool
can_touch(const struct format_item *first, const struct format_item *second)
{
	if (first->shape == SHAPE_PATTERN || second->shape == SHAPE_PATTERN)
		return true;
	if (first->shape == SHAPE_INTEGER || first->shape == SHAPE_DECIMAL)
		return second->shape != SHAPE_INTEGER && second->shape != SHAPE_DECIMAL;
	return first->shape == SHAPE_HOST;
}

static bool
write_pattern(struct format_reader *reader, struct buffer *out)
{
	const char *tail = format_keep(reader, reader->literal.data, reader->literal.length);
	bool quoted = false, named = false;

	buffer_add_string(out, LOG_START);
	for (size_t i = 0; i < reader->items.count; i++) {
		const struct format_item *item = &reader->items.at[i];
		bool last = i + 1 == reader->items.count;

		if (!last && *item[1].literal == '\0' && !can_touch(item, &item[1]))
			return FORMAT_FAIL(
			    reader, item[1].place,
			    "nothing parts this value from the one before; write the "
			    "two as one variable or directive");
		for (const char *at = item->literal; *at != '\0'; at++)
			quoted ^= *at == '"';
		named |= item->name != NULL;
		format_add_literal(out, item->literal, strlen(item->literal));
		add_item(out, item,
		         (struct value_context){ quoted && !reader->unescaped,
		                                 last ? tail : item[1].literal, last },
		         reader->may_be_empty);
	}
	format_add_literal(out, tail, strlen(tail));
	buffer_add_string(out, "(?:\\n(?s:.*))?\\z");
	buffer_add_byte(out, '\0');
	return named || FORMAT_FAIL(reader, reader->begin, "the format names no field");
}

static void
free_reader(struct format_reader *reader)
{
	free(reader->items.at);
	buffer_free(&reader->literal);
	arena_free(&reader->strings);
}

char *
format_string_to_pattern(const char *format, struct error *error)
{
	struct format_reader reader = { .begin = format, .error = error };
	struct buffer pattern = { 0 };
	bool good = read_format(&reader);

	if (good)
		settle_names(&reader);
	good = good && write_pattern(&reader, &pattern);
	free_reader(&reader);
	if (good)
		return pattern.data;
	buffer_free(&pattern);
	return NULL;
}

/* Unix time is left to the known spellings, because as a format it would be found in any number. */
char *
format_string_time_format(const char *format)
{
	struct error error;
	struct format_reader reader = { .begin = format, .error = &error };
	char *found = NULL;

	if (strstr(format, "}t") != NULL && read_format(&reader)) {
		settle_names(&reader);
		for (size_t i = 0; i < reader.items.count && found == NULL; i++) {
			const struct format_item *item = &reader.items.at[i];

			if (item->is_time_part && strcmp(item->name, "time") == 0 &&
			    strncmp(item->time_format, "%s", 2) != 0)
				found = must(strdup(item->time_format));
		}
	}
	free_reader(&reader);
	return found;
}

/*
 * apache.c: the directives of Apache's LogFormat, after the manuals of mod_log_config,
 * mod_logio and mod_ssl. One is written %, then any of < > ! status codes and {ARGUMENT}, then a
 * letter, or ^ and two letters.
 */
#include <ctype.h>
#include <strings.h>

#include "formats/server/item.h"
#include "value/time/time_format.h"

/* The first row with a directive's letters and argument decides; one without takes any. */
static const struct apache_directive {
	const char *letters, *argument;
	const char *name;       /* NULL if the argument gives it */
	const char *other_name; /* see item.h. If the argument gives the name, a prefix */
	enum value_shape shape;
	const char *pattern;
} directives[] = {
	{ "a", "c", "peer_ip", NULL, SHAPE_WORD, NULL },
	{ "a", NULL, "client", "client_ip", SHAPE_WORD, NULL },
	{ "A", NULL, "local_ip", NULL, SHAPE_WORD, NULL },
	{ "b", NULL, "bytes", NULL, SHAPE_INTEGER, NULL },
	{ "B", NULL, "bytes", "body_bytes", SHAPE_INTEGER, NULL },
	{ "c", NULL, NULL, "ssl_", SHAPE_TEXT, NULL },
	{ "C", NULL, NULL, "cookie_", SHAPE_TEXT, NULL },
	{ "D", NULL, "microseconds", NULL, SHAPE_INTEGER, NULL },
	{ "e", NULL, NULL, "env_", SHAPE_TEXT, NULL },
	{ "f", NULL, "filename", NULL, SHAPE_TEXT, NULL },
	{ "h", "c", "peer", NULL, SHAPE_WORD, NULL },
	{ "h", NULL, "client", NULL, SHAPE_WORD, NULL },
	{ "H", NULL, "protocol", "request_protocol", SHAPE_WORD, NULL },
	{ "i", "Referer", "referrer", NULL, SHAPE_TEXT, NULL },
	{ "i", "User-Agent", "agent", NULL, SHAPE_TEXT, NULL },
	{ "i", "Host", NULL, "request_", SHAPE_HOST, NULL },
	{ "i", "X-Forwarded-For", NULL, "request_", SHAPE_LIST, NULL },
	{ "i", NULL, NULL, "request_", SHAPE_TEXT, NULL },
	{ "I", NULL, "bytes_received", NULL, SHAPE_INTEGER, NULL },
	{ "k", NULL, "keepalives", NULL, SHAPE_INTEGER, NULL },
	{ "l", NULL, "ident", NULL, SHAPE_WORD, NULL },
	{ "L", NULL, "log_id", NULL, SHAPE_WORD, NULL },
	{ "m", NULL, "method", "request_method", SHAPE_WORD, NULL },
	{ "n", NULL, NULL, "note_", SHAPE_TEXT, NULL },
	{ "o", NULL, NULL, "response_", SHAPE_TEXT, NULL },
	{ "O", NULL, "bytes", "bytes_sent", SHAPE_INTEGER, NULL },
	{ "p", "local", "local_port", NULL, SHAPE_INTEGER, NULL },
	{ "p", "remote", "remote_port", NULL, SHAPE_INTEGER, NULL },
	{ "p", NULL, "port", NULL, SHAPE_INTEGER, NULL },
	{ "P", "tid", "tid", NULL, SHAPE_INTEGER, NULL },
	{ "P", "hextid", "tid", "hextid", SHAPE_WORD, NULL },
	{ "P", NULL, "pid", NULL, SHAPE_INTEGER, NULL },
	{ "q", NULL, "query", NULL, SHAPE_PATTERN, "(?:\\?(?:[^\\s\"\\\\]|\\\\.)*)?" },
	{ "r", NULL, "path", NULL, SHAPE_REQUEST, NULL },
	{ "R", NULL, "handler", NULL, SHAPE_WORD, NULL },
	{ "s", NULL, "status", "original_status", SHAPE_PATTERN, "\\d{3}" },
	{ "S", NULL, "bytes_transferred", NULL, SHAPE_INTEGER, NULL },
	{ "t", NULL, "time", NULL, SHAPE_PATTERN, FORMAT_COMMON_TIME },
	{ "T", "ms", "milliseconds", NULL, SHAPE_INTEGER, NULL },
	{ "T", "us", "microseconds", NULL, SHAPE_INTEGER, NULL },
	{ "T", NULL, "seconds", NULL, SHAPE_INTEGER, NULL },
	{ "u", NULL, "user", NULL, SHAPE_TEXT, NULL },
	{ "U", NULL, "path", "url_path", SHAPE_PATH, NULL },
	{ "v", NULL, "vhost", NULL, SHAPE_HOST, NULL },
	{ "V", NULL, "server_name", NULL, SHAPE_HOST, NULL },
	{ "x", NULL, NULL, "ssl_", SHAPE_TEXT, NULL },
	{ "X", NULL, "connection_status", NULL, SHAPE_PATTERN, "[-+X]" },
	{ "^FB", NULL, "first_byte_microseconds", NULL, SHAPE_INTEGER, NULL },
	{ "^ti", NULL, NULL, "request_trailer_", SHAPE_TEXT, NULL },
	{ "^to", NULL, NULL, "response_trailer_", SHAPE_TEXT, NULL },
};

/* X-Trace-Id becomes x_trace_id. */
static const char *
name_from(struct format_reader *reader, const char *prefix, const char *argument)
{
	struct buffer name = { 0 };

	buffer_add_string(&name, *prefix == '\0' && isdigit((uint8_t)*argument) ? "_" : prefix);
	for (; *argument != '\0'; argument++)
		buffer_add_byte(
		    &name, (char)(isalnum((uint8_t)*argument) ? tolower((uint8_t)*argument) : '_'));

	const char *kept = format_keep(reader, name.data, name.length);

	buffer_free(&name);
	return kept;
}

/* Times: %{FORMAT}t */

/* Apache's own names for counts of seconds, as time formats. */
static const char *
time_format_of(const char *argument)
{
	static const char *const names[][2] = {
		{ "sec", "%s" },        { "msec", "%s%3f" },    { "usec", "%s%6f" },
		{ "msec_frac", "%3f" }, { "usec_frac", "%6f" },
	};

	for (size_t i = 0; i < COUNT_OF(names); i++)
		if (strcmp(argument, names[i][0]) == 0)
			return names[i][1];
	return argument;
}

/* Parts that stand side by side, as in %{%F %T}t.%{msec_frac}t, make one field. */
static bool
add_time(struct format_reader *reader, struct format_item item, const char *format)
{
	struct format_item *last =
	    reader->items.count > 0 ? &reader->items.at[reader->items.count - 1] : NULL;
	struct buffer own = { 0 }, whole = { 0 };

	if (strncmp(format, "end", 3) == 0 && (format[3] == ':' || format[3] == '\0'))
		item.other_name = "end_time", format += 3 + (format[3] == ':');
	else if (strncmp(format, "begin", 5) == 0 && (format[5] == ':' || format[5] == '\0'))
		format += 5 + (format[5] == ':');
	if (*format == '\0') {
		item.bracketed = true;
		format_add_item(reader, item);
		return true;
	}

	item.time_format = time_format_of(format);

	bool good = time_format_add_written_pattern(item.time_format, &own, &item.has_hour);

	if (good && last != NULL && last->is_time_part && reader->literal.length <= 1 &&
	    !(last->has_hour && item.has_hour)) {
		buffer_add_string(&whole, last->pattern);
		format_add_literal(&whole, reader->literal.data, reader->literal.length);
		buffer_add(&whole, own.data, own.length);
		last->pattern = format_keep(reader, whole.data, whole.length);
		whole.length = 0;
		buffer_add_string(&whole, last->time_format);
		buffer_add(&whole, reader->literal.data, reader->literal.length);
		if (reader->literal.length > 0 && *reader->literal.data == '%')
			buffer_add_byte(&whole, '%');
		buffer_add_string(&whole, item.time_format);
		last->time_format = format_keep(reader, whole.data, whole.length);
		reader->literal.length = 0;
		last->has_hour |= item.has_hour;
	} else if (good) {
		item.pattern = format_keep(reader, own.data, own.length);
		item.is_time_part = true;
		format_add_item(reader, item);
	}
	buffer_free(&own);
	buffer_free(&whole);
	return good || FORMAT_FAIL(reader, item.place, "unknown conversion in the time's format");
}

/* Directives */

static const struct apache_directive *
find_directive(struct span letters, const char *argument)
{
	for (size_t i = 0; i < COUNT_OF(directives); i++)
		if (span_is(letters, directives[i].letters) &&
		    (directives[i].argument == NULL ||
		     strcasecmp(directives[i].argument, argument) == 0))
			return &directives[i];
	return NULL;
}

/* Reads what stands between the % and the letter. A condition only makes the value a dash. */
static bool
read_modifiers(struct format_reader *reader, const char **argument, bool *final)
{
	for (; reader->at < reader->end && strchr("<>!,0123456789{", *reader->at) != NULL;
	     reader->at++) {
		*final |= *reader->at == '>';
		if (*reader->at != '{')
			continue;

		const char *close = memchr(reader->at, '}', (size_t)(reader->end - reader->at));

		if (close == NULL)
			return FORMAT_FAIL(reader, reader->at, "{ without its }");
		*argument = format_keep(reader, reader->at + 1, (size_t)(close - reader->at - 1));
		reader->at = close;
	}
	return true;
}

bool
apache_read_directive(struct format_reader *reader)
{
	const char *place = reader->at++, *argument = "";
	bool final = false;

	if (reader->at < reader->end && *reader->at == '%') {
		buffer_add_byte(&reader->literal, *reader->at++);
		return true;
	}
	if (!read_modifiers(reader, &argument, &final))
		return false;

	size_t left = (size_t)(reader->end - reader->at);
	struct span letters = { reader->at, reader->at + MIN(left, *reader->at == '^' ? 3U : 1U) };
	const struct apache_directive *directive = find_directive(letters, argument);

	if (directive == NULL)
		return FORMAT_FAIL(reader, place,
		                   "unknown LogFormat directive; a percent sign is %%%%");
	reader->at = letters.end;

	struct format_item item = { .place = place,
		                    .name = directive->name,
		                    .other_name = directive->other_name,
		                    .shape = directive->shape,
		                    .pattern = directive->pattern };

	if (span_is(letters, "t"))
		return add_time(reader, item, argument);
	if (span_is(letters, "s") && final)
		item.other_name = NULL;
	if (directive->name == NULL) {
		if (*argument == '\0')
			return FORMAT_FAIL(reader, place, "%%%s needs a name, as in %%{NAME}%s",
			                   directive->letters, directive->letters);
		item.name = name_from(reader, "", argument);
		item.other_name = name_from(reader, directive->other_name, argument);
	}
	format_add_item(reader, item);
	return true;
}

#include "formats/registry.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/nearest.h"
#include "formats/patterns.h"
#include "formats/server/string.h"
#include "parse/keyed.h"
#include "parse/logfmt.h"
#include "parse/stamped.h"

/* Quick tests. Each passes every line that its format would be guessed for, and few others. */

/* Whether the line starts as the outline does, in which 9 is any digit and a is any letter. */
static bool
starts_like(struct span line, const char *outline)
{
	for (const char *at = line.start; *outline != '\0'; at++, outline++) {
		if (at == line.end)
			return false;

		int byte = (uint8_t)*at;

		if (*outline != (isdigit(byte) ? '9' : isalpha(byte) ? 'a' : byte))
			return false;
	}
	return true;
}

static bool
holds(struct span line, const char *text)
{
	return memmem(line.start, (size_t)(line.end - line.start), text, strlen(text)) != NULL;
}

static bool
may_be_json(struct span line)
{
	while (line.start < line.end && isspace((uint8_t)*line.start))
		line.start++;
	return starts_like(line, "{");
}

static bool
may_be_logfmt(struct span line)
{
	return logfmt_is_likely(line.start, line.end);
}

static bool
may_be_access(struct span line)
{
	return holds(line, "] \"");
}

static bool
may_be_syslog(struct span line)
{
	struct span start = { line.start, MIN(line.end, line.start + strlen("f\xC3\xA9vr. ")) };

	return starts_like(line, "<9") || starts_like(line, "9999 a") ||
	       (starts_like(line, "a") && holds(start, " ")) || starts_like(line, "9999-99-99a");
}

static bool
may_be_apache_error(struct span line)
{
	return starts_like(line, "[aaa aaa ") ||
	       (starts_like(line, "[9999-") && holds(line, "] ["));
}

static bool
may_be_nginx_error(struct span line)
{
	return starts_like(line, "9999/99/99 99:99:99 [");
}

static bool
may_be_glog(struct span line)
{
	return starts_like(line, "a9999");
}

static bool
may_be_cri(struct span line)
{
	return starts_like(line, "9999-99-99a") && holds(line, " std");
}

static bool
may_be_app(struct span line)
{
	while (line.start < line.end && !isdigit((uint8_t)*line.start))
		line.start++;
	return line.start < line.end;
}

/* The table */

enum log_reading { LOG_BY_JSON, LOG_BY_LOGFMT, LOG_BY_PATTERN, LOG_BY_STAMP };

static const struct log_format {
	const char *name;
	bool (*may_fit)(struct span line);
	enum log_reading reading;
	const struct line_pattern *pattern;
} formats[] = {
	{ "json", may_be_json, LOG_BY_JSON, NULL },
	{ "logfmt", may_be_logfmt, LOG_BY_LOGFMT, NULL },
	{ "access", may_be_access, LOG_BY_PATTERN, &log_pattern_access },
	{ "syslog", may_be_syslog, LOG_BY_PATTERN, &log_pattern_syslog },
	{ "apache-error", may_be_apache_error, LOG_BY_PATTERN, &log_pattern_apache_error },
	{ "nginx-error", may_be_nginx_error, LOG_BY_PATTERN, &log_pattern_nginx_error },
	{ "glog", may_be_glog, LOG_BY_PATTERN, &log_pattern_glog },
	{ "cri", may_be_cri, LOG_BY_PATTERN, &log_pattern_cri },
	{ "app", may_be_app, LOG_BY_STAMP, NULL },
};

enum { NO_FORMAT = COUNT_OF(formats), APP = NO_FORMAT - 1 };

const char *
log_format_name(size_t index)
{
	return index < COUNT_OF(formats) ? formats[index].name : NULL;
}

/*
 * The options of a format's own pattern, which what the user says of patterns must not change. It
 * matches nearly every line, so planning a prefilter for it would be wasted.
 */
static struct rx_options
own_options(const struct rx_options *given, bool bytes)
{
	return (struct rx_options){ .syntax = RX_PERL,
		                    .engine = given->engine,
		                    .bytes = bytes,
		                    .terminator = given->terminator,
		                    .one_subject = given->one_subject,
		                    .without = given->without | RX_WITHOUT_PREFILTER };
}

static struct parser *
parser_of(const struct log_format *format, bool guessing, const struct rx_options *given,
          const struct time_format *time_format, struct error *error)
{
	/* Only ASCII parts the fields, so there is no need to decode the rest. */
	struct rx_options options = own_options(given, true);
	const struct line_pattern *pattern = format->pattern;

	switch (format->reading) {
	case LOG_BY_JSON:
		return keyed_parser_new(KEYS_OF_JSON, options.one_subject);
	case LOG_BY_LOGFMT:
		return keyed_parser_new(KEYS_OF_LOGFMT, options.one_subject);
	case LOG_BY_STAMP:
		return stamped_parser_new(options.one_subject, time_format);
	default:
		if (guessing && pattern->stricter != NULL)
			return pattern_parser_for_format(
			    format->name, &(struct line_pattern){ .text = pattern->stricter },
			    &options, error);
		return pattern_parser_for_format(format->name, pattern, &options, error);
	}
}

static struct parser *
parser_of_string(const char *format, const struct rx_options *given, struct error *error)
{
	struct rx_options options = own_options(given, given->bytes);
	char *text = format_string_to_pattern(format, error);
	struct parser *parser = NULL;

	if (text != NULL)
		parser = pattern_parser_for_format("string", &(struct line_pattern){ .text = text },
		                                   &options, error);
	free(text);
	return parser;
}

struct parser *
log_format_parser_new(const char *format, const struct rx_options *options,
                      const struct time_format *time_format, struct error *error)
{
	struct nearest nearest = nearest_to(format, strlen(format));

	if (strpbrk(format, "$%") != NULL || strncmp(format, "CustomLog ", 10) == 0)
		return parser_of_string(format, options, error);
	for (size_t i = 0; i < COUNT_OF(formats); i++) {
		if (strcmp(format, formats[i].name) == 0)
			return parser_of(&formats[i], false, options, time_format, error);
		nearest_offer(&nearest, formats[i].name, strlen(formats[i].name));
	}
	refuse_at(error, NOWHERE, "unknown log format '%.*s'%s",
	          field_shown(span_of_string(format)), format, nearest_advice(&nearest));
	return NULL;
}

/* Guessing */

struct log_guesser {
	struct rx_options options;
	const struct time_format *time_format;
	struct schema no_fields;
	struct parser *parsers[COUNT_OF(formats)]; /* each NULL until it is first needed */
	struct parser_cache *caches[COUNT_OF(formats)];
};

struct log_guesser *
log_guesser_new(const struct rx_options *options, const struct time_format *time_format)
{
	struct log_guesser *guesser = must(calloc(1, sizeof *guesser));

	guesser->options = *options;
	guesser->options.engine = RX_AUTO;
	guesser->time_format = time_format;
	schema_init(&guesser->no_fields);
	return guesser;
}

void
log_guesser_free(struct log_guesser *guesser)
{
	if (guesser == NULL)
		return;
	for (size_t i = 0; i < COUNT_OF(formats); i++) {
		parser_cache_free(guesser->caches[i]);
		parser_free(guesser->parsers[i]);
	}
	schema_free(&guesser->no_fields);
	free(guesser);
}

/* The patterns are our own and the engine is free to choose, so only memory can fail here. */
static bool
fits(struct log_guesser *guesser, size_t index, const struct text *text, struct line line)
{
	line.start = utf8_skip_lead(line.start, line.end);
	if (!formats[index].may_fit((struct span){ line.start, line.end }))
		return false;
	if (guesser->caches[index] == NULL) {
		struct error error;
		struct parser *parser = guesser->parsers[index] = must(parser_of(
		    &formats[index], true, &guesser->options, guesser->time_format, &error));

		if (!parser_bind(parser, &guesser->no_fields, &error))
			out_of_memory();
		guesser->caches[index] = parser_cache_new(parser, &guesser->no_fields);
	}

	struct parser_cache *cache = guesser->caches[index];

	notes_clear(&cache->unwanted_notes);
	parser_start_line(cache, text, line, false);
	/* A line that is past a limit of the format counts, so that the limit gets named. */
	return parser_scan(cache, 1)->count > 0 || cache->unwanted_notes.limit_met.message != NULL;
}

/* NO_FORMAT if the line fits none. */
static size_t
first_that_fits(struct log_guesser *guesser, const struct text *text, struct line line)
{
	size_t index = 0;

	while (index < NO_FORMAT && !fits(guesser, index, text, line))
		index++;
	return index;
}

bool
log_format_is_known(struct log_guesser *guesser, const struct text *text, struct line line)
{
	return first_that_fits(guesser, text, line) != NO_FORMAT;
}

/*
 * Whether the first line's format fits more than a quarter of the lines. Of three lines it must fit
 * two, so that a single odd line never outweighs two that agree.
 */
static bool
is_borne_out(struct log_guesser *guesser, size_t index, const struct text *text,
             const struct line *lines, size_t count)
{
	size_t lacking = count == 3 ? 1 : count / 4;

	for (size_t i = 1; i < count && lacking > 0; i++)
		lacking -= fits(guesser, index, text, lines[i]);
	return lacking == 0;
}

/*
 * Each line counts for the first format that it fits, and a tie goes to the earlier format. `app`
 * also fits the lines of most other formats, so it would nearly always have more. So of the lines
 * that it shares with its best rival, only half count for it. That rival then wins if it fits two
 * thirds as many lines. If the two share no line, a tie leaves the format of the first line.
 */
static size_t
most_fitting(struct log_guesser *guesser, const struct text *text, const struct line *lines,
             size_t count, size_t first_format)
{
	size_t votes[NO_FORMAT + 1] = { 0 }, shared[NO_FORMAT] = { 0 }, all_shared = 0, best = 0;

	for (size_t i = 0; i < count; i++) {
		size_t index = first_that_fits(guesser, text, lines[i]);

		votes[index]++;
		if (index < APP && formats[index].pattern != NULL &&
		    fits(guesser, APP, text, lines[i])) {
			shared[index]++;
			all_shared++;
		}
	}
	for (size_t index = 1; index < APP; index++)
		if (votes[index] > votes[best])
			best = index;

	size_t for_app = votes[APP] + all_shared - shared[best] / 2;

	if (for_app == votes[best] && first_format == APP && shared[best] == 0)
		return APP;
	return for_app > votes[best] ? APP : best;
}

const char *
log_format_guess(struct log_guesser *guesser, const struct text *text, const struct line *lines,
                 size_t count)
{
	size_t index = first_that_fits(guesser, text, lines[0]);

	assert(index != NO_FORMAT);
	if (count > 1 && (index == APP || !is_borne_out(guesser, index, text, lines, count)))
		index = most_fitting(guesser, text, lines, count, index);
	return formats[index].name;
}

/*
 * time_format.c: turns a format into a pattern. "%d.%m. %R" becomes
 * (?<day>\d{1,2})\x2e(?<month>\d{1,2})\x2e\s*(?<hour>\d{1,2})\x3a(?<minute>\d{1,2}).
 */
#include "value/time/time_format.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "value/time/conversion.h"
#include "value/time/stamp/layout.h"

struct time_format {
	struct buffer line, whole, typed;
};

enum directive_kind {
	DIRECTIVE_LITERAL,
	DIRECTIVE_BLANK,
	DIRECTIVE_NUMBER,
	DIRECTIVE_PADDED_NUMBER, /* a blank may stand for its leading zero */
	DIRECTIVE_WORD,
};

/* In place of a part, for what is matched but not used. */
#define UNUSED STAMP_PARTS

/* What a conversion, or a byte between conversions, matches. */
struct directive {
	char letter; /* or the literal byte */
	enum directive_kind kind;
	enum stamp_part part;
	size_t width;        /* of a number */
	const char *pattern; /* of a word, and of a number whose width is not its limit */
	size_t offset;       /* in the format */
};

#define MONTHS                                                                                     \
	"(?i:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|"        \
	"sep(?:t(?:ember)?)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)"
#define WEEKDAYS                                                                                   \
	"(?i:(?:mon|fri|sun)(?:day)?|tue(?:sday)?|wed(?:nesday)?|thu(?:rsday)?|sat(?:urday)?)"
#define ANY_OFFSET "[-+]\\d\\d(?::?\\d\\d)?"

/* clang-format off */
static const struct {
	const char *letters;
	enum directive_kind kind;
	enum stamp_part part;
	size_t width;
	const char *pattern;
} simple_conversions[] = {
	{ "Y",   DIRECTIVE_NUMBER,        STAMP_YEAR,        4,  "\\d{4}" },
	{ "C",   DIRECTIVE_NUMBER,        STAMP_CENTURY,     2,  NULL },
	{ "y",   DIRECTIVE_NUMBER,        STAMP_SHORT_YEAR,  2,  NULL },
	{ "m",   DIRECTIVE_NUMBER,        STAMP_MONTH,       2,  NULL },
	{ "bBh", DIRECTIVE_WORD,          STAMP_MONTH,       0,  MONTHS },
	{ "d",   DIRECTIVE_NUMBER,        STAMP_DAY,         2,  NULL },
	{ "e",   DIRECTIVE_PADDED_NUMBER, STAMP_DAY,         2,  NULL },
	{ "j",   DIRECTIVE_NUMBER,        STAMP_DAY_OF_YEAR, 3,  NULL },
	{ "HI",  DIRECTIVE_NUMBER,        STAMP_HOUR,        2,  NULL },
	{ "kl",  DIRECTIVE_PADDED_NUMBER, STAMP_HOUR,        2,  NULL },
	{ "pP",  DIRECTIVE_WORD,          STAMP_HALF_DAY,    0,  "[AaPp][Mm]" },
	{ "M",   DIRECTIVE_NUMBER,        STAMP_MINUTE,      2,  NULL },
	{ "S",   DIRECTIVE_NUMBER,        STAMP_SECOND,      2,  NULL },
	{ "s",   DIRECTIVE_NUMBER,        STAMP_UNIX,        10, "\\d{1,11}" },
	{ "f",   DIRECTIVE_NUMBER,        STAMP_FRACTION,    0,  "\\d+" },
	{ "z",   DIRECTIVE_WORD,          STAMP_ZONE,        0,  "Z|UTC|GMT|" ANY_OFFSET },
	{ "Z",   DIRECTIVE_WORD,          UNUSED,            0,
	  "(?<utc>Z|UTC|GMT)|[A-Za-z]{2,5}|" ANY_OFFSET },
	{ "aA",  DIRECTIVE_WORD,          UNUSED,            0,  WEEKDAYS },
	{ "uw",  DIRECTIVE_NUMBER,        UNUSED,            1,  NULL },
	{ "gUVW", DIRECTIVE_NUMBER,       UNUSED,            2,  NULL },
	{ "G",   DIRECTIVE_NUMBER,        UNUSED,            4,  "\\d{4}" },
	{ "nt",  DIRECTIVE_BLANK,         UNUSED,            0,  NULL },
	{ "%",   DIRECTIVE_LITERAL,       UNUSED,            0,  NULL },
};

/* In these, each letter is a simple conversion, and the rest is literal. */
static const struct {
	const char *letters, *expansion;
} compound_conversions[] = {
	{ "c", "a b e H:M:S Y" }, { "Dx", "m/d/y" }, { "F", "Y-m-d" },
	{ "r", "I:M:S p" },       { "R", "H:M" },    { "TX", "H:M:S" },
};

/* A format with one of `letters` is refused unless it also has one of `needed`. */
static const struct {
	const char *letters, *needed, *message;
} requirements[] = {
	{ "de",    "mbBh",   "a day needs a month: %m or %b" },
	{ "j",     "Yy",     "a day of the year needs a year: %Y or %y" },
	{ "C",     "y",      "a century needs a year: %y" },
	{ "gGUVW", "dej",    "a date cannot be given by its week: it needs %d or %j" },
	{ "Il",    "pP",     "a 12-hour clock needs %p; a 24-hour clock is %H" },
	{ "pP",    "HIkl",   "AM or PM needs an hour: %I" },
	{ "M",     "HIkl",   "minutes need an hour: %H; a month is %m" },
	{ "S",     "M",      "seconds need minutes: %M" },
	{ "f",     "Ss",     "a fraction needs seconds: %S or %s" },
};
/* clang-format on */

struct format_parser {
	ARRAY(struct directive) directives;
	struct error *error;
};

static bool
refuse(struct format_parser *parser, size_t offset, const char *message)
{
	snprintf(parser->error->message, sizeof parser->error->message, "%s", message);
	parser->error->pattern = NOWHERE;
	parser->error->offset = offset;
	return false;
}

static bool
is_among(char letter, const char *letters)
{
	return letter != '\0' && strchr(letters, letter) != NULL;
}

static void
add_directive(struct format_parser *parser, struct directive directive)
{
	if (!ARRAY_PUSH(&parser->directives, directive))
		out_of_memory();
}

static void
add_byte(struct format_parser *parser, char byte, size_t offset)
{
	bool blank = is_among(byte, " \t\n\v\f\r");

	add_directive(parser, (struct directive){ byte, blank ? DIRECTIVE_BLANK : DIRECTIVE_LITERAL,
	                                          UNUSED, 0, NULL, offset });
}

/* `width` counts only for %f. False if the letter is no simple conversion. */
static bool
add_simple_conversion(struct format_parser *parser, char letter, size_t width, size_t offset)
{
	for (size_t i = 0; i < COUNT_OF(simple_conversions); i++) {
		struct directive directive = { letter,
			                       simple_conversions[i].kind,
			                       simple_conversions[i].part,
			                       simple_conversions[i].width,
			                       simple_conversions[i].pattern,
			                       offset };

		if (!is_among(letter, simple_conversions[i].letters))
			continue;
		if (letter == 'f' && width > 0) {
			directive.width = width;
			directive.pattern = NULL;
		}
		add_directive(parser, directive);
		return true;
	}
	return false;
}

static bool
add_conversion(struct format_parser *parser, const struct conversion *conversion, size_t offset)
{
	if (conversion->letter == '\0')
		return refuse(parser, offset, "a conversion is cut short; a percent sign is %%");
	if (add_simple_conversion(parser, conversion->letter, conversion->width, offset))
		return true;
	for (size_t i = 0; i < COUNT_OF(compound_conversions); i++) {
		if (!is_among(conversion->letter, compound_conversions[i].letters))
			continue;
		for (const char *at = compound_conversions[i].expansion; *at != '\0'; at++)
			if (!add_simple_conversion(parser, *at, 0, offset))
				add_byte(parser, *at, offset);
		return true;
	}
	return refuse(parser, offset,
	              "unknown conversion; the usual ones are %Y %y %m %b %d %H %M %S %f %z %s");
}

static bool
parse(struct format_parser *parser, const char *text)
{
	const char *end = strchr(text, '\0');

	if (end - text > TIME_FORMAT_LONGEST)
		return refuse(parser, TIME_FORMAT_LONGEST,
		              "a time format is limited to 1000 bytes");
	for (const char *at = text; at < end;) {
		struct conversion conversion;

		if (*at != '%') {
			add_byte(parser, *at, (size_t)(at - text));
			at++;
			continue;
		}
		conversion = conversion_scan(at, end);
		if (!add_conversion(parser, &conversion, (size_t)(at - text)))
			return false;
		at = conversion.end;
	}
	return true;
}

/* The first conversion with one of the letters, or NULL. */
static const struct directive *
find_conversion(const struct format_parser *parser, const char *letters)
{
	for (size_t i = 0; i < parser->directives.count; i++) {
		const struct directive *directive = &parser->directives.at[i];

		if (directive->kind != DIRECTIVE_LITERAL && is_among(directive->letter, letters))
			return directive;
	}
	return NULL;
}

static bool
check(struct format_parser *parser)
{
	bool given[STAMP_PARTS + 1] = { false };

	for (size_t i = 0; i < parser->directives.count; i++) {
		const struct directive *directive = &parser->directives.at[i];

		if (directive->part != UNUSED && given[directive->part])
			return refuse(
			    parser, directive->offset,
			    is_among(directive->letter, "mM")
			        ? "this part is given twice; a month is %m, and minutes are %M"
			        : "this part is given twice");
		given[directive->part] = true;
	}
	for (size_t i = 0; i < COUNT_OF(requirements); i++) {
		const struct directive *needy = find_conversion(parser, requirements[i].letters);

		if (needy != NULL && find_conversion(parser, requirements[i].needed) == NULL)
			return refuse(parser, needy->offset, requirements[i].message);
	}
	if (find_conversion(parser, "YymbBhHIkls") == NULL)
		return refuse(parser, 0, "expected a date or a time, as in '%d/%m/%Y %H:%M:%S'");
	return true;
}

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
	if (directive->part == UNUSED)
		buffer_add_string(out, "(?:");
	else
		buffer_printf(out, "(?<%s>", stamp_part_names[directive->part]);
	if (directive->kind == DIRECTIVE_WORD)
		buffer_add_string(out, directive->pattern);
	else
		write_number(directive,
		             is_number_at(parser, index - 1) || is_number_at(parser, next), out);
	buffer_add_byte(out, ')');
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

	if (last->kind == DIRECTIVE_LITERAL || !is_among(last->letter, "YymbBhdejMS"))
		return false;
	for (size_t i = index; i < parser->directives.count; i++) {
		const struct directive *later = &parser->directives.at[i];

		if (later->kind != DIRECTIVE_LITERAL && later->kind != DIRECTIVE_BLANK &&
		    !is_among(later->letter, is_among(last->letter, "MS") ? "SfzZ" : "HIklMSfpPzZ"))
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

	if (parse(&parser, text) && check(&parser))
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

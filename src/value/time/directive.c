#include "value/time/directive.h"

#include <stdio.h>

#include "value/ascii.h"
#include "value/time/conversion.h"

enum { TIME_FORMAT_LONGEST = 1000 };

#define UNUSED DIRECTIVE_UNUSED
#define OFFSET "[-+]\\d\\d(?::?\\d\\d)?"
#define UTC_OR_OFFSET "(?:Z|(?:UTC|GMT)(?:" OFFSET "|[-+]\\d(?::\\d\\d)?)?|" OFFSET ")"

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
	{ "bBh", DIRECTIVE_WORD,          STAMP_MONTH,       0,  NULL },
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
	{ "z",   DIRECTIVE_WORD,          STAMP_ZONE,        0,  UTC_OR_OFFSET },
	{ "Z",   DIRECTIVE_WORD,          STAMP_ZONE_NAME,   0,  UTC_OR_OFFSET "|[A-Za-z]{2,5}" },
	{ "aA",  DIRECTIVE_WORD,          UNUSED,            0,  NULL },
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

static bool
refuse(struct format_parser *parser, size_t offset, const char *message)
{
	snprintf(parser->error->message, sizeof parser->error->message, "%s", message);
	parser->error->pattern = NOWHERE;
	parser->error->offset = offset;
	return false;
}

static void
add_directive(struct format_parser *parser, struct directive directive)
{
	ARRAY_ADD(&parser->directives, directive);
}

static void
add_byte(struct format_parser *parser, char byte, size_t offset)
{
	bool blank = ascii_is_among(byte, " \t\n\v\f\r");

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

		if (!ascii_is_among(letter, simple_conversions[i].letters))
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
		if (!ascii_is_among(conversion->letter, compound_conversions[i].letters))
			continue;
		for (const char *at = compound_conversions[i].expansion; *at != '\0'; at++)
			if (!add_simple_conversion(parser, *at, 0, offset))
				add_byte(parser, *at, offset);
		return true;
	}
	return refuse(parser, offset,
	              "unknown conversion; the usual ones are %Y %y %m %b %d %H %M %S %f %z %s");
}

bool
directives_parse(struct format_parser *parser, const char *text)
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

const struct directive *
directives_find(const struct format_parser *parser, const char *letters)
{
	for (size_t i = 0; i < parser->directives.count; i++) {
		const struct directive *directive = &parser->directives.at[i];

		if (directive->kind != DIRECTIVE_LITERAL &&
		    ascii_is_among(directive->letter, letters))
			return directive;
	}
	return NULL;
}

bool
directives_check(struct format_parser *parser)
{
	bool given[STAMP_PARTS + 1] = { false };

	for (size_t i = 0; i < parser->directives.count; i++) {
		const struct directive *directive = &parser->directives.at[i];

		if (directive->part != UNUSED && given[directive->part])
			return refuse(
			    parser, directive->offset,
			    ascii_is_among(directive->letter, "mM")
			        ? "this part is given twice; a month is %m, and minutes are %M"
			        : "this part is given twice");
		given[directive->part] = true;
	}
	for (size_t i = 0; i < COUNT_OF(requirements); i++) {
		const struct directive *needy = directives_find(parser, requirements[i].letters);

		if (needy != NULL && directives_find(parser, requirements[i].needed) == NULL)
			return refuse(parser, needy->offset, requirements[i].message);
	}
	if (directives_find(parser, "YymbBhHIkls") == NULL)
		return refuse(parser, 0, "expected a date or a time, as in '%d/%m/%Y %H:%M:%S'");
	return true;
}

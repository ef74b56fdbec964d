/*
 * directive.h: a time format as a list of steps, each a conversion of strptime or a byte between
 * conversions. For use inside value/.
 */
#ifndef VALUE_TIME_DIRECTIVE_H
#define VALUE_TIME_DIRECTIVE_H

#include "base/array.h"
#include "base/error.h"
#include "value/time/stamp/layout.h"

enum directive_kind {
	DIRECTIVE_LITERAL,
	DIRECTIVE_BLANK,
	DIRECTIVE_NUMBER,
	DIRECTIVE_PADDED_NUMBER, /* a blank may stand for its leading zero */
	DIRECTIVE_WORD,
};

/* In place of a part, for what is matched but not used. */
#define DIRECTIVE_UNUSED STAMP_PARTS

/* What a conversion, or a byte between conversions, matches. */
struct directive {
	char letter; /* or the literal byte */
	enum directive_kind kind;
	enum stamp_part part;
	size_t width; /* of a number */
	const char
	    *pattern;  /* of a word that is no name, and of a number whose width is no limit */
	size_t offset; /* in the format */
};

struct format_parser {
	ARRAY(struct directive) directives; /* for the caller to free */
	struct error *error;
};

/* Each returns false with an error, which has the offset in the format. */
bool directives_parse(struct format_parser *, const char *text);
bool directives_check(struct format_parser *); /* that they add up to a time */

/* The first conversion with one of the letters, or NULL. */
const struct directive *directives_find(const struct format_parser *, const char *letters);

#endif

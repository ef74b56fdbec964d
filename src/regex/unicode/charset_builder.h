/*
 * charset_builder.h: a character set in the making. A shortage of memory is noted, to be checked
 * once at the end. free(builder.ranges.at) ends a builder.
 */
#ifndef REGEX_UNICODE_CHARSET_BUILDER_H
#define REGEX_UNICODE_CHARSET_BUILDER_H

#include "base/array.h"
#include "regex/unicode/charset.h"

struct charset_builder {
	bool bytes;       /* the characters are bytes, and only ASCII has classes and cases */
	bool ignore_case; /* all that is added brings its other cases along */
	bool failed;
	ARRAY(struct code_range) ranges;
	size_t sorted; /* how many ranges there were when they were last put in order */
};

void charset_add_range(struct charset_builder *, uint32_t first, uint32_t last);

/* Adds a class or property or, if `negated`, all else. Cases are added before negation. */
void charset_add_class(struct charset_builder *, const struct charset *, bool negated);

void charset_negate(struct charset_builder *);

/* These two free `other`. */
void charset_unite(struct charset_builder *, struct charset_builder *other);
void charset_intersect(struct charset_builder *, struct charset_builder *other);

/* The set so far, which lasts until the builder changes. */
struct charset charset_view(struct charset_builder *);

#endif

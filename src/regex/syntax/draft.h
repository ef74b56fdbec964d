/*
 * draft.h: a character set in the making. A shortage of memory is noted, to be checked once at the
 * end. free(draft.ranges.at) ends a draft.
 */
#ifndef REGEX_SYNTAX_DRAFT_H
#define REGEX_SYNTAX_DRAFT_H

#include "base/array.h"
#include "regex/syntax/charset.h"

struct draft {
	bool bytes;       /* the characters are bytes, and only ASCII has classes and cases */
	bool ignore_case; /* all that is added brings its other cases along */
	bool failed;
	ARRAY(struct range) ranges;
	size_t tidy; /* how many ranges there were when they were last put in order */
};

void draft_add_range(struct draft *, uint32_t first, uint32_t last);

/* Adds a class or property or, if `negated`, all else. Cases are added before negation. */
void draft_add_class(struct draft *, const struct charset *, bool negated);

void draft_negate(struct draft *);

/* These two end `other`. */
void draft_unite(struct draft *, struct draft *other);
void draft_intersect(struct draft *, struct draft *other);

/* The set so far, which lasts until the draft changes. */
struct charset draft_view(struct draft *);

#endif

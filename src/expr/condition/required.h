/*
 * required.h: the text that a line must hold if it is to meet a condition.
 *
 *	path=/a and (status=404 or agent~^curl)		/a	and also	404|curl
 *
 * Such a *requirement* comes from a set of comparisons that cannot all fail in a line which is
 * selected. It allows for every spelling that they accept. It also holds for every line in which
 * one of them might meet a value that it cannot read, so that such a value is still reported.
 */
#ifndef EXPR_CONDITION_REQUIRED_H
#define EXPR_CONDITION_REQUIRED_H

#include "expr/condition/condition.h"

/* A line meets it if the pattern or one of the regexes matches some part of the line. */
struct required_text {
	struct buffer pattern;            /* in Perl syntax; if it is empty, there is none */
	ARRAY(const struct rx *) regexes; /* they belong to the condition */
	struct buffer origin;             /* the comparisons, as in "status=404 or agent~^curl" */

	/* A bit for each column that may be compared as a number in a line that lacks the text. */
	uint64_t compared_columns;
};

/*
 * Finds the requirement that starts at the condition's comparison with that index, if there is one.
 * Free the result either way.
 */
bool required_text_find(struct required_text *, const struct condition *, size_t index,
                        const struct parser *, const struct schema *);

void required_text_free(struct required_text *);

#endif

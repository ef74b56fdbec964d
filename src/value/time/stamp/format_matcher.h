/* format_matcher.h: runs one of a time format's patterns. For use inside value/. */
#ifndef VALUE_TIME_STAMP_FORMAT_MATCHER_H
#define VALUE_TIME_STAMP_FORMAT_MATCHER_H

#include "regex/regex.h"
#include "value/time/stamp/match.h"

/* Zero it and set the pattern, which is compiled at its first use. */
struct format_matcher {
	const char *pattern; /* NULL if there is no format, and then nothing matches */
	struct rx *rx;
	struct rx_matcher *matcher;
	size_t fields[STAMP_PARTS]; /* 0 where the pattern lacks the part */
	struct buffer subject;
};

void format_matcher_free(struct format_matcher *);

/* Finds the first match that is a possible time. TEXT_PADDING follows the text. */
bool format_matcher_search(struct format_matcher *, struct span text, struct stamp_context *,
                           struct stamp_match *);

#endif

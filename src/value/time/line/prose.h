/* prose.h: tells by the text around a stamp what it is to its line. For use inside value/. */
#ifndef VALUE_TIME_LINE_PROSE_H
#define VALUE_TIME_LINE_PROSE_H

#include "base/padded.h"
#include "base/span.h"
#include "value/time/stamp/habits.h"

/*
 * Whether the text before a date is a sentence or part of a stack trace, so that the line merely
 * mentions the date. It must show that: a host, a level or a number before a date is a header.
 */
bool prefix_is_prose(struct span prefix, const struct stamp_habits *);

enum { PROSE_CACHE_BITS = 6 };

/* Verdicts on short prefixes, such as "INFO ", which most lines repeat. Zeroed, it is ready. */
struct prose_cache {
	struct prose_verdict {
		char text[CHUNK_BYTES];
		uint8_t length;
		bool has_wordy_headers, is_prose;
	} at[1 << PROSE_CACHE_BITS];
};

/* As prefix_is_prose, for a prefix that has padding. */
bool prefix_is_prose_cached(struct prose_cache *, struct span prefix, const struct stamp_habits *);

/* Whether the text ends in a word and a blank, or in a quote. That is a weaker sign of prose. */
bool prefix_ends_in_word(struct span prefix);

/* Whether the text starts like a date or a clock, in whatever spelling or language. */
bool looks_like_stamp(struct span text);

/*
 * The rest of a line from a date and clock that follow a level in capitals, or are in its first
 * brackets as in an access log. Unset if there is none. The line must not be empty.
 */
struct span stamp_like_after_header(struct span line);

/* The end of what starts like a stamp, for a message to quote. */
const char *end_of_stamp_like(struct span text);

#endif

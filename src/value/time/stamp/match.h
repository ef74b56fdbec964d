/*
 * match.h: tries the known spellings at one place in a text. It is the plain twin of stamp/shape.h,
 * and compiles nothing, so a first stamp costs no start-up time. For use inside value/.
 */
#ifndef VALUE_TIME_STAMP_MATCH_H
#define VALUE_TIME_STAMP_MATCH_H

#include "base/span.h"
#include "value/time/stamp/cursor.h"

struct stamp_match {
	const char *start;
	struct stamp_layout layout;
	struct timestamp stamp; /* set only with STAMP_READ */

	/* A spelling fitted but for the values of its digits, so a shape would not stand for it. */
	bool hung_on_digits;
};

/*
 * Reads the stamp that starts at `at` in the text. Unless `clue` is NULL, the stamp must reach past
 * it. The caller clears `hung_on_digits`.
 */
enum stamp_verdict stamp_match_at(struct stamp_match *, struct span text, const char *at,
                                  const char *clue, enum stamp_setting, struct stamp_context *);

/* Reads a text that is a clock with no date, such as 12:00 or 1:00:00 PM UTC. */
bool stamp_match_clock(struct stamp_match *, struct span text, struct stamp_context *);

#endif

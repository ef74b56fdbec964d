/*
 * literals.h: works out from a HIR the *required literals*: a few short strings, one of which every
 * match holds. Each of their characters may be a set, so /\w\w\w/ is one for a date, and each word
 * is one for -i 'error|fatal'. They may lie anywhere in the match.
 */
#ifndef REGEX_PREFILTER_LITERALS_H
#define REGEX_PREFILTER_LITERALS_H

#include "regex/hir/hir.h"
#include "regex/prefilter/set_encoding.h"

enum { LITERAL_WIDTH = 32, MOST_LITERALS = 64 };

/* A string whose characters are sets. */
struct required_literal {
	const struct set_encoding *characters[LITERAL_WIDTH];
	uint32_t count, width;
	bool open; /* the literal may still be extended by what follows in the tree */
};

/* Every match holds one of the literals, after at most `prefix_bytes` bytes from `prefix`. */
struct required_literals {
	struct required_literal literals[MOST_LITERALS];
	uint32_t count;
	struct byte_set prefix;
	/* `behind`: how far a lookbehind puts them before the match. */
	uint32_t prefix_bytes, behind;
};

struct literal_criteria {
	const struct rx_options *options;
	const size_t *frequency; /* how often each byte occurs in the sample */
	size_t sample_size;

	/* Estimates the cost of searching for these literals; the lowest wins. */
	size_t (*cost)(void *context, const struct required_literals *);
	void *context;
};

/* RX_NONE if some match may hold none. The encodings go into the arena. */
enum rx_status literals_choose(struct required_literals *, struct arena *, const struct hir *,
                               const struct literal_criteria *);

#endif

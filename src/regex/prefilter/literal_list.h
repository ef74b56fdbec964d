/* literal_list.h: required literals (see literals.h), and what they are judged by. */
#ifndef REGEX_PREFILTER_LITERAL_LIST_H
#define REGEX_PREFILTER_LITERAL_LIST_H

#include "regex/hir/hir.h"
#include "regex/prefilter/set_encoding.h"

enum { LITERAL_WIDTH = 32, MOST_LITERALS = 64 };

/* A string whose characters are sets. */
struct required_literal {
	const struct set_encoding *characters[LITERAL_WIDTH];
	uint32_t count, width;
	bool open; /* what follows the part of the tree seen so far can extend it */
};

/*
 * Every match holds one of the literals, after no more than `prefix_bytes` of the bytes in
 * `prefix`.
 */
struct required_literals {
	struct required_literal literals[MOST_LITERALS];
	uint32_t count;
	struct byte_set prefix;
	uint32_t prefix_bytes, behind;
};

struct literal_criteria {
	const struct rx_options *options;
	const size_t *frequency; /* of each byte in the sample */
	size_t sample_size;

	/* What searching for these literals would cost; the lowest wins. */
	size_t (*cost)(void *context, const struct required_literals *);
	void *context;
};

#endif

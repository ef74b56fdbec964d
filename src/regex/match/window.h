/* window.h: works out from a tree the windows that a prefilter could look for. */
#ifndef REGEX_MATCH_WINDOW_H
#define REGEX_MATCH_WINDOW_H

#include "regex/match/prefilter.h"
#include "regex/match/spelling.h"

enum { MOST_STRANDS = 64 };

/* A run of characters. */
struct strand {
	const struct spelling *characters[WINDOW];
	uint32_t count, width;
	bool open; /* what follows the part of the tree seen so far can extend it */
};

/* Every match holds one of the strands, after no more than `lead_bytes` of the bytes in `lead`. */
struct window {
	struct strand strands[MOST_STRANDS];
	uint32_t count;
	struct byteset lead;
	uint32_t lead_bytes, behind;
};

struct window_search {
	const struct rx_options *options;
	const size_t *frequency; /* of each byte in the sample */
	size_t sample_size;

	/* What searching with a window would cost; the lowest wins. */
	size_t (*cost)(void *context, const struct window *);
	void *context;
};

/* RX_NONE if some match may hold none. The spellings go into the arena. */
enum rx_status window_choose(struct window *, struct arena *, const struct node *,
                             const struct window_search *);

#endif

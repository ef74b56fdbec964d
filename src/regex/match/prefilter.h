/*
 * prefilter.h: finds the places where a match may be, many bytes at a time.
 *
 * Every match holds a *window*: one of a few short runs of byte sets, such as /\w\w\w/ in a date,
 * or each word of -i 'error|fatal'. The runs are dealt into seven buckets, one bit each. A few rare
 * offsets of the window are *probed* by vector, and the survivors are checked at every offset. One
 * mechanism thus covers literals, case folding, alternatives and classes.
 *
 * The window need not start the match: from the '=' of (\w+)= the search walks back over the
 * *lead*, the bytes that can come before it.
 *
 * A window allows for each character's usual spelling only. The first bytes of *odd* spellings (the
 * Kelvin sign for k, the stray byte for é) have the eighth bucket, and the automaton looks at them
 * all.
 */
#ifndef REGEX_MATCH_PREFILTER_H
#define REGEX_MATCH_PREFILTER_H

#include "regex/automata/tree.h"

enum { WINDOW = 32, MOST_PROBES = 6, BUCKETS = 7, ODD_BUCKET = 1 << BUCKETS };

/* The buckets that may have byte b at the offset are low[b % 16] & high[b / 16]. */
struct probe {
	uint8_t low[16], high[16];
	uint32_t offset;
};

struct prefilter {
	struct probe probes[MOST_PROBES];
	uint32_t probe_count, width;
	bool has_odd;
	uint8_t buckets[WINDOW][256];

	bool lead[256];
	size_t lead_bytes; /* at most */
	size_t behind;     /* how far before the match a lookbehind may put the window */
};

/* Text like that to be searched. */
struct sample {
	const char *bytes;
	size_t size;
};

/* Chooses the window that the sample has least of. RX_NONE: no window would pay. */
enum rx_status prefilter_plan(struct prefilter *, const struct node *, const struct rx_options *,
                              struct sample);

void prefilter_describe(const struct prefilter *, char *text, size_t size);

/* ODD_BUCKET if the window at `at` has an odd byte, and the other buckets that it fits. */
static inline unsigned
prefilter_check(const struct prefilter *filter, const char *at)
{
	unsigned all = ODD_BUCKET - 1, any = 0;

	for (uint32_t i = 0; i < filter->width; i++) {
		all &= filter->buckets[i][(uint8_t)at[i]];
		any |= filter->buckets[i][(uint8_t)at[i]];
	}
	return all | (any & ODD_BUCKET);
}

#endif

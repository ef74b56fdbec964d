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
#include "regex/match/sieve.h"

enum { WINDOW = 32, MOST_PROBES = 6, BUCKETS = 7, ODD_BUCKET = 1 << BUCKETS };

/* `count` bytes from `first` on. A range cannot have all 256. */
struct byte_range {
	uint8_t first, count;
};

/* The buckets that may have byte b at the offset are low[b % 16] & high[b / 16]. */
struct probe {
	uint8_t low[16], high[16];
	struct byte_range range; /* around all those bytes */
	uint32_t offset;
};

/* Ranges take less than half the instructions, and are as good for plain strings and digits. */
enum probing { BY_NIBBLES, BY_RANGES, BY_RANGES_OR_ODD };

struct prefilter {
	struct probe probes[MOST_PROBES];
	uint32_t probe_count, width;
	enum probing probing;
	bool trusts_probes; /* what passes them is seldom worth a check, if it is ASCII */
	bool has_odd;
	struct byte_range odd;

	struct sieve lead;
	size_t lead_bytes; /* at most */
	size_t behind;     /* how far before the match a lookbehind may put the window */
	uint8_t buckets[WINDOW][256];
};

enum { SWEEP = 4096, FINDS_WIDTH = 64 };

/* Bit i is set if the probes pass at[i]. */
struct finds {
	const char *at;
	uint64_t bits;
};

/* Where a prefilter stands in a text. It only moves forward. */
struct sweep {
	const char *hold; /* past this, no match is owed to the last window found; or NULL */
	const char *reached;
	const struct finds *next, *end;
	struct finds finds[SWEEP / FINDS_WIDTH];
};

static inline void
sweep_restart(struct sweep *sweep)
{
	sweep->hold = sweep->reached = NULL;
	sweep->next = sweep->end = sweep->finds;
}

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

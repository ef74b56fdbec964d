/*
 * teddy.h: finds the places where a match may be, many bytes at a time, in the manner of
 * Hyperscan's Teddy.
 *
 * Every match holds one of a few required literals (literals.h). Those are dealt into seven
 * buckets, one bit each. For a few offsets into the literals, a *mask* tells by vector which
 * buckets may have each byte of the text there. A place that passes all masks is a *candidate*, and
 * is then verified at every offset. One mechanism thus covers strings, case folding, choices and
 * classes.
 *
 * A literal need not start the match: from the '=' of (\w+)= the search walks back over the
 * *prefix*, the bytes that can come before it.
 *
 * A literal allows for each character's usual encoding only. The first bytes of *rare* encodings
 * (the Kelvin sign for k, the stray byte for é) have the eighth bucket, and the automaton looks at
 * them all.
 */
#ifndef REGEX_PREFILTER_TEDDY_H
#define REGEX_PREFILTER_TEDDY_H

#include "regex/prefilter/literals.h"
#include "regex/simd/shufti.h"

enum { MOST_MASKS = 6, BUCKETS = 7, RARE_BUCKET = 1 << BUCKETS };

/* The buckets that may have byte b at the offset are low[b % 16] & high[b / 16]. */
struct teddy_mask {
	uint8_t low[16], high[16];
	struct byte_range range; /* the smallest range that holds all bytes with a bucket */
	uint32_t offset;
};

/* Ranges take less than half the instructions, and are as good for plain strings and digits. */
enum teddy_mask_kind { BY_NIBBLES, BY_RANGES, BY_RANGES_OR_RARE };

struct prefilter {
	struct teddy_mask masks[MOST_MASKS];
	uint32_t mask_count, width;
	enum teddy_mask_kind mask_kind;
	bool has_rare;
	struct byte_range rare;
	size_t cost; /* about the cycles that a KiB of the sample would take, attempts included */

	struct shufti prefix;
	size_t prefix_bytes; /* the most bytes that can come before the literal */
	size_t behind;       /* how far before the match a lookbehind may put the literal */
	uint8_t buckets[LITERAL_WIDTH][256];
};

enum { SCAN_BYTES = 4096, CHUNK_BYTES = 64 };

/* Bit i is set if the masks pass at[i]. */
struct candidate_chunk {
	const char *at;
	uint64_t bits;
};

/* Where a prefilter stands in a text. It only moves forward. */
struct prefilter_cursor {
	/* The latest start of a match that holds the last literal found; or NULL. */
	const char *hold;

	const char *reached;
	const struct candidate_chunk *next, *end;
	struct candidate_chunk chunks[SCAN_BYTES / CHUNK_BYTES];
};

static inline void
prefilter_cursor_reset(struct prefilter_cursor *cursor)
{
	cursor->hold = cursor->reached = NULL;
	cursor->next = cursor->end = cursor->chunks;
}

/* A sample of the text that will be searched. */
struct input_sample {
	const char *bytes;
	size_t size;
};

/* Chooses the literals that the sample has least of. RX_NONE: none would pay. */
enum rx_status prefilter_plan(struct prefilter *, const struct hir *, const struct rx_options *,
                              struct input_sample);

void prefilter_describe(const struct prefilter *, char *text, size_t size);

/* The buckets whose literals fit at `at`, and RARE_BUCKET if a rare byte is that near. */
static inline unsigned
prefilter_verify(const struct prefilter *filter, const char *at)
{
	unsigned all = RARE_BUCKET - 1, any = 0;

	for (uint32_t i = 0; i < filter->width; i++) {
		all &= filter->buckets[i][(uint8_t)at[i]];
		any |= filter->buckets[i][(uint8_t)at[i]];
	}
	return all | (any & RARE_BUCKET);
}

#endif

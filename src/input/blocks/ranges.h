/* ranges.h: the rest of a plain regular file as numbered ranges, which threads read at once. */
#ifndef INPUT_BLOCKS_RANGES_H
#define INPUT_BLOCKS_RANGES_H

#include "input/blocks/cutter.h"

/* All three offsets count from the start of the file. */
struct ranges {
	const struct source *source;
	uint64_t origin; /* where the text begins */
	uint64_t first;  /* where the terminator of the cutter's last line is */
	uint64_t base;   /* ranges end at multiples of the block size from here */
};

/* Whether the rest of the source can be read at offsets. */
bool ranges_suit(const struct source *);

/*
 * Takes over from a cutter that has given a block with text. False unless ranges_suit the source
 * and it has no records.
 */
bool ranges_start(struct ranges *, const struct cutter *);

/* Fills a cleared block, all but its number, from the range `index`. The first range is 0. */
void ranges_load(const struct ranges *, uint64_t index, struct block *);

/* The same for any `size` bytes at `offset` of the file, whose text begins at `origin`. */
void ranges_read(const struct source *, uint64_t origin, uint64_t offset, size_t size,
                 struct block *);

#endif

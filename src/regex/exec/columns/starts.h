/*
 * starts.h: finds where the rows of a segment start. The first pass makes up to three tests of
 * bytes on every chunk of 64. Each further test is a pass over the chunks that still have
 * candidates.
 */
#ifndef REGEX_EXEC_COLUMNS_STARTS_H
#define REGEX_EXEC_COLUMNS_STARTS_H

#include "regex/exec/columns/machine.h"

enum { MOST_FUSED_TESTS = 3 };

struct start_finder {
	/* The tests that pay, the most selective first. Until they are chosen, these are all. */
	struct byte_test tests[FIRST_SET_COUNT + 1];
	size_t test_count, fused_count; /* the first pass makes `fused_count` of them at once */
	bool has_chosen;

	/* The chunks that have candidates: the position of each, and a bit for each byte. */
	uint16_t chunk_starts[MOST_CHUNKS];
	uint64_t chunk_bits[MOST_CHUNKS];
	size_t chunk_count;

	bool has_cr; /* the segment may have a CR that ends a line */
	size_t count;
	uint16_t positions[LONGEST_SEGMENT + SHUFTI_CHUNK];
};

#endif

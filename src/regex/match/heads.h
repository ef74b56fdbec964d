/*
 * heads.h: a filter that finds where one of many strings may start, by hashing.
 *
 * A string's head is its first eight characters, or fewer if that is all. As many bytes of the text
 * as the shortest head has pick out the lengths of the heads that begin so; a second table then
 * tries the text's hash at each of those lengths. No look-up waits for the one before, as the steps
 * of an automaton must.
 */
#ifndef REGEX_MATCH_HEADS_H
#define REGEX_MATCH_HEADS_H

#include "regex/regex.h"

enum { HEAD_SIZE = 8 };

struct heads {
	uint8_t *by_start,
	    *by_whole; /* bit n is for heads of n + 1 bytes; NULL if there is no filter */
	unsigned shift;
	uint64_t masks[HEAD_SIZE]; /* of n + 1 bytes, less their case bits under -i */
	uint64_t start_mask;

	/* Only ASCII has one spelling. If other text can match, these bits let all of it through.
	 */
	uint64_t foreign_bits;
};

/* Fills a zeroed filter, or leaves it off if the strings allow none. False if memory is short. */
bool heads_build(struct heads *, const struct rx_pattern *, size_t count,
                 const struct rx_options *);
void heads_free(struct heads *);

/*
 * The first place from `at` on where a string may start, or `end`, which must have a text's padding
 * after it. It is not inside a character unless `at` is.
 */
const char *heads_find(const struct heads *, const char *at, const char *end);

#endif

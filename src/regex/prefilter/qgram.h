/*
 * qgram.h: a filter that finds where one of many strings may start, by hashing.
 *
 * A string's *prefix* is its first eight characters, or fewer if that is all. Three tables sift the
 * text in turn. The first has the *grams*, short pieces of the heads' common length: one look-up
 * rules out several starts at once. In the second, that many bytes of the text pick out the lengths
 * of the heads that begin so, and the third tries the text at each of those lengths. No look-up
 * waits for the one before, as the steps of an automaton must.
 */
#ifndef REGEX_PREFILTER_QGRAM_H
#define REGEX_PREFILTER_QGRAM_H

#include "regex/regex.h"

enum { PREFIX_SIZE = 8 };

struct qgram_filter {
	uint64_t *grams;              /* a bit for each slot; NULL if there is no filter */
	uint8_t *by_start, *by_whole; /* bit n is for heads of n + 1 bytes */
	unsigned shift;
	size_t stride;               /* how many starts a gram stands for */
	uint64_t masks[PREFIX_SIZE]; /* of n + 1 bytes, less their case bits under -i */
	uint64_t gram_mask, start_mask;

	/* Only ASCII has one spelling. If other text can match, these bits let it all through. */
	uint64_t foreign_bits;
};

/* Fills a zeroed filter, or leaves it off if the strings allow none. False if memory is short. */
bool qgram_build(struct qgram_filter *, const struct rx_pattern *, size_t count,
                 const struct rx_options *);
void qgram_free(struct qgram_filter *);

/*
 * The first place from `at` on where a string may start, or `end`, which must have a text's padding
 * after it. It is not inside a character unless `at` is.
 */
const char *qgram_find(const struct qgram_filter *, const char *at, const char *end);

#endif

/*
 * qgram.h: a q-gram filter, which finds where one of many strings may start by hashing.
 *
 * A string's *prefixes* are its first eight bytes, or fewer if that is all, in each way that a text
 * can spell it: with é as a stray byte, or under -i with я as Я and k as the Kelvin sign. Three
 * tables filter the text in turn. The first has the q-grams, pieces of up to six bytes, that lie
 * within the length of the shortest prefix: one look-up there rules out several starts at once. The
 * second is indexed by as many bytes as the shortest prefix has, and gives the lengths of the
 * prefixes that begin with them. The third is asked about the text at each of those lengths. No
 * look-up waits for the one before, as an automaton's steps must.
 */
#ifndef REGEX_PREFILTER_QGRAM_H
#define REGEX_PREFILTER_QGRAM_H

#include "regex/regex.h"

enum { PREFIX_SIZE = 8 };

struct qgram_filter {
	uint64_t *grams;              /* a bit for each slot; NULL if there is no filter */
	uint8_t *by_start, *by_whole; /* bit n is for prefixes of n + 1 bytes */
	unsigned shift;
	size_t stride;               /* how many starts a gram stands for */
	uint64_t masks[PREFIX_SIZE]; /* masks[n] keeps n + 1 bytes, less their case bits under -i */
	uint64_t gram_mask, start_mask;
};

/* Fills a zeroed filter, or leaves it off if the strings allow none. False if memory is short. */
bool qgram_build(struct qgram_filter *, const struct rx_pattern *, size_t count,
                 const struct rx_options *);
void qgram_free(struct qgram_filter *);

/*
 * The first place from `at` on where a string may start, or `end`, which must have a text's padding
 * after it. It may be inside a character.
 */
const char *qgram_find(const struct qgram_filter *, const char *at, const char *end);

#endif

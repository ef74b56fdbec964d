/*
 * places.h: the places in a text where its words might be values, such as user names. A place
 * is one word, a quoted string, a bracketed list, two likely names, or all the text's rare words.
 * Texts that are alike but for what they have in a place give it the same key.
 */
#ifndef SUMMARY_KINDS_PLACES_H
#define SUMMARY_KINDS_PLACES_H

#include "summary/kinds/tokens.h"

enum kind_place_type {
	PLACE_SPAN,      /* the tokens of `span` */
	PLACE_CONSTANTS, /* those whose numbers are in the set `constants` */
	PLACE_VARIABLE,  /* a wildcard or number, which is evidence for the words of other texts */
};

struct kind_place {
	uint64_t key;
	enum kind_place_type type;
	union {
		struct kind_span span;
		uint64_t constants[KIND_MOST_CONSTANTS / 64];
	};
	uint32_t threshold;       /* the support at which the place is masked */
	uint32_t lower_threshold; /* the same, if another text has a variable there */
	bool gives_support;       /* whether this text adds to the support of the key */
};

/* A count-min sketch of how many texts have each word as a constant. It may overestimate. */
struct word_counts {
	uint32_t *counters;
	size_t mask; /* the number of counters, a power of two, less one */
};

/* Pairs are made of a text's first few likely names. */
enum { PAIRED_NAMES = 4, MOST_NAME_PAIRS = PAIRED_NAMES * (PAIRED_NAMES - 1) / 2 };

struct kind_places {
	/* Two for each constant, one for each gap, the pairs, the rare words and the whole text. */
	struct kind_place at[3 * KIND_MOST_CONSTANTS + 1 + MOST_NAME_PAIRS + 2];
	size_t count;
	uint32_t thresholds[KIND_MOST_CONSTANTS]; /* by the constants' numbers */

	/* Hashes of the skeleton before each gap, and after it. */
	uint64_t before[KIND_MOST_CONSTANTS + 1], after[KIND_MOST_CONSTANTS + 1];
};

void kind_count_words(struct word_counts *, const struct kind_reading *);
void kind_list_places(struct kind_places *, const struct kind_reading *,
                      const struct word_counts *);

#endif

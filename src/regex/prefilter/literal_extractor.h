/* literal_extractor.h: for literals.c, extends a list of literals by what a part of a HIR matches.
 */
#ifndef REGEX_PREFILTER_LITERAL_EXTRACTOR_H
#define REGEX_PREFILTER_LITERAL_EXTRACTOR_H

#include "regex/prefilter/literal_list.h"

enum {
	MOST_ENCODINGS = 256,
	DEEPEST = 8, /* choices within choices */

	/* A byte is rare if the sample has it at most once in so many. */
	RARE_ONE_IN = 500,
};

struct literal_extractor {
	const struct literal_criteria *search;
	struct arena *arena;
	struct set_encoding *encodings[MOST_ENCODINGS];
	size_t encoding_count;
	unsigned trials;
	uint8_t leads[MOST_LEADS]; /* the first bytes of the sample's common two-byte characters */
	size_t lead_count;
	bool has_wide;      /* the sample is not all ASCII */
	bool branches;      /* the literal at hand may split, by a repeat's rounds or by `leads` */
	bool out_of_memory; /* then literals just end early, which is safe */
};

/* It is not cleared: a list of literals takes 17 KB, and most of that is never used. */
void *extractor_allocate(struct literal_extractor *self, size_t size);

/* NULL if there are too many. */
const struct set_encoding *extractor_encoding_of(struct literal_extractor *self,
                                                 const struct charset *set);

/* How many bytes of the sample are in the set. */
size_t extractor_count_in_sample(const struct literal_extractor *self, const struct byte_set *set);

size_t extractor_count_rare(const struct literal_extractor *self,
                            const struct set_encoding *encoding);

/* Extends the open literals by the node, and closes those that can go no further. */
void extractor_extend(struct literal_extractor *self, struct required_literals *required,
                      const struct hir *node, unsigned depth);

void literals_clear(struct required_literals *required);

void literals_close(struct required_literals *required);

/* Appends those literals of `from` that are open, or that are not. False if there is no room. */
bool literals_take(struct required_literals *to, const struct required_literals *from, bool open);

#endif

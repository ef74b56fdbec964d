/*
 * merge.h: one text for several that have the same *skeleton*: the same constants, and the
 * same punctuation in the gaps that do not vary. It keeps all that they agree on.
 *
 *	link eth0 sent <*> KB to [<*>, db.example.com]
 *	link eth0 sent <*> MB to [<*>]
 *	link eth0 sent <*> to [<*>]		is the result
 */
#ifndef SUMMARY_KINDS_MERGE_H
#define SUMMARY_KINDS_MERGE_H

#include "base/buffer.h"
#include "summary/kinds/tokens.h"

/* How one gap of the texts compares, in tokens. Any two variables count as alike. */
struct gap_agreement {
	size_t prefix, suffix; /* how many tokens at each end are alike in all texts */
	size_t shortest, longest;
};

/* A zeroed merger is ready, and can be reused. free(differs.at) ends it. */
struct kind_merger {
	const struct kind_reading *first;
	struct gap_agreement gaps[KIND_MOST_CONSTANTS + 1];

	/* For each token of the first text, whether another text spells it otherwise. */
	ARRAY(uint8_t) differs;
};

/* Appends bytes that are equal for two texts just if their skeletons are. */
void kind_add_skeleton(struct buffer *out, const struct kind_reading *);

/* `first` must stay as it is until the end. The result does not depend on the texts' order. */
void kind_merge_begin(struct kind_merger *, const struct kind_reading *first);
void kind_merge_add(struct kind_merger *, const struct kind_reading *other);

/* Appends a text that all of them fit. */
void kind_merge_end(const struct kind_merger *, struct buffer *out);

#endif

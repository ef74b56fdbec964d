/*
 * multiset.h: counts pairs of a text and a tag, such as a path and an hour. The distinct pairs, or
 * members, are numbered from 0, so that what belongs to each can live in a plain array.
 *
 * It is made for texts from the input. They need TEXT_PADDING readable bytes after them, an unset
 * one counts as empty, and the hash has a random secret. A zeroed multiset is empty and ready. If
 * memory is short, the program ends.
 */
#ifndef BASE_MULTISET_H
#define BASE_MULTISET_H

#include "base/arena.h"
#include "base/array.h"
#include "base/padded.h"
#include "base/selection.h"
#include "base/span.h"

enum { MULTISET_SHORT = 15, MULTISET_LONG_MARK = 0xFF };

/*
 * A text of up to MULTISET_SHORT bytes lies in the head, with zeros after it and its size in the
 * last byte. For a longer one, the head has the address of a copy, the size in seven bytes, and
 * MULTISET_LONG_MARK.
 */
struct multiset_member {
	union {
		unsigned char head[MULTISET_SHORT + 1];
		const char *copy;
	};
	uint64_t tag, count;
};

struct multiset {
	ARRAY(struct multiset_member) members;
	bool has_overflowed; /* some count has passed INT64_MAX */

	struct multiset_slot *slots;
	size_t slot_count;
	uint64_t secret[5];
	struct arena copies;
};

/* The text has padding, and lasts until the multiset next changes. */
static inline struct span
multiset_text(const struct multiset_member *member)
{
	const char *head = (const char *)member->head;

	if (member->head[MULTISET_SHORT] != MULTISET_LONG_MARK)
		return (struct span){ head, head + member->head[MULTISET_SHORT] };
	return (struct span){ member->copy, member->copy + (load_word(head + 8) << 8 >> 8) };
}

/* Adds at most INT64_MAX to a member's count, and returns its number. */
uint32_t multiset_add(struct multiset *, struct span text, uint64_t tag, uint64_t count);

/* The arguments of multiset_add for many rows. Row r has texts[r * stride], tags[r], counts[r]. */
struct multiset_columns {
	const struct span *texts;
	size_t stride;
	const uint64_t *tags, *counts; /* Both may be NULL, for tags of 0 and counts of 1. */
};

/* Adds each of the rows, and sets numbers[row]. New members are numbered in no certain order. */
void multiset_add_rows(struct multiset *, struct multiset_columns, struct selection,
                       uint64_t *numbers);

void multiset_free(struct multiset *);

#endif

/*
 * draft.c: ranges pile up in any order, and are sorted and joined when the set is looked at or the
 * pile has doubled. They come in long ordered runs, which mergesort(3) takes in linear time.
 */
#include "regex/syntax/draft.h"

#include <stdlib.h>

#include "regex/syntax/unicode.h"

enum { ASCII_LAST = 0x7F, SMALL_PILE = 4096 };

static int
compare_ranges(const void *left, const void *right)
{
	const struct range *a = left, *b = right;

	return (a->first > b->first) - (a->first < b->first);
}

static void
tidy(struct draft *draft)
{
	struct range *ranges = draft->ranges.at;
	size_t count = draft->ranges.count, kept = 0;

	if (count == draft->tidy)
		return;
	if (count > 1 && mergesort(ranges, count, sizeof *ranges, compare_ranges) != 0)
		draft->failed = true;
	for (size_t i = 0; i < count; i++) {
		if (kept > 0 && ranges[i].first <= ranges[kept - 1].last + 1)
			ranges[kept - 1].last = MAX(ranges[kept - 1].last, ranges[i].last);
		else
			ranges[kept++] = ranges[i];
	}
	draft->tidy = draft->ranges.count = kept;
}

static void
pile(struct draft *draft, struct range range)
{
	if (!ARRAY_PUSH(&draft->ranges, range))
		draft->failed = true;
	if (draft->ranges.count > 2 * draft->tidy + SMALL_PILE)
		tidy(draft);
}

static void
add_other_cases(struct draft *draft, struct range range)
{
	size_t count;
	const struct unicode_case *rows = unicode_cases(range, &count);

	for (size_t i = 0; i < count && !(draft->bytes && rows[i].code > ASCII_LAST); i++) {
		/* What follows a character inside the range is that character's business. */
		for (uint32_t code = rows[i].next; code < range.first || code > range.last;
		     code = unicode_next_case(code))
			if (!draft->bytes || code <= ASCII_LAST)
				pile(draft, (struct range){ code, code });
	}
}

void
draft_add_range(struct draft *draft, uint32_t first, uint32_t last)
{
	pile(draft, (struct range){ first, last });
	if (draft->ignore_case)
		add_other_cases(draft, (struct range){ first, last });
}

void
draft_add_class(struct draft *draft, const struct charset *set, bool negated)
{
	struct draft class = { .bytes = draft->bytes };
	uint32_t limit = draft->bytes ? ASCII_LAST : UINT32_MAX;

	/* \w is common and large, and has all its cases already. */
	class.ignore_case = draft->ignore_case && set->ranges != charset_word(false)->ranges;
	for (size_t i = 0; i < set->count && set->ranges[i].first <= limit; i++)
		draft_add_range(&class, set->ranges[i].first, MIN(set->ranges[i].last, limit));
	if (negated)
		draft_negate(&class);
	draft_unite(draft, &class);
}

void
draft_negate(struct draft *draft)
{
	uint32_t next = 0, last = charset_any(draft->bytes)->ranges[0].last;
	size_t kept = 0;

	tidy(draft);
	for (size_t i = 0; i < draft->ranges.count; i++) {
		struct range range = draft->ranges.at[i];

		if (range.first > next)
			draft->ranges.at[kept++] = (struct range){ next, range.first - 1 };
		next = range.last + 1;
	}
	draft->tidy = draft->ranges.count = kept;
	if (next <= last)
		pile(draft, (struct range){ next, last });
}

void
draft_unite(struct draft *draft, struct draft *other)
{
	for (size_t i = 0; i < other->ranges.count; i++)
		pile(draft, other->ranges.at[i]);
	draft->failed |= other->failed;
	free(other->ranges.at);
}

void
draft_intersect(struct draft *draft, struct draft *other)
{
	draft_negate(draft);
	draft_negate(other);
	draft_unite(draft, other);
	draft_negate(draft);
}

struct charset
draft_view(struct draft *draft)
{
	tidy(draft);
	return (struct charset){ draft->ranges.at, draft->ranges.count };
}

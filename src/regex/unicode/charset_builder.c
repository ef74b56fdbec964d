/*
 * charset_builder.c: ranges are appended in any order, and are sorted and joined when the set is
 * looked at or their number has doubled. They come in long ordered runs, which mergesort(3) takes
 * in linear time.
 */
#include "regex/unicode/charset_builder.h"

#include <stdlib.h>

#include "regex/unicode/unicode.h"

enum { ASCII_LAST = 0x7F, FEW_UNSORTED = 4096 };

static int
compare_ranges(const void *left, const void *right)
{
	const struct code_range *a = left, *b = right;

	return (a->first > b->first) - (a->first < b->first);
}

static void
normalize(struct charset_builder *builder)
{
	struct code_range *ranges = builder->ranges.at;
	size_t count = builder->ranges.count, kept = 0;

	if (count == builder->sorted)
		return;
	if (count > 1 && mergesort(ranges, count, sizeof *ranges, compare_ranges) != 0)
		builder->failed = true;
	for (size_t i = 0; i < count; i++) {
		if (kept > 0 && ranges[i].first <= ranges[kept - 1].last + 1)
			ranges[kept - 1].last = MAX(ranges[kept - 1].last, ranges[i].last);
		else
			ranges[kept++] = ranges[i];
	}
	builder->sorted = builder->ranges.count = kept;
}

static void
append(struct charset_builder *builder, struct code_range range)
{
	if (!ARRAY_PUSH(&builder->ranges, range))
		builder->failed = true;
	if (builder->ranges.count > 2 * builder->sorted + FEW_UNSORTED)
		normalize(builder);
}

/* Adds the other cases of a range's characters. All of `set` is being added, the range too. */
static void
add_other_cases(struct charset_builder *builder, struct code_range range, const struct charset *set)
{
	size_t count;
	const struct unicode_case *rows = unicode_cases(range, &count);

	for (size_t i = 0; i < count && !(builder->bytes && rows[i].code > ASCII_LAST); i++) {
		/*
		 * Follows the ring of cases until it comes to one inside the set. That one's own
		 * row covers the rest of the ring.
		 */
		for (uint32_t code = rows[i].next;
		     (code < range.first || code > range.last) && !charset_has(set, code);
		     code = unicode_next_case(code))
			if (!builder->bytes || code <= ASCII_LAST)
				append(builder, (struct code_range){ code, code });
	}
}

void
charset_add_range(struct charset_builder *builder, uint32_t first, uint32_t last)
{
	struct code_range range = { first, last };

	append(builder, range);
	if (builder->ignore_case)
		add_other_cases(builder, range, &(struct charset){ &range, 1 });
}

void
charset_add_class(struct charset_builder *builder, const struct charset *set, bool negated)
{
	struct charset_builder class = { .bytes = builder->bytes };
	uint32_t limit = builder->bytes ? ASCII_LAST : UINT32_MAX;
	/* \w is common and large, and has all its cases already. */
	bool adds_cases = builder->ignore_case && set->ranges != charset_word(false)->ranges;

	for (size_t i = 0; i < set->count && set->ranges[i].first <= limit; i++) {
		struct code_range range = { set->ranges[i].first, MIN(set->ranges[i].last, limit) };

		append(&class, range);
		/* Under --bytes, not all of the set is added. */
		if (adds_cases)
			add_other_cases(&class, range,
			                builder->bytes ? &(struct charset){ &range, 1 } : set);
	}
	if (negated)
		charset_negate(&class);
	charset_unite(builder, &class);
}

void
charset_negate(struct charset_builder *builder)
{
	uint32_t next = 0, last = charset_any(builder->bytes)->ranges[0].last;
	size_t kept = 0;

	normalize(builder);
	for (size_t i = 0; i < builder->ranges.count; i++) {
		struct code_range range = builder->ranges.at[i];

		if (range.first > next)
			builder->ranges.at[kept++] = (struct code_range){ next, range.first - 1 };
		next = range.last + 1;
	}
	builder->sorted = builder->ranges.count = kept;
	if (next <= last)
		append(builder, (struct code_range){ next, last });
}

void
charset_unite(struct charset_builder *builder, struct charset_builder *other)
{
	for (size_t i = 0; i < other->ranges.count; i++)
		append(builder, other->ranges.at[i]);
	builder->failed |= other->failed;
	free(other->ranges.at);
}

void
charset_intersect(struct charset_builder *builder, struct charset_builder *other)
{
	charset_negate(builder);
	charset_negate(other);
	charset_unite(builder, other);
	charset_negate(builder);
}

struct charset
charset_view(struct charset_builder *builder)
{
	normalize(builder);
	return (struct charset){ builder->ranges.at, builder->ranges.count };
}

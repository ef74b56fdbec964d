/*
 * teddy_loop.h: the loop that runs a prefilter. It is compiled once for each instruction set.
 *
 * A loop that stopped at each candidate would pay for a mispredicted branch each time. So it scans
 * a few kilobytes with no branch, notes the candidates in its cursor, and hands them out from
 * there.
 */
#ifndef REGEX_PREFILTER_TEDDY_LOOP_H
#define REGEX_PREFILTER_TEDDY_LOOP_H

#include <string.h>

#include "base/array.h"
#include "regex/prefilter/teddy.h"
#include "regex/simd/shufti_loop.h"

/* The lanes in which a literal may start, a bit each. */
VEC_TARGET static ALWAYS_INLINE uint64_t
test_masks(const struct teddy_mask *masks, uint32_t count, enum teddy_mask_kind mask_kind,
           struct byte_range rare, const char *at)
{
	vec passed = vec_splat(0xFF);

#pragma GCC unroll 6
	for (const struct teddy_mask *mask = masks; mask < masks + count; mask++) {
		vec bytes = vec_load(at + mask->offset);

		if (mask_kind == BY_NIBBLES) {
			passed = vec_and(passed, vec_lookup(vec_load_table(mask->low),
			                                    vec_and(bytes, vec_splat(15))));
			passed = vec_and(passed, vec_lookup(vec_load_table(mask->high),
			                                    vec_high_nibbles(bytes)));
		} else {
			passed = vec_and(passed, test_range(mask->range, at + mask->offset));
		}
	}
	if (mask_kind == BY_NIBBLES)
		return vec_bits(vec_equal(passed, vec_splat(0))) ^ vec_bits(vec_splat(0xFF));
	return vec_bits(mask_kind == BY_RANGES ? passed : vec_or(passed, test_range(rare, at)));
}

/* `count` and `mask_kind` are constants in each copy, so that the masks stay in registers. */
VEC_TARGET static ALWAYS_INLINE void
scan_with(const struct prefilter *filter, struct prefilter_cursor *cursor, const char *end,
          uint32_t count, enum teddy_mask_kind mask_kind)
{
	struct teddy_mask masks[MOST_MASKS];
	struct byte_range rare = filter->rare;
	struct candidate_chunk *chunks = cursor->chunks;
	const char *at = cursor->reached;

	memcpy(masks, filter->masks, count * sizeof *masks);
	while (chunks == cursor->chunks && at < end) {
		const char *stop = at + MIN(end - at, (ptrdiff_t)SCAN_BYTES);

		for (; at < stop; at += CHUNK_BYTES) {
			uint64_t bits = 0;

#pragma GCC unroll 4
			for (ptrdiff_t i = 0; i < CHUNK_BYTES; i += VEC_WIDTH)
				bits |= test_masks(masks, count, mask_kind, rare, at + i) << i;
			*chunks = (struct candidate_chunk){ at, bits };
			chunks += bits != 0;
		}
	}
	cursor->reached = at;
	cursor->next = cursor->chunks;
	cursor->end = chunks;
}

VEC_TARGET static ALWAYS_INLINE void
scan_by(const struct prefilter *filter, struct prefilter_cursor *cursor, const char *end,
        enum teddy_mask_kind mask_kind)
{
	if (filter->mask_count == 1)
		scan_with(filter, cursor, end, 1, mask_kind);
	else if (filter->mask_count == 2)
		scan_with(filter, cursor, end, 2, mask_kind);
	else if (filter->mask_count == 3)
		scan_with(filter, cursor, end, 3, mask_kind);
	else if (filter->mask_count == 4)
		scan_with(filter, cursor, end, 4, mask_kind);
	else if (filter->mask_count == 5)
		scan_with(filter, cursor, end, 5, mask_kind);
	else
		scan_with(filter, cursor, end, MOST_MASKS, mask_kind);
}

/* Notes more candidates, from `from` on. False if nothing is found before `end`. */
VEC_TARGET static OUT_OF_LINE bool
scan_on(const struct prefilter *filter, struct prefilter_cursor *cursor, const char *from,
        const char *end)
{
	if (cursor->reached == NULL || cursor->reached < from)
		cursor->reached = from;
	if (filter->mask_kind == BY_NIBBLES)
		scan_by(filter, cursor, end, BY_NIBBLES);
	else if (filter->mask_kind == BY_RANGES)
		scan_by(filter, cursor, end, BY_RANGES);
	else
		scan_by(filter, cursor, end, BY_RANGES_OR_RARE);
	return cursor->next != cursor->end;
}

/* The first place from `from` on that passes the masks, or NULL. */
VEC_TARGET static inline const char *
next_candidate(const struct prefilter *filter, struct prefilter_cursor *cursor, const char *from,
               const char *end)
{
	do {
		for (; cursor->next != cursor->end; cursor->next++) {
			ptrdiff_t past = MAX(from - cursor->next->at, 0);
			uint64_t bits = past < CHUNK_BYTES ? cursor->next->bits >> past : 0;

			if (bits != 0) {
				from = cursor->next->at + past + __builtin_ctzll(bits);
				return from < end ? from : NULL;
			}
		}
	} while (scan_on(filter, cursor, from, end));
	return NULL;
}

/* The start of the run of prefix bytes that ends at `at`; or `floor`, if that is later. */
VEC_TARGET static inline const char *
walk_back(const struct shufti *prefix, const char *begin, const char *floor, const char *at)
{
	for (; at - begin >= VEC_WIDTH; at -= VEC_WIDTH) {
		uint64_t misses = shufti_misses(prefix, vec_load(at - VEC_WIDTH));

		if (misses != 0)
			return MAX(floor, at - VEC_WIDTH + vec_last(misses) + 1);
		if (at - VEC_WIDTH <= floor)
			return floor;
	}
	while (at > floor && shufti_has(prefix, (uint8_t)at[-1]))
		at--;
	return at;
}

VEC_TARGET static const char *
run_prefilter(const struct prefilter *filter, struct prefilter_cursor *cursor,
              const struct text *text, const char *from)
{
	const char *at = from - MIN(filter->behind, (size_t)(from - text->begin));
	unsigned fits = 0;

	for (; (at = next_candidate(filter, cursor, at, text->end)) != NULL; at++)
		if ((fits = prefilter_verify(filter, at)) != 0)
			break;
	if (at == NULL)
		return NULL;
	cursor->hold = at + MIN(filter->behind, (size_t)(text->end - at));
	if (at <= from)
		return from;
	if (fits & RARE_BUCKET) /* it may belong to a literal that starts earlier */
		at -= MIN(filter->width, (size_t)(at - from));
	if (filter->prefix_bytes == 0)
		return at;
	return walk_back(&filter->prefix, text->begin,
	                 at - MIN(filter->prefix_bytes, (size_t)(at - from)), at);
}

#endif

/*
 * prefilter_loop.h: the loop that runs a prefilter. It is compiled once for each instruction set.
 *
 * A loop that stopped at each find would pay for a mispredicted branch each time. So it sweeps a
 * few kilobytes with no branch, and the finds are handed out from its notes.
 */
#ifndef REGEX_MATCH_PREFILTER_LOOP_H
#define REGEX_MATCH_PREFILTER_LOOP_H

#include <string.h>

#include "base/array.h"
#include "regex/match/prefilter.h"
#include "regex/match/sieve_loop.h"

VEC_TARGET static ALWAYS_INLINE vec
test_range(struct byte_range range, const char *at)
{
	return vec_in_range(vec_load(at), vec_splat(vec_range_byte(range.first)),
	                    vec_splat(vec_range_byte(range.count)));
}

/* The lanes in which a window may start, a bit each. */
VEC_TARGET static ALWAYS_INLINE uint64_t
probe_lanes(const struct probe *probes, uint32_t count, enum probing probing, struct byte_range odd,
            const char *at)
{
	vec passed = vec_splat(0xFF);

#pragma GCC unroll 6
	for (const struct probe *probe = probes; probe < probes + count; probe++) {
		vec bytes = vec_load(at + probe->offset);

		if (probing == BY_NIBBLES) {
			passed = vec_and(passed, vec_lookup(vec_load_table(probe->low),
			                                    vec_and(bytes, vec_splat(15))));
			passed = vec_and(passed, vec_lookup(vec_load_table(probe->high),
			                                    vec_high_nibbles(bytes)));
		} else {
			passed = vec_and(passed, test_range(probe->range, at + probe->offset));
		}
	}
	if (probing == BY_NIBBLES)
		return vec_bits(vec_equal(passed, vec_splat(0))) ^ vec_bits(vec_splat(0xFF));
	return vec_bits(probing == BY_RANGES ? passed : vec_or(passed, test_range(odd, at)));
}

/* `count` and `probing` are constants in each copy, so that the probes stay in registers. */
VEC_TARGET static ALWAYS_INLINE void
sweep_with(const struct prefilter *filter, struct sweep *sweep, const char *end, uint32_t count,
           enum probing probing)
{
	struct probe probes[MOST_PROBES];
	struct byte_range odd = filter->odd;
	struct finds *finds = sweep->finds;
	const char *at = sweep->reached;

	memcpy(probes, filter->probes, count * sizeof *probes);
	while (finds == sweep->finds && at < end) {
		const char *stop = at + MIN(end - at, (ptrdiff_t)SWEEP);

		for (; at < stop; at += FINDS_WIDTH) {
			uint64_t bits = 0;

#pragma GCC unroll 4
			for (ptrdiff_t i = 0; i < FINDS_WIDTH; i += VEC_WIDTH)
				bits |= probe_lanes(probes, count, probing, odd, at + i) << i;
			*finds = (struct finds){ at, bits };
			finds += bits != 0;
		}
	}
	sweep->reached = at;
	sweep->next = sweep->finds;
	sweep->end = finds;
}

VEC_TARGET static ALWAYS_INLINE void
sweep_by(const struct prefilter *filter, struct sweep *sweep, const char *end, enum probing probing)
{
	if (filter->probe_count == 1)
		sweep_with(filter, sweep, end, 1, probing);
	else if (filter->probe_count == 2)
		sweep_with(filter, sweep, end, 2, probing);
	else if (filter->probe_count == 3)
		sweep_with(filter, sweep, end, 3, probing);
	else if (filter->probe_count == 4)
		sweep_with(filter, sweep, end, 4, probing);
	else if (filter->probe_count == 5)
		sweep_with(filter, sweep, end, 5, probing);
	else
		sweep_with(filter, sweep, end, MOST_PROBES, probing);
}

/* Takes new notes, from `from` on. False if nothing is found before `end`. */
VEC_TARGET static OUT_OF_LINE bool
sweep_on(const struct prefilter *filter, struct sweep *sweep, const char *from, const char *end)
{
	if (sweep->reached == NULL || sweep->reached < from)
		sweep->reached = from;
	if (filter->probing == BY_NIBBLES)
		sweep_by(filter, sweep, end, BY_NIBBLES);
	else if (filter->probing == BY_RANGES)
		sweep_by(filter, sweep, end, BY_RANGES);
	else
		sweep_by(filter, sweep, end, BY_RANGES_OR_ODD);
	return sweep->next != sweep->end;
}

/* The first place from `from` on that passes the probes, or NULL. */
VEC_TARGET static inline const char *
next_find(const struct prefilter *filter, struct sweep *sweep, const char *from, const char *end)
{
	do {
		for (; sweep->next != sweep->end; sweep->next++) {
			ptrdiff_t past = MAX(from - sweep->next->at, 0);
			uint64_t bits = past < FINDS_WIDTH ? sweep->next->bits >> past : 0;

			if (bits != 0) {
				from = sweep->next->at + past + __builtin_ctzll(bits);
				return from < end ? from : NULL;
			}
		}
	} while (sweep_on(filter, sweep, from, end));
	return NULL;
}

/* The start of the run of lead bytes that ends at `at`; or `floor`, if that is later. */
VEC_TARGET static inline const char *
walk_back(const struct sieve *lead, const char *begin, const char *floor, const char *at)
{
	for (; at - begin >= VEC_WIDTH; at -= VEC_WIDTH) {
		uint64_t misses = sieve_misses(lead, vec_load(at - VEC_WIDTH));

		if (misses != 0)
			return MAX(floor, at - VEC_WIDTH + vec_last(misses) + 1);
		if (at - VEC_WIDTH <= floor)
			return floor;
	}
	while (at > floor && sieve_has(lead, (uint8_t)at[-1]))
		at--;
	return at;
}

VEC_TARGET static const char *
run_prefilter(const struct prefilter *filter, struct sweep *sweep, const struct text *text,
              const char *from)
{
	const char *at = from - MIN(filter->behind, (size_t)(from - text->begin));
	unsigned fits = 0;

	for (; (at = next_find(filter, sweep, at, text->end)) != NULL; at++)
		if ((filter->trusts_probes && (!filter->has_odd || is_ascii(at, WINDOW))) ||
		    (fits = prefilter_check(filter, at)) != 0)
			break;
	if (at == NULL)
		return NULL;
	sweep->hold = at + MIN(filter->behind, (size_t)(text->end - at));
	if (at <= from)
		return from;
	if (fits & ODD_BUCKET) /* it may belong to a window that starts earlier */
		at -= MIN(filter->width, (size_t)(at - from));
	if (filter->lead_bytes == 0)
		return at;
	return walk_back(&filter->lead, text->begin,
	                 at - MIN(filter->lead_bytes, (size_t)(at - from)), at);
}

#endif

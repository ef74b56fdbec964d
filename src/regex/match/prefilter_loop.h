/* prefilter_loop.h: the loop that runs a prefilter. It is compiled once for each instruction set.
 */
#ifndef REGEX_MATCH_PREFILTER_LOOP_H
#define REGEX_MATCH_PREFILTER_LOOP_H

#include "base/vector.h"
#include "regex/match/prefilter.h"

/* `count` is a constant in each copy, so that the tables stay in registers. */
VEC_TARGET static inline __attribute__((always_inline)) const char *
run_probes(const struct prefilter *filter, const char *at, const char *end, unsigned *fits,
           uint32_t count)
{
	vec_table low[MOST_PROBES], high[MOST_PROBES];
	uint32_t offset[MOST_PROBES];

#pragma GCC unroll 6
	for (uint32_t i = 0; i < count; i++) {
		low[i] = vec_load_table(filter->probes[i].low);
		high[i] = vec_load_table(filter->probes[i].high);
		offset[i] = filter->probes[i].offset;
	}
	for (; at < end; at += VEC_WIDTH) {
		vec buckets = vec_splat(0xFF);

#pragma GCC unroll 6
		for (uint32_t i = 0; i < count; i++) {
			vec bytes = vec_load(at + offset[i]);

			buckets =
			    vec_and(buckets, vec_lookup(low[i], vec_and(bytes, vec_splat(15))));
			buckets = vec_and(buckets, vec_lookup(high[i], vec_high_nibbles(bytes)));
		}

		uint64_t found =
		    vec_mask(vec_equal(buckets, vec_splat(0))) ^ vec_mask(vec_splat(0xFF));

		for (; __builtin_expect(found != 0, false); found &= found - 1) {
			const char *window = at + vec_first(found);

			if (window >= end)
				return NULL;
			if ((*fits = prefilter_check(filter, window)) != 0)
				return window;
		}
	}
	return NULL;
}

VEC_TARGET static const char *
run_prefilter(const struct prefilter *filter, const char *at, const char *end, unsigned *fits)
{
	switch (filter->probe_count) {
	case 1:
		return run_probes(filter, at, end, fits, 1);
	case 2:
		return run_probes(filter, at, end, fits, 2);
	case 3:
		return run_probes(filter, at, end, fits, 3);
	case 4:
		return run_probes(filter, at, end, fits, 4);
	case 5:
		return run_probes(filter, at, end, fits, 5);
	default:
		return run_probes(filter, at, end, fits, MOST_PROBES);
	}
}

#endif

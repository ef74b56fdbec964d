/* start_filter_loop.h: a start filter's loop. It is compiled once for each instruction set. */
#ifndef REGEX_EXEC_BACKTRACK_START_FILTER_LOOP_H
#define REGEX_EXEC_BACKTRACK_START_FILTER_LOOP_H

#include "regex/exec/backtrack/start_filter.h"
#include "regex/simd/shufti_loop.h"

/* Bit i is set if at[i] is a control character or past ASCII. */
VEC_TARGET static inline uint64_t
find_unprintable(const char *at)
{
	uint64_t bits = 0;

	for (ptrdiff_t i = 0; i < SHUFTI_CHUNK; i += VEC_WIDTH)
		bits |= vec_bits(vec_less_signed(vec_load(at + i), vec_splat(' '))) << i;
	return bits;
}

VEC_TARGET static inline uint64_t
test_equality(struct byte_equality equality, const char *at)
{
	vec ignored = vec_splat(equality.ignored);
	uint64_t bits = 0;

	for (ptrdiff_t i = 0; i < SHUFTI_CHUNK; i += VEC_WIDTH)
		bits |= vec_bits(vec_equal(vec_or(vec_load(at + i + equality.first), ignored),
		                           vec_or(vec_load(at + i + equality.second), ignored)))
		        << i;
	return bits;
}

/* The places from which the run ends as it must; or at an unprintable byte, or past the chunk. */
VEC_TARGET static inline uint64_t
test_run(const struct start_filter *starts, const char *at, uint64_t unprintable)
{
	uint64_t run = shufti_chunk(&starts->run, at);
	uint64_t passes =
	    shufti_chunk(&starts->run_ends, at) | unprintable | (uint64_t)1 << (SHUFTI_CHUNK - 1);

	/* Each round carries the verdicts twice as far back through the runs. */
#pragma GCC unroll 6
	for (unsigned span = 1; span < SHUFTI_CHUNK; span *= 2) {
		passes |= passes >> span & run;
		run &= run >> span;
	}
	return passes;
}

VEC_TARGET static uint64_t
filter_starts(const struct start_filter *starts, const char *at)
{
	uint64_t unprintable = find_unprintable(at);
	uint64_t bits =
	    shufti_chunk(&starts->first, at) & (shufti_chunk(&starts->before, at) << 1 | 1);

	if (starts->has_run)
		bits &= test_run(starts, at, unprintable);
	/* Past a wide character, offsets in characters are no longer those in bytes. */
	if (starts->equality_count > 0 && is_ascii(at, SHUFTI_CHUNK + EQUALITY_REACH))
		for (uint32_t i = 0; i < starts->equality_count; i++)
			bits &= test_equality(starts->equalities[i], at);
	return bits | unprintable;
}

#endif

/* starts_loop.h: the loop that sifts starts. It is compiled once for each instruction set. */
#ifndef REGEX_MATCH_STARTS_LOOP_H
#define REGEX_MATCH_STARTS_LOOP_H

#include "regex/match/sieve_loop.h"
#include "regex/match/starts.h"

/* Bit i is set if at[i] is a control character or past ASCII. */
VEC_TARGET static inline uint64_t
sift_unprintable(const char *at)
{
	uint64_t bits = 0;

	for (ptrdiff_t i = 0; i < SIEVE_CHUNK; i += VEC_WIDTH)
		bits |= vec_bits(vec_less_signed(vec_load(at + i), vec_splat(' '))) << i;
	return bits;
}

VEC_TARGET static inline uint64_t
sift_echo(struct echo echo, const char *at)
{
	vec ignored = vec_splat(echo.ignored);
	uint64_t bits = 0;

	for (ptrdiff_t i = 0; i < SIEVE_CHUNK; i += VEC_WIDTH)
		bits |= vec_bits(vec_equal(vec_or(vec_load(at + i + echo.call), ignored),
		                           vec_or(vec_load(at + i + echo.answer), ignored)))
		        << i;
	return bits;
}

VEC_TARGET static uint64_t
sift_starts(const struct starts *starts, const char *at)
{
	uint64_t bits = sift_chunk(&starts->first, at) & (sift_chunk(&starts->before, at) << 1 | 1);

	/* Past a wide character, offsets in characters are no longer those in bytes. */
	if (starts->echo_count > 0 && is_ascii(at, SIEVE_CHUNK + ECHO_REACH))
		for (uint32_t i = 0; i < starts->echo_count; i++)
			bits &= sift_echo(starts->echoes[i], at);
	return bits | sift_unprintable(at);
}

#endif

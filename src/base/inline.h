/* inline.h: where the compiler's choice of what to inline has been measured to be wrong. */
#ifndef BASE_INLINE_H
#define BASE_INLINE_H

#include <stdbool.h>
#include <stddef.h>

/* For a function whose loop is to be specialized for the constant arguments of each call. */
#define ALWAYS_INLINE inline __attribute__((always_inline))

/* For a function that is seldom called, and if inlined would take registers from a hot loop. */
#define OUT_OF_LINE __attribute__((noinline))

/*
 * As `condition ? one : other`, for a condition that cannot be predicted. Both values are computed
 * first, which leaves the compiler no reason to branch.
 */
static ALWAYS_INLINE size_t
select_without_branch(bool condition, size_t one, size_t other)
{
	__asm__("" : "+r"(one), "+r"(other));
	return condition ? one : other;
}

#endif

/* inline.h: where the compiler's choice of what to inline has been measured to be wrong. */
#ifndef BASE_INLINE_H
#define BASE_INLINE_H

/* For a function whose loop is to be specialized for the constant arguments of each call. */
#define ALWAYS_INLINE inline __attribute__((always_inline))

/* For a function that is seldom called, and if inlined would take registers from a hot loop. */
#define OUT_OF_LINE __attribute__((noinline))

#endif

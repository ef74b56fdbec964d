/* inline.h: where the compiler's choice of what to inline has been measured to be wrong. */
#ifndef BASE_INLINE_H
#define BASE_INLINE_H

/* Its constant arguments shape its loop. */
#define ALWAYS_INLINE inline __attribute__((always_inline))

/* It is seldom called, and inside its caller would take registers from the work for each match. */
#define OUT_OF_LINE __attribute__((noinline))

#endif

/* loops.h: the vector loops for the best instruction set that this CPU has. */
#ifndef REGEX_META_LOOPS_H
#define REGEX_META_LOOPS_H

#include "regex/exec/loops.h"

#if defined(__x86_64__)
#define LOOPS_X86
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define LOOPS_NEON
#endif

extern const struct simd_loops loops_avx2, loops_narrow;

const struct simd_loops *loops_choose(unsigned without);

#endif

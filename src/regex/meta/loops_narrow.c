/* loops_narrow.c: the loops on vectors of 16 bytes. */
#include "regex/meta/loops.h"

#if defined(CPU_X86)
#define VECTOR_SSSE3
#define NAME "SSSE3"
#elif defined(CPU_NEON)
#define NAME "NEON"
#endif

#ifdef NAME
#include "regex/meta/all_loops.h"

const struct simd_loops loops_narrow = ALL_LOOPS(NAME);
#endif

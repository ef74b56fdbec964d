/* loops_avx2.c: the loops on vectors of 32 bytes. */
#include "regex/meta/loops.h"

#ifdef CPU_X86
#define VECTOR_AVX2
#include "regex/meta/all_loops.h"

const struct simd_loops loops_avx2 = ALL_LOOPS("AVX2");
#endif

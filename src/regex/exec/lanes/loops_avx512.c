/* loops_avx512.c: the loops under AVX-512 VBMI and VBMI2. */
#include "regex/exec/lanes/loops.h"

#ifdef __x86_64__
#define LANES_AVX512
#include "regex/exec/lanes/lanes_loop.h"

const struct lane_loops lane_loops_avx512 = { classify, step, list_events, replay, read_spans };
#endif

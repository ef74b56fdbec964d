#include "regex/exec/lanes/loops.h"

const struct lane_loops *
lane_loops_choose(unsigned without)
{
	if (without & RX_WITHOUT_LANE_INSTRUCTIONS)
		return &lane_loops_plain;
	if (without & (RX_WITHOUT_VECTORS | RX_WITHOUT_WIDE_VECTORS))
		return NULL;
#ifdef __x86_64__
	if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi") &&
	    __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("bmi2"))
		return &lane_loops_avx512;
#endif
	return NULL;
}

/* loops.c: the loops in plain C, which every machine has, and the choice among all. */
#define VECTOR_SCALAR
#include "regex/meta/loops.h"

#include "regex/exec/backtrack/start_filter_loop.h"
#include "regex/exec/literal/class_runs_loop.h"
#include "regex/exec/tdfa/table_loop.h"
#include "regex/prefilter/teddy_loop.h"

const struct simd_loops *
loops_choose(unsigned without)
{
	static const struct simd_loops scalar = { "scalar", run_table, run_prefilter, list_runs,
		                                  filter_starts };

	if (without & RX_WITHOUT_VECTORS)
		return &scalar;
#if defined(LOOPS_X86)
	if (!(without & RX_WITHOUT_WIDE_VECTORS) && __builtin_cpu_supports("avx2") &&
	    __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2"))
		return &loops_avx2;
	return __builtin_cpu_supports("ssse3") ? &loops_narrow : &scalar;
#elif defined(LOOPS_NEON)
	return &loops_narrow;
#else
	return &scalar;
#endif
}

const char *
rx_vector_path(void)
{
	return loops_choose(0)->name;
}

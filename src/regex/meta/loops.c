/* loops.c: the loops in plain C, which every machine has, and the choice among all. */
#define VECTOR_SCALAR
#include "regex/meta/loops.h"

#include "regex/exec/backtrack/start_filter_loop.h"
#include "regex/exec/literal/class_runs_loop.h"
#include "regex/exec/tdfa/table_loop.h"
#include "regex/prefilter/teddy_loop.h"

static enum vector_level
allowed_level(unsigned without)
{
	enum vector_level most = without & RX_WITHOUT_VECTORS        ? VECTORS_NONE
	                         : without & RX_WITHOUT_WIDE_VECTORS ? VECTORS_NARROW
	                                                             : VECTORS_AVX512;

	return MIN(cpu_vector_level(), most);
}

const struct simd_loops *
loops_choose(unsigned without)
{
	static const struct simd_loops scalar = { "scalar", run_table, run_prefilter, list_runs,
		                                  filter_starts };
	static const struct simd_loops *const by_level[VECTORS_AVX512 + 1] = {
		[VECTORS_NONE] = &scalar,
#if defined(CPU_X86) || defined(CPU_NEON)
		[VECTORS_NARROW] = &loops_narrow,
#endif
#ifdef CPU_X86
		[VECTORS_AVX2] = &loops_avx2,
		[VECTORS_AVX512] = &loops_avx2,
#endif
	};

	return by_level[allowed_level(without)];
}

const struct lane_loops *
loops_choose_lanes(unsigned without)
{
	if (without & RX_WITHOUT_LANES)
		return NULL;
	if (without & RX_WITHOUT_LANE_INSTRUCTIONS)
		return &lane_loops_plain;
#ifdef CPU_X86
	if (allowed_level(without) == VECTORS_AVX512)
		return &lane_loops_avx512;
#endif
	return NULL;
}

const char *
loops_describe(unsigned without, bool has_lanes)
{
	const struct lane_loops *lanes = has_lanes ? loops_choose_lanes(without) : NULL;

	return lanes != NULL && lanes != &lane_loops_plain ? "AVX2, and AVX-512 for lanes"
	                                                   : loops_choose(without)->name;
}

const char *
rx_vector_path(bool with_lanes)
{
	return loops_describe(0, with_lanes);
}

/* loops.c: the loops in plain C, which every machine has, and the choice among all. */
#define VECTOR_SCALAR
#include "regex/meta/loops.h"

#include "regex/meta/all_loops.h"

static enum vector_level
allowed_level(unsigned without)
{
	enum vector_level most = without & RX_WITHOUT_VECTORS        ? VECTORS_NONE
	                         : without & RX_WITHOUT_WIDE_VECTORS ? VECTORS_NARROW
	                                                             : VECTORS_AVX2;

	return MIN(cpu_vector_level(), most);
}

const struct simd_loops *
loops_choose(unsigned without)
{
	static const struct simd_loops scalar = ALL_LOOPS("scalar");
	static const struct simd_loops *const by_level[VECTORS_AVX2 + 1] = {
		[VECTORS_NONE] = &scalar,
#if defined(CPU_X86) || defined(CPU_NEON)
		[VECTORS_NARROW] = &loops_narrow,
#endif
#ifdef CPU_X86
		[VECTORS_AVX2] = &loops_avx2,
#endif
	};

	return by_level[allowed_level(without)];
}

const char *
rx_vector_path(void)
{
	return loops_choose(0)->name;
}

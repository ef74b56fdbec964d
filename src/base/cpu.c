#include "base/cpu.h"

static enum vector_level ceiling = VECTORS_AVX2;

void
cpu_cap_vector_level(enum vector_level most)
{
	ceiling = most;
}

static enum vector_level
supported_level(void)
{
#if defined(CPU_X86)
	if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi") ||
	    !__builtin_cpu_supports("bmi2"))
		return __builtin_cpu_supports("ssse3") ? VECTORS_NARROW : VECTORS_NONE;
	return VECTORS_AVX2;
#elif defined(CPU_NEON)
	return VECTORS_NARROW;
#else
	return VECTORS_NONE;
#endif
}

enum vector_level
cpu_vector_level(void)
{
	enum vector_level supported = supported_level();

	return supported < ceiling ? supported : ceiling;
}

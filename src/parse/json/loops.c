/* loops.c: the parser's loops on the machine's base vectors. */
#include "parse/json/loops.h"

#include "base/cpu.h"
#include "parse/json/compact_loop.h"
#include "parse/json/index_loop.h"
#include "parse/json/shapes_loop.h"

const struct json_loops json_loops_base = { build_index, match_shapes, walk_values, compact_text };

const struct json_loops *
json_loops_fastest(void)
{
#ifdef CPU_X86
	if (cpu_vector_level() >= VECTORS_AVX2)
		return &json_loops_avx2;
#endif
	return &json_loops_base;
}

/* loops_avx2.c: the parser's loops on vectors of 32 bytes. */
#include "base/cpu.h"
#include "parse/json/loops.h"

#ifdef CPU_X86
#define VECTOR_AVX2
#include "parse/json/compact_loop.h"
#include "parse/json/index_loop.h"
#include "parse/json/shapes_loop.h"

const struct json_loops json_loops_avx2 = { build_index, match_shapes, walk_values, compact_text };
#endif

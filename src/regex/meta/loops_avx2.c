/* loops_avx2.c: the loops on vectors of 32 bytes. */
#include "regex/meta/loops.h"

#ifdef CPU_X86
#define VECTOR_AVX2
#include "regex/exec/backtrack/start_filter_loop.h"
#include "regex/exec/literal/class_runs_loop.h"
#include "regex/exec/tdfa/table_loop.h"
#include "regex/prefilter/teddy_loop.h"

const struct simd_loops loops_avx2 = { "AVX2", run_table, run_prefilter, list_runs, filter_starts };
#endif

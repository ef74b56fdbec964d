/* loops_avx2.c: the loops on vectors of 32 bytes. */
#include "regex/match/loops.h"

#ifdef LOOPS_X86
#define VECTOR_AVX2
#include "regex/match/prefilter_loop.h"
#include "regex/match/runs_loop.h"
#include "regex/match/starts_loop.h"
#include "regex/match/table_loop.h"

const struct loops loops_avx2 = { "AVX2", run_table, run_prefilter, list_runs, sift_starts };
#endif

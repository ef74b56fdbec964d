/* loops_narrow.c: the loops on vectors of 16 bytes. */
#include "regex/meta/loops.h"

#if defined(CPU_X86)
#define VECTOR_SSSE3
#define NAME "SSSE3"
#elif defined(CPU_NEON)
#define NAME "NEON"
#endif

#ifdef NAME
#include "regex/exec/backtrack/start_filter_loop.h"
#include "regex/exec/literal/class_runs_loop.h"
#include "regex/exec/tdfa/table_loop.h"
#include "regex/prefilter/teddy_loop.h"

const struct simd_loops loops_narrow = { NAME, run_table, run_prefilter, list_runs, filter_starts };
#endif

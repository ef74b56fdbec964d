/* loops_narrow.c: the loops on vectors of 16 bytes. */
#include "regex/match/loops.h"

#if defined(LOOPS_X86)
#define VECTOR_SSSE3
#define NAME "SSSE3"
#elif defined(LOOPS_NEON)
#define NAME "NEON"
#endif

#ifdef NAME
#include "regex/match/prefilter_loop.h"
#include "regex/match/runs_loop.h"
#include "regex/match/starts_loop.h"
#include "regex/match/table_loop.h"

const struct loops loops_narrow = { NAME, run_table, run_prefilter, list_runs, sift_starts };
#endif

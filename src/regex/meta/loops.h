/* loops.h: the tuned loops, for the best instruction set that this CPU has. */
#ifndef REGEX_META_LOOPS_H
#define REGEX_META_LOOPS_H

#include "regex/exec/backtrack/start_filter.h"
#include "regex/exec/literal/class_runs.h"
#include "regex/exec/tdfa/table.h"
#include "regex/prefilter/teddy.h"

struct simd_loops {
	const char *name;
	enum attempt_outcome (*run_table)(const struct tdfa_table *, struct match_context *,
	                                  struct attempt *);

	/* The earliest that a match can start from `from` on, or NULL. Sets the sweep's hold. */
	const char *(*run_prefilter)(const struct prefilter *, struct prefilter_cursor *,
	                             const struct text *, const char *from);

	void (*list_runs)(struct class_runs *, const char *end);
	uint64_t (*filter_starts)(const struct start_filter *, const char *at);
};

#if defined(__x86_64__)
#define LOOPS_X86
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define LOOPS_NEON
#endif

extern const struct simd_loops loops_avx2, loops_narrow;

const struct simd_loops *loops_choose(unsigned without);

#endif

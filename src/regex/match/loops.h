/* loops.h: the tuned loops, for the best instruction set that this CPU has. */
#ifndef REGEX_MATCH_LOOPS_H
#define REGEX_MATCH_LOOPS_H

#include "regex/match/prefilter.h"
#include "regex/match/runs.h"
#include "regex/match/starts.h"
#include "regex/match/table.h"

struct loops {
	const char *name;
	enum outcome (*run_table)(const struct table *, struct scene *, struct attempt *);

	/* The earliest that a match can start from `from` on, or NULL. Sets the sweep's hold. */
	const char *(*run_prefilter)(const struct prefilter *, struct sweep *, const struct text *,
	                             const char *from);

	void (*list_runs)(struct runs *, const char *end);
	uint64_t (*sift_starts)(const struct starts *, const char *at);
};

#if defined(__x86_64__)
#define LOOPS_X86
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define LOOPS_NEON
#endif

extern const struct loops loops_avx2, loops_narrow;

const struct loops *loops_choose(unsigned without);

#endif

/*
 * guide.h: a TNFA with signposts, so that the backtracker enters few dead ends.
 *
 * Each state knows which symbols can come next on a path that leads anywhere. Most forks then have
 * only one way open, and need no frame on the stack. A loop over one set, a *run*, is one state.
 */
#ifndef REGEX_MATCH_GUIDE_H
#define REGEX_MATCH_GUIDE_H

#include "regex/match/attempt.h"

/* Symbol s is bit s % 64, so a mask may hold more symbols than it should, but never fewer. */
typedef uint64_t symbol_mask;

enum run { NO_RUN, GREEDY_RUN, LAZY_RUN };

struct sign {
	struct nfa_state state;
	symbol_mask open;             /* the symbols that can come next */
	const struct sign *out, *arg; /* as in the state; both are `out` if it has one way on */
	const uint32_t *members;      /* of the set that it reads: see struct alphabet */
	uint32_t number;
	enum run run;    /* of a fork */
	bool gives_back; /* what follows the run can begin as the run does */
};

struct guide {
	struct sign *signs;           /* by state */
	symbol_mask *starts;          /* by the symbol before: those that a match can start with */
	const struct sign *entry;     /* the start, past the assertions that `starts` has settled */
	const struct sign *first_run; /* of x+, if every match starts with it */
	bool starts_once;             /* and none can start between two x */
	bool anchored;                /* it only starts where the line does */
};

/* False if memory is short. The guide must be freed even then. */
bool guide_build(struct guide *, const struct tnfa *);
void guide_free(struct guide *);

/* The byte that must follow a run, if a backreference says so; else -1. */
int guide_byte_due(const struct sign *run, const union cell *, const struct tags *);

/*
 * Moves *at to the next place, in the run's order, where it may end and the path go on; if
 * `may_stay`, maybe not at all. The byte there must be `due`, unless that is -1. False if there is
 * none.
 */
bool guide_move_run(const struct sign *run, const struct subject *, const char *entry,
                    const char **at, bool may_stay, int due);

static inline bool
mask_has(symbol_mask mask, uint32_t symbol)
{
	return mask >> symbol % 64 & 1;
}

static inline bool
sign_reads(const struct sign *sign, uint32_t symbol)
{
	return sign->members[symbol / 32] >> symbol % 32 & 1;
}

static inline const struct sign *
sign_past_run(const struct sign *run)
{
	return run->run == GREEDY_RUN ? run->arg : run->out;
}

/* Where a run was last read. Many paths enter it there, and it ends at one place for them all. */
struct extent {
	const struct sign *run;
	const char *start, *end;
};

enum { EXTENTS = 8 };

static inline const char *
sign_end_of_run(const struct sign *run, const struct subject *subject, const char *at,
                struct extent extents[static EXTENTS])
{
	struct extent *known = &extents[run->number % EXTENTS];
	const char *start = at;

	if (known->run == run && at >= known->start && at <= known->end)
		return known->end;
	for (struct letter letter; sign_reads(run, (letter = subject_read(subject, at)).symbol);)
		at += letter.width;
	*known = (struct extent){ run, start, at };
	return at;
}

#endif

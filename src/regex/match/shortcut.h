/*
 * shortcut.h: ways across many steps of an automaton at once, planned from the input that guided
 * its building.
 *
 * A state *skips* its self-loop, such as [^"]*, which in TDFA(1) carries no operations. Then it
 * tries its *stride*: the steps that nearly always come next, all checked by one comparison. For
 *
 *	^(\S+) - - \[(\d\d)/(\w{3})/(\d{4}):([^\]]+)\]
 *
 * a line is a skip, a stride over ` - - [17/May/2015:1` and another skip.
 */
#ifndef REGEX_MATCH_SHORTCUT_H
#define REGEX_MATCH_SHORTCUT_H

#include "regex/automata/dfa.h"
#include "regex/match/sieve.h"
#include "regex/match/subject.h"

enum { STRIDE = 32, STRIDE_RANGES = 3, STRIDE_MOVES = 16 };

/*
 * A skip also passes a *detour*: a byte that leaves the loop, where the next byte shows that it
 * need not have. In (.*) \( that is each space with no parenthesis after it.
 */
struct skip {
	struct sieve loop;
	struct sieve undoes_detour;
	uint8_t detour;
	bool has_detour;
};

/* to := from + offset. CELL_HERE holds the position where the stride starts. */
struct move {
	uint16_t to, from;
	uint32_t offset;
};

/* Step i is taken if its byte is in one of the ranges that bias[.][i] and bound[.][i] give: see
 * vec_in_range. */
struct stride {
	uint8_t bias[STRIDE_RANGES][STRIDE], bound[STRIDE_RANGES][STRIDE];
	struct move moves[STRIDE_MOVES];
	uint64_t steps; /* a bit for each */
	uint32_t length, move_count, target;
};

struct shortcut_planner {
	const struct dfa *dfa;
	const struct subject *subject;
	bool stops_idle, mostly_wide;

	/* The rest is filled in by shortcuts_prepare. */
	bool *skips;       /* by state */
	bool *is_wide;     /* by symbol: it has a character that is not ASCII */
	size_t *surprises; /* by state */
	uint32_t *seen, *queue, searches;
};

/* Decides which states skip. False if memory is short. */
bool shortcuts_prepare(struct shortcut_planner *, struct arena *);

void shortcuts_plan_skip(struct shortcut_planner *, uint32_t state, struct skip *);

/* False if the state has none that would pay. */
bool shortcuts_plan_stride(const struct shortcut_planner *, uint32_t state, struct stride *);

#endif

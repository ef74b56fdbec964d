/*
 * accelerate.h: ways across many steps of an automaton at once, planned from its profile.
 *
 * An *accelerated state* skips its self-loop, such as [^"]*, by vector: in TDFA(1) that carries no
 * operations. A *trace* is the steps that nearly always follow a state, all checked by one
 * comparison. For
 *
 *	^(\S+) - - \[(\d\d)/(\w{3})/(\d{4}):([^\]]+)\]
 *
 * a line is a skip, a trace over ` - - [17/May/2015:1` and another skip.
 */
#ifndef REGEX_EXEC_TDFA_ACCELERATE_H
#define REGEX_EXEC_TDFA_ACCELERATE_H

#include "regex/automata/dfa/dfa.h"
#include "regex/automata/dfa/profile.h"
#include "regex/exec/subject.h"
#include "regex/simd/shufti.h"

enum { TRACE_WIDTH = 32, TRACE_RANGES = 3, TRACE_MOVES = 16 };

/*
 * A skip passes the bytes of `loop`. It may also pass a *pair*: a byte that leaves the loop, if the
 * next byte leads where it would have led from the loop. In (.*) \( that is a space and anything
 * but a parenthesis.
 */
struct accelerated_state {
	struct shufti loop;
	struct shufti pair_second;
	uint8_t pair_first;
	bool has_pair;
};

/* to := from + offset. REG_HERE holds the position where the trace starts. */
struct trace_move {
	uint16_t to, from;
	uint32_t offset;
};

/*
 * Step i is taken if its byte is in one of the ranges k, which bias[k][i] and bound[k][i] give: see
 * vec_in_range.
 */
struct trace {
	uint8_t bias[TRACE_RANGES][TRACE_WIDTH], bound[TRACE_RANGES][TRACE_WIDTH];
	struct trace_move moves[TRACE_MOVES];
	uint64_t steps; /* a bit for each step */
	uint32_t length, move_count, target;
};

struct accelerator {
	const struct dfa *dfa;
	const struct dfa_profile *profile;
	const struct subject *subject;
	bool stops_idle, mostly_wide;

	/* The rest is filled in by accelerator_prepare. */
	bool *is_accelerated;        /* by state */
	bool *is_wide;               /* by symbol: it has a character that is not ASCII */
	struct state_counts *counts; /* by state */
	size_t *mispredictions;      /* by state */
	uint32_t *seen, *queue, searches;
};

/* Decides which states are accelerated. False if memory is short. */
bool accelerator_prepare(struct accelerator *, struct arena *);

void accelerator_plan_state(struct accelerator *, uint32_t state, struct accelerated_state *);

/* Plans the trace from a state. False if it has none that would pay. */
bool accelerator_plan_trace(const struct accelerator *, uint32_t state, struct trace *);

#endif

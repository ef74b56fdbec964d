#include "regex/exec/tdfa/accelerate.h"

#include <string.h>

#include "base/vector.h"

enum {
	LEAST_PERCENT = 85,      /* this share of the runs that start a trace must finish it */
	SHORTEST_TRACE = 4,      /* steps; after a skip, a trace of any length saves a look-up */
	MISPREDICTION_STEPS = 5, /* what a mispredicted branch costs */
	STEADY_AFTER = 32,  /* a loop must have run so often before its length counts as steady */
	MOST_SEARCHES = 64, /* the most times that may_be_live searches the automaton */
};

static const struct dfa_state *
state_of(const struct accelerator *self, uint32_t number)
{
	return &self->dfa->states.at[number];
}

/* NULL if the byte is not one that the table reads as it is. */
static const struct dfa_arc *
arc_of_byte(const struct accelerator *self, const struct dfa_state *state, unsigned byte)
{
	uint32_t symbol = self->subject->symbol_of[byte];

	return symbol < self->subject->alphabet->count && symbol != SYMBOL_EDGE
	           ? dfa_arc(state, symbol)
	           : NULL;
}

static bool
stays(const struct dfa_arc *arc, uint32_t number)
{
	return arc != NULL && arc->target == number && arc->count == 0;
}

static bool
reads(const struct dfa_state *state)
{
	return state->arc_count > 0 && (state->role == DFA_READS || state->role == DFA_IDLES);
}

static bool
stays_on_wide(const struct accelerator *self, uint32_t number)
{
	for (uint32_t symbol = 0; symbol < self->subject->alphabet->count; symbol++)
		if (self->is_wide[symbol] &&
		    !stays(dfa_arc(state_of(self, number), symbol), number))
			return false;
	return true;
}

/* How the profiled input went on from a state. */
struct state_counts {
	size_t stayed, left;
	const struct dfa_arc *loop, *exit; /* the usual exit */
	size_t by_exit;
};

static struct state_counts
count_state(const struct accelerator *self, uint32_t number)
{
	const struct dfa_state *state = state_of(self, number);
	uint32_t symbols = self->subject->alphabet->count;
	struct state_counts counts = { 0 };
	size_t most = 0;

	for (uint32_t symbol = 0; symbol < symbols; symbol++) {
		bool stayed = stays(dfa_arc(state, symbol), number);

		*(stayed ? &counts.stayed : &counts.left) +=
		    profile_taken(self->profile, number, symbol);
		if (stayed) {
			counts.loop = dfa_arc(state, symbol);
		} else if (profile_taken(self->profile, number, symbol) > most) {
			most = profile_taken(self->profile, number, symbol);
			counts.exit = dfa_arc(state, symbol);
		}
	}
	for (uint32_t symbol = 0; symbol < symbols; symbol++)
		if (dfa_arc(state, symbol) == counts.exit)
			counts.by_exit += profile_taken(self->profile, number, symbol);
	return counts;
}

/* Adds to each successor of a state the arrivals from it that a branch predictor would miss. */
static void
count_mispredictions(struct accelerator *self, uint32_t number)
{
	const struct dfa_state *state = state_of(self, number);
	struct state_counts counts = self->counts[number];

	for (uint32_t symbol = 0; symbol < self->subject->alphabet->count; symbol++) {
		const struct dfa_arc *arc = dfa_arc(state, symbol);

		if (profile_taken(self->profile, number, symbol) > 0 && !stays(arc, number))
			self->mispredictions[arc->target] +=
			    arc != counts.exit ? profile_taken(self->profile, number, symbol)
			                       : profile_taken(self->profile, number, symbol) *
			                             (counts.left - counts.by_exit) / counts.left;
	}
}

/*
 * A skip costs three plain steps, and spares the mispredicted branch at a loop's end, so it pays
 * even for short loops. It does not where the branch into the state is itself mispredicted, as
 * between the words that \w{30} reads. A state that the profile lacks is accelerated if its loop
 * takes most printable bytes.
 */
static bool
is_worth_accelerating(const struct accelerator *self, uint32_t number)
{
	const struct dfa_state *state = state_of(self, number);
	size_t breadth = 0;

	if (!reads(state) || (self->mostly_wide && !stays_on_wide(self, number)))
		return false;

	struct state_counts counts = self->counts[number];

	if (counts.stayed + counts.left > 0)
		return counts.stayed >
		       counts.left / 4 + MISPREDICTION_STEPS * self->mispredictions[number];
	for (unsigned byte = ' '; byte < 0x7F; byte++)
		breadth += stays(arc_of_byte(self, state, byte), number);
	return breadth > 80;
}

bool
accelerator_prepare(struct accelerator *self, struct arena *arena)
{
	const struct alphabet *alphabet = self->subject->alphabet;
	size_t states = self->dfa->states.count;

	self->is_accelerated = arena_alloc(arena, states, sizeof *self->is_accelerated);
	self->is_wide = arena_alloc(arena, alphabet->count, sizeof *self->is_wide);
	self->seen = arena_alloc(arena, states, sizeof *self->seen);
	self->queue = arena_alloc(arena, states, sizeof *self->queue);
	self->mispredictions = arena_alloc(arena, states, sizeof *self->mispredictions);
	self->counts = arena_alloc(arena, states, sizeof *self->counts);
	if (!self->counts || !self->mispredictions || !self->is_accelerated || !self->is_wide ||
	    !self->seen || !self->queue)
		return false;

	self->is_wide[alphabet->near[0x80]] = true;
	for (size_t run = 0; run < alphabet->runs; run++)
		if (alphabet->starts[run] >= 0x80 &&
		    (!self->subject->bytes || alphabet->starts[run] <= 0xFF))
			self->is_wide[alphabet->of_run[run]] = true;
	for (uint32_t number = DFA_READS; number < states; number++)
		if (reads(state_of(self, number))) {
			self->counts[number] = count_state(self, number);
			count_mispredictions(self, number);
		}
	for (uint32_t number = 0; number < states; number++)
		self->is_accelerated[number] = is_worth_accelerating(self, number);
	return true;
}

/* Accelerated states */

/* Whether a run from the state may read the register before it writes it. */
static bool
may_be_live(struct accelerator *self, uint32_t start, uint32_t number)
{
	size_t count = 0;

	if (self->searches == MOST_SEARCHES)
		return true;
	self->seen[self->queue[count++] = start] = ++self->searches;
	while (count > 0) {
		const struct dfa_state *state = state_of(self, self->queue[--count]);

		if (state->role == DFA_MATCHED && dfa_is_final_register(self->dfa, number))
			return true;
		for (uint32_t way = 0; way < state->arc_count; way++) {
			const struct dfa_arc *arc = &state->arcs[way];
			bool written = false;

			for (uint32_t i = 0; i < arc->count; i++) {
				if (arc->ops[i].from == number)
					return true;
				written |= arc->ops[i].to == number;
			}
			if (!written && self->seen[arc->target] != self->searches)
				self->seen[self->queue[count++] = arc->target] = self->searches;
		}
	}
	return false;
}

/* The only ASCII byte that takes the arc, or -1. */
static int
sole_byte(const struct accelerator *self, const struct dfa_state *state, const struct dfa_arc *arc)
{
	int sole = -1;

	for (unsigned byte = 0; byte < 0x80; byte++) {
		if (arc_of_byte(self, state, byte) != arc)
			continue;
		if (sole >= 0)
			return -1;
		sole = (int)byte;
	}
	return sole;
}

/*
 * The first byte of a pair is the usual exit. A symbol can be the second if the state and the
 * exit's target do the same on it. The exit's operations are then skipped, so they must be dead.
 */
static void
plan_pair(struct accelerator *self, uint32_t number, struct accelerated_state *accel)
{
	const struct dfa_state *state = state_of(self, number);
	const struct dfa_arc *exit = self->counts[number].exit;
	int pair_first = exit != NULL ? sole_byte(self, state, exit) : -1;

	if (pair_first < 0 || !reads(state_of(self, exit->target)))
		return;

	const struct dfa_state *aside = state_of(self, exit->target);
	size_t undone = 0, kept = 0;
	bool wide_undoes = true;

	for (uint32_t symbol = 0; symbol < self->subject->alphabet->count; symbol++) {
		bool undoes = dfa_same_arc(dfa_arc(state, symbol), dfa_arc(aside, symbol));

		*(undoes ? &undone : &kept) += profile_taken(self->profile, exit->target, symbol);
		wide_undoes &= undoes || !self->is_wide[symbol];
	}
	if (8 * undone <= kept)
		return;
	for (uint32_t i = 0; i < exit->count; i++)
		if (may_be_live(self, number, exit->ops[i].to))
			return;

	accel->has_pair = true;
	accel->pair_first = (uint8_t)pair_first;
	accel->pair_second = shufti_of_wide(wide_undoes);
	for (unsigned byte = 0; byte < 0x80; byte++)
		if (arc_of_byte(self, state, byte) != NULL &&
		    dfa_same_arc(arc_of_byte(self, state, byte), arc_of_byte(self, aside, byte)))
			shufti_add(&accel->pair_second, byte);
}

void
accelerator_plan_state(struct accelerator *self, uint32_t number, struct accelerated_state *accel)
{
	*accel = (struct accelerated_state){ .loop = shufti_of_wide(stays_on_wide(self, number)) };
	for (unsigned byte = 0; byte < 0x80; byte++)
		if (stays(arc_of_byte(self, state_of(self, number), byte), number))
			shufti_add(&accel->loop, byte);
	plan_pair(self, number, accel);
}

/* Traces */

/*
 * Gives the trace's next step the arc's ranges of bytes, preferring those with the most printable
 * bytes. False if the arc has no ASCII byte.
 */
static bool
add_ranges(const struct accelerator *self, const struct dfa_state *state, const struct dfa_arc *arc,
           struct trace *trace)
{
	unsigned worth[TRACE_RANGES] = { 0 };

	for (unsigned first = 0, end; first < 0x80; first = end + 1) {
		size_t least = 0;

		for (end = first; end < 0x80 && arc_of_byte(self, state, end) == arc; end++)
			continue;
		if (end == first)
			continue;
		for (size_t i = 1; i < TRACE_RANGES; i++)
			if (worth[i] < worth[least])
				least = i;

		unsigned printable = end > ' ' ? end - MAX(first, ' ') : 0;
		bool is_first = worth[0] == 0; /* it fills every slot, in case no other comes */

		if (printable + 1 <= worth[least])
			continue;
		worth[least] = printable + 1;
		for (size_t i = least; i < (is_first ? TRACE_RANGES : least + 1); i++) {
			trace->bias[i][trace->length] = vec_range_byte(first);
			trace->bound[i][trace->length] = vec_range_byte(end - first);
		}
	}
	return worth[0] > 0;
}

/* Moves run in turn, so none may read what another of its arc writes. */
static bool
add_moves(const struct dfa_arc *arc, struct trace *trace)
{
	if (trace->move_count + arc->count > TRACE_MOVES)
		return false;
	for (uint32_t i = 0; i < arc->count; i++) {
		const struct register_op *op = &arc->ops[i];

		for (uint32_t k = 0; k < i; k++)
			if (arc->ops[k].to == op->from)
				return false;
		if (op->kind == OP_APPEND || op->from == REG_NEXT)
			return false;
		trace->moves[trace->move_count + i] =
		    (struct trace_move){ (uint16_t)op->to, (uint16_t)op->from,
			                 op->from == REG_HERE ? trace->length : op->arg };
	}
	trace->move_count += arc->count;
	return true;
}

static bool
add_step(const struct accelerator *self, const struct dfa_arc *arc, struct trace *trace)
{
	const struct dfa_state *next = state_of(self, arc->target);

	if (trace->length == TRACE_WIDTH || !reads(next) ||
	    (next->role == DFA_IDLES && self->stops_idle) ||
	    !add_ranges(self, state_of(self, trace->target), arc, trace) || !add_moves(arc, trace))
		return false;
	trace->steps |= (uint64_t)1 << trace->length++;
	trace->target = arc->target;
	return true;
}

/*
 * Adds the steps of a loop that always had the same length, as the \d+ of a status does. The
 * profile gives only the mean length, but that is seldom a whole number by chance.
 */
static bool
add_steady_loop(const struct accelerator *self, struct state_counts counts, struct trace *trace)
{
	if (counts.left < STEADY_AFTER || counts.stayed % counts.left != 0 ||
	    trace->length + counts.stayed / counts.left >= TRACE_WIDTH)
		return false;
	for (size_t round = 0; round < counts.stayed / counts.left; round++)
		if (!add_step(self, counts.loop, trace))
			return false;
	return true;
}

bool
accelerator_plan_trace(const struct accelerator *self, uint32_t start, struct trace *trace)
{
	size_t percent = 100;

	*trace = (struct trace){ .target = start };
	while (reads(state_of(self, trace->target))) {
		struct state_counts counts = self->counts[trace->target];
		bool is_accelerated = self->is_accelerated[trace->target];

		if (counts.exit == NULL)
			break;
		percent =
		    percent * counts.by_exit / (counts.left + (is_accelerated ? 0 : counts.stayed));
		if (percent < LEAST_PERCENT ||
		    (is_accelerated && trace->length > 0 &&
		     !add_steady_loop(self, counts, trace)) ||
		    !add_step(self, counts.exit, trace))
			break;
	}
	for (size_t i = 0; i < TRACE_RANGES; i++)
		memset(trace->bound[i] + trace->length, vec_range_byte(0),
		       TRACE_WIDTH - trace->length);
	return !self->mostly_wide &&
	       trace->length >= (self->is_accelerated[start] ? 1 : SHORTEST_TRACE);
}

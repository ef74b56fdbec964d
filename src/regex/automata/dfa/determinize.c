/*
 * determinize.c: the subset construction with registers, in three kinds.
 *
 * A state is a kernel and a matrix with a row for each configuration and a cell in it for each tag,
 * which tells the register that holds the value. A step gives the next matrix as *values*: an old
 * register, the position, unset, or a longer history. The kinds differ in how values get into
 * registers. Configurations mostly have the same row, so each distinct row is kept only once.
 *
 * TDFA(1) (Borsotti and Trafimovich 2022, section 2). A new state inherits the old registers and
 *   takes a fresh one for each new value. Two states are the same if their kernels are, and some
 *   bijection takes the registers of one to the other's; the arc then gets the copies that apply
 *   it. Numbering each tag's values in order of appearance makes that a lookup in a hash table.
 *
 * TDFA(0) (Laurikari 2000). No lookahead: on entering a state, every tag that its closure could set
 *   is stored, in an extra row, before the next symbol shows which of them are needed. (The
 *   paper has no histories. They grow as in TDFA(1).)
 *
 * staDFA (Chowdhury 2018, section 4). Configuration i always keeps tag t in the memory cell (i, t),
 *   so a state is just its kernel. The result is not run: exec/stadfa/build.c makes the staDFA of
 *   it, by moving each arc's operations into a state.
 */
#include "regex/automata/dfa/determinize.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "regex/automata/dfa/subset.h"

enum {
	MOST_BYTES = 8 << 20,
	TABLE_BYTES_PER_SYMBOL = 20, /* what an explored state will take in a table and a profile */
	MOST_WORK = 20000000,
	STATES_PER_BUDGET = 128, /* a raised budget grows by one for each so many TNFA states */
	MOST_BUDGETS = 16,
	ARC_WORK = 64, /* the work of making an arc, apart from its configurations and cells */
};

/* Writes the match's registers. These operations come first on their arc. */
static bool
emit_accept(struct determinizer *self, const struct closure_path *accept)
{
	struct register_op pattern = { .to = REG_PATTERN,
		                       .kind = OP_NUMBER,
		                       .arg = self->dfa.nfa->states.at[accept->state].arg };

	assert(self->ops.count == 0 && self->rows == 0);
	if (dfa_is_final_register(&self->dfa, REG_PATTERN) && !ARRAY_PUSH(&self->ops, pattern))
		return false;

	const uint32_t *row = subset_follow_path(self, accept);

	for (uint32_t tag = 0; row != NULL && tag < self->width; tag++)
		if (!subset_emit(self, self->first_register + tag, row[tag]))
			return false;
	return row != NULL;
}

static bool
take_step(struct determinizer *self, const struct closure_step *step, uint32_t *target)
{
	if (step->outcome == STEP_ASKS) {
		struct dfa_state asks = { .role = DFA_ASKS, .question = step->question };

		return subset_carry_all_rows(self) &&
		       subset_enter_state(self, &self->kernel, NO_ANSWER, asks, target);
	}
	if (step->accept != NULL && !emit_accept(self, step->accept))
		return false;
	if (step->outcome != STEP_MOVES) {
		*target = step->outcome == STEP_MATCHES ? DFA_MATCHED : DFA_FAILED;
		return true;
	}
	for (const struct closure_path *path = step->moves; path < step->moves + step->next.count;
	     path++)
		if (path->sequence == 0
		        ? !subset_carry_row(self, path->origin)
		        : subset_follow_path(self, path) == NULL || !subset_finish_row(self))
			return false;
	return subset_enter_reading_state(self, &step->next, REG_NEXT, target);
}

static void
start_arc(struct determinizer *self)
{
	self->ops.count = self->row_of.count = self->rows = 0;
	memset(self->carried.at, 0xFF, self->matrix.rows * sizeof(uint32_t));
	self->work += ARC_WORK + self->kernel.count;
}

static bool
finish_arc(struct determinizer *self, struct dfa_state *state, uint32_t symbol, uint32_t target)
{
	struct dfa_arc arc = { target, (uint32_t)self->ops.count, self->ops.at };

	self->work += 2 * arc.count + state->arc_count / 2;
	return dfa_add_arc(&self->dfa, state, arc, &state->arc_of[symbol]);
}

/* These three make the arc on a symbol, in a state that has those on all lower symbols. */

static bool
add_entry_arc(struct determinizer *self, struct dfa_state *state, uint32_t symbol)
{
	struct kernel start = kernel_at_start(self->dfa.nfa, symbol);
	uint32_t first = kernel_first_alike_behind(self->dfa.nfa, &start), target;

	if (first != symbol) {
		state->arc_of[symbol] = state->arc_of[first];
		return true;
	}
	start_arc(self);
	return subset_start_row(self, NULL) != NULL && subset_finish_row(self) &&
	       subset_enter_reading_state(self, &start, REG_HERE, &target) &&
	       finish_arc(self, state, symbol, target);
}

static bool
add_answer_arc(struct determinizer *self, struct dfa_state *state, uint32_t symbol)
{
	uint32_t target;

	if (symbol > 1) {
		state->arc_of[symbol] = state->arc_of[0];
		return true;
	}
	start_arc(self);
	return subset_carry_all_rows(self) &&
	       subset_enter_state(self, &self->kernel, 2 * state->question + symbol,
	                          (struct dfa_state){ .role = DFA_READS }, &target) &&
	       finish_arc(self, state, symbol, target);
}

/* This one also gives the arc to the higher symbols that the state treats alike. */
static bool
add_reading_arc(struct determinizer *self, struct dfa_state *state, uint32_t symbol)
{
	uint32_t target, count;

	if (symbol == 0 || !closure_serves(self->closure, symbol))
		closure_take(self->closure, &self->kernel, symbol);

	struct closure_step step = closure_step(self->closure, symbol);
	const uint32_t *alike = closure_alike(self->closure, &step, symbol, &count);

	start_arc(self);
	self->work += closure_size(self->closure) * 2 + count;
	if (!take_step(self, &step, &target) || !finish_arc(self, state, symbol, target))
		return false;
	while (count > 0)
		state->arc_of[alike[--count]] = state->arc_of[symbol];
	return true;
}

static bool
is_within_budget(const struct determinizer *self)
{
	size_t tables = self->explored * self->dfa.nfa->alphabet->count * TABLE_BYTES_PER_SYMBOL;

	return self->work <= self->most_work && self->dfa.registers <= DFA_MOST_REGISTERS &&
	       self->dfa.arena.size + intern_memory(&self->keys) + tables <= self->most_bytes;
}

static enum rx_status
add_arcs(struct determinizer *self, struct dfa_state *state)
{
	uint32_t symbols = self->dfa.nfa->alphabet->count;

	state->arcs = self->arcs;
	state->arc_of = arena_alloc(&self->dfa.arena, symbols, sizeof *state->arc_of);
	if (state->arc_of == NULL || !ARRAY_RESERVE(&self->carried, self->matrix.rows))
		return RX_NO_MEMORY;
	memset(state->arc_of, 0xFF, symbols * sizeof *state->arc_of);
	for (uint32_t symbol = 0; symbol < symbols; symbol++) {
		if (state->arc_of[symbol] != NOT_YET)
			continue;
		if (!(state->role == DFA_ENTRY  ? add_entry_arc(self, state, symbol)
		      : state->role == DFA_ASKS ? add_answer_arc(self, state, symbol)
		                                : add_reading_arc(self, state, symbol)))
			return RX_NO_MEMORY;
		if (!is_within_budget(self))
			return RX_REFUSED;
	}
	state->arcs =
	    arena_copy(&self->dfa.arena, self->arcs, state->arc_count * sizeof *self->arcs);
	return state->arcs != NULL ? RX_OK : RX_NO_MEMORY;
}

enum rx_status
determinizer_explore(struct determinizer *self, uint32_t number)
{
	struct dfa_state state = self->dfa.states.at[number];

	if (state.arc_count > 0 || (number > DFA_ENTRY && number < DFA_READS))
		return RX_OK;
	if (!is_within_budget(self))
		return RX_REFUSED;
	if (number != DFA_ENTRY) {
		self->kernel = kernel_unpack(self->keys.keys.at[number - DFA_READS].bytes);
		self->matrix = self->matrices.at[number - DFA_READS];
	}

	enum rx_status status = add_arcs(self, &state);

	if (status == RX_OK) {
		self->dfa.states.at[number] = state;
		self->explored++;
	}
	return status;
}

bool
determinizer_snapshot(const struct determinizer *self, const struct dfa_profile *profile,
                      struct dfa *copy, struct dfa_profile *profile_copy)
{
	uint32_t *number = calloc(self->dfa.states.count, sizeof *number);
	uint32_t count = 0;

	*copy = (struct dfa){ 0 };
	*profile_copy = (struct dfa_profile){ 0 };
	if (number == NULL)
		return false;
	for (size_t i = 0; i < self->dfa.states.count; i++)
		number[i] = i < DFA_READS || self->dfa.states.at[i].arc_count > 0 ? count++
		                                                                  : DFA_UNEXPLORED;

	bool copied = dfa_quotient(copy, &self->dfa, number, count) &&
	              profile_quotient(profile_copy, profile, number);

	free(number);
	return copied;
}

struct determinizer *
determinizer_new(const struct tnfa *nfa, enum rx_engine kind)
{
	struct determinizer *self = calloc(1, sizeof *self);

	assert(kind == RX_TDFA || kind == RX_TDFA0 || kind == RX_STADFA);
	if (self == NULL)
		return NULL;
	self->dfa = (struct dfa){ .nfa = nfa,
		                  .kind = kind,
		                  .registers = nfa->tags->end,
		                  .mark_lists = &self->mark_lists };
	self->most_work = MOST_WORK;
	self->most_bytes = MOST_BYTES;
	self->first_register = tags_first_register(nfa->tags);
	self->width = nfa->tags->end - self->first_register;
	self->closure = closure_new(nfa);
	self->next_closure = kind == RX_TDFA0 ? closure_new(nfa) : NULL;
	self->arcs = arena_alloc(&self->dfa.arena, nfa->alphabet->count, sizeof *self->arcs);
	self->pools = arena_alloc(&self->dfa.arena, self->width, POOL_SIZE * sizeof(uint32_t));

	bool ready = self->closure != NULL && self->pools != NULL && self->arcs != NULL &&
	             (kind != RX_TDFA0 || self->next_closure != NULL) &&
	             ARRAY_RESERVE(&self->ops, 1);

	for (enum dfa_role role = DFA_ENTRY; role < DFA_READS && ready; role++)
		ready = ARRAY_PUSH(&self->dfa.states, (struct dfa_state){ .role = role });
	if (ready)
		return self;
	determinizer_free(self);
	return NULL;
}

void
determinizer_free(struct determinizer *self)
{
	if (self == NULL)
		return;
	dfa_free(&self->dfa);
	closure_free(self->closure);
	closure_free(self->next_closure);
	intern_free(&self->keys);
	intern_free(&self->mark_lists);
	intern_free(&self->appends);
	free(self->matrices.at);
	free(self->key.at);
	free(self->marks.at);
	free(self->values.at);
	free(self->row_of.at);
	free(self->carried.at);
	free(self->ops.at);
	free(self);
}

void
determinizer_raise_budget(struct determinizer *self)
{
	size_t factor = MIN(2 + self->dfa.nfa->states.count / STATES_PER_BUDGET, MOST_BUDGETS);

	self->most_work = factor * MOST_WORK;
	self->most_bytes = factor * MOST_BYTES;
}

struct dfa *
determinizer_dfa(struct determinizer *self)
{
	return &self->dfa;
}

size_t
determinizer_work(const struct determinizer *self)
{
	return self->work;
}

size_t
determinizer_explored(const struct determinizer *self)
{
	return self->explored;
}

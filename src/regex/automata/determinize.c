/*
 * determinize.c: the subset construction with registers, in three kinds.
 *
 * A state is a kernel and a matrix with a row for each configuration and a column for each tag,
 * which tells the register that holds the value. A step gives the next matrix as *values*: an old
 * register, the position, unset, or a longer history. The kinds differ in how values get into
 * registers.
 *
 * TDFA(1) (Borsotti and Trafimovich 2022, section 2). A new state inherits the old registers and
 *   takes a fresh one for each new value. Two states are the same if their kernels are, and some
 *   bijection takes the registers of one to the other's; the arc then gets the copies that apply
 *   it. Numbering each column's values in order of appearance makes that a lookup in a hash table.
 *
 * TDFA(0) (Laurikari 2000). No lookahead: on entering a state, every tag that its closure could set
 *   is stored, in an extra row, before the next symbol shows which of them are needed. (The
 *   paper has no histories. They grow as in TDFA(1).)
 *
 * staDFA (Chowdhury 2018, section 4). Configuration i always keeps tag t in the memory cell (i, t),
 *   so a state is just its kernel. The result is not run: exec/stadfa/build.c makes the staDFA of
 *   it, by moving each arc's operations into a state.
 */
#include "regex/automata/determinize.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "regex/automata/closure.h"

enum { MOST_BYTES = 8 << 20, MOST_WORK = 20000000 };

/*
 * The value of a negative tag. It gets a register like any other value, whereas a tag that the path
 * has not come to stays in REG_UNSET: see add_unset in tnfa.c.
 */
static const struct register_op unset_value = { .kind = OP_NUMBER };

typedef ARRAY(struct register_op) op_array;

struct determinizer {
	struct dfa dfa;
	size_t work;
	uint32_t first_register, columns;
	struct closure *closure;
	struct closure *next_closure; /* TDFA(0): of the state that is being entered */
	struct intern_table keys;     /* key i is that of state DFA_READS + i */
	struct intern_table mark_lists;
	ARRAY(const uint32_t *) matrices; /* by key */

	/* The arc in the making. A value is an operation whose `to` is not yet known. */
	word_array key, marks;
	op_array values, distinct, ops;
};

static uint32_t
rows_of(const struct determinizer *self, const struct kernel *kernel)
{
	return kernel->count + (self->dfa.kind == RX_TDFA0);
}

static bool
is_in_register(struct register_op value)
{
	return value.kind == OP_COPY && value.from != REG_HERE && value.from != REG_NEXT;
}

static bool
emit(struct determinizer *self, uint32_t to, struct register_op value)
{
	value.to = to;
	return (value.kind == OP_COPY && value.from == to) || ARRAY_PUSH(&self->ops, value);
}

/* Appends rows of values that are in these registers already; or, given NULL, are unset. */
static bool
keep_values(struct determinizer *self, const uint32_t *registers, size_t rows)
{
	size_t count = rows * self->columns;

	if (!ARRAY_RESERVE(&self->values, self->values.count + count))
		return false;
	for (size_t i = 0; i < count; i++)
		self->values.at[self->values.count++] =
		    (struct register_op){ .from = registers != NULL ? registers[i] : REG_UNSET };
	self->work += count + rows;
	return true;
}

/* Appends the row of values at the end of a path. */
static bool
follow_path(struct determinizer *self, const uint32_t *matrix, uint32_t configs,
            const struct closure_path *path)
{
	uint32_t count;
	const uint32_t *sequence = closure_tags(self->closure, path, &count);
	const uint32_t *stored = matrix + (size_t)configs * self->columns;

	if (!keep_values(self, matrix + (size_t)path->origin * self->columns, 1))
		return false;

	struct register_op *row = self->values.at + self->values.count - self->columns;

	self->marks.count = 0;
	for (uint32_t i = 0; i < count; i++) {
		const struct nfa_state *state = &self->dfa.nfa->states.at[sequence[i]];
		uint32_t column = state->arg - self->first_register;

		if (state->kind == NFA_TAG)
			row[column] = (struct register_op){ .from = self->dfa.kind == RX_TDFA0
				                                        ? stored[column]
				                                        : REG_HERE };
		else if (state->kind == NFA_UNSET)
			while (column < state->end - self->first_register)
				row[column++] = unset_value;
		else if (!ARRAY_PUSH(&self->marks, state->arg))
			return false;
	}
	if (self->marks.count == 0)
		return true;
	assert(self->first_register == REG_HISTORY); /* so the history is column 0 */
	row->kind = OP_APPEND;
	return intern(&self->mark_lists, self->marks.at, self->marks.count * sizeof(uint32_t),
	              &row->arg);
}

/* Appends TDFA(0)'s extra row: the position, for each tag in the kernel's closure. */
static bool
store_ahead(struct determinizer *self, const struct kernel *kernel, uint32_t position)
{
	const struct tnfa *nfa = self->dfa.nfa;

	if (self->dfa.kind != RX_TDFA0)
		return true;
	if (!keep_values(self, NULL, 1))
		return false;

	struct register_op *row = self->values.at + self->values.count - self->columns;

	closure_take(self->next_closure, kernel, SYMBOL_UNKNOWN);
	for (uint32_t i = 0; i < nfa->states.count; i++)
		if (nfa->states.at[i].kind == NFA_TAG && closure_reached(self->next_closure, i))
			row[nfa->states.at[i].arg - self->first_register].from = position;
	self->work += nfa->states.count;
	return true;
}

/* Numbers the distinct values, column by column. The numbers join the key; 0 is no value. */
static bool
number_values(struct determinizer *self, uint32_t rows)
{
	size_t start = self->key.count;

	self->distinct.count = 0;
	self->key.count += self->values.count;
	if (!ARRAY_RESERVE(&self->key, self->key.count) ||
	    !ARRAY_RESERVE(&self->distinct, self->values.count))
		return false;
	for (uint32_t column = 0; column < self->columns; column++) {
		size_t first = self->distinct.count;

		for (size_t row = 0, cell = column; row < rows; row++, cell += self->columns) {
			const struct register_op *value = &self->values.at[cell];
			size_t number = first;

			self->key.at[start + cell] = 0;
			if (value->kind == OP_COPY && value->from == REG_UNSET)
				continue;
			while (number < self->distinct.count &&
			       memcmp(&self->distinct.at[number], value, sizeof *value) != 0)
				number++;
			if (number == self->distinct.count)
				self->distinct.at[self->distinct.count++] = *value;
			self->key.at[start + cell] = (uint32_t)number + 1;
			self->work += (number - first) / 4;
		}
	}
	return true;
}

/* Finds the state with the key at hand. If it is new, *matrix is for the caller to fill. */
static bool
find_state(struct determinizer *self, struct dfa_state model, uint32_t *state, uint32_t **matrix)
{
	uint32_t number;

	*matrix = NULL;
	if (!ARRAY_PUSH(&self->key, model.role == DFA_ASKS ? model.question + 1 : 0) ||
	    !intern(&self->keys, self->key.at, self->key.count * sizeof(uint32_t), &number))
		return false;
	*state = DFA_READS + number;
	if (number < self->matrices.count)
		return true;
	*matrix = arena_alloc(&self->dfa.arena, self->values.count, sizeof **matrix);
	return *matrix != NULL && ARRAY_PUSH(&self->matrices, *matrix) &&
	       ARRAY_PUSH(&self->dfa.states, model);
}

/*
 * A new state takes the values where they are. One that exists has its own registers for them, so
 * the arc copies them there: the paper's `map`.
 */
static bool
enter_tdfa_state(struct determinizer *self, struct dfa_state model, uint32_t rows, uint32_t *state)
{
	size_t start = self->key.count;
	uint32_t *fresh;

	assert(self->values.count == (size_t)rows * self->columns);
	if (!number_values(self, rows) || !find_state(self, model, state, &fresh))
		return false;

	const uint32_t *matrix = self->matrices.at[*state - DFA_READS];

	for (size_t cell = 0; cell < self->values.count; cell++) {
		if (self->key.at[start + cell] == 0)
			continue;

		struct register_op *value = &self->distinct.at[self->key.at[start + cell] - 1];

		if (value->to == 0) {
			value->to = fresh == NULL            ? matrix[cell]
			            : is_in_register(*value) ? value->from
			                                     : self->dfa.registers++;
			if (!emit(self, value->to, *value))
				return false;
		}
		if (fresh != NULL)
			fresh[cell] = value->to;
	}
	return true;
}

static bool
enter_stadfa_state(struct determinizer *self, struct dfa_state model, const struct kernel *kernel,
                   uint32_t *state)
{
	uint32_t memory = self->dfa.nfa->tags->end;
	bool searching = kernel->configs[kernel->count - 1].state == NFA_START;
	uint32_t cells = (kernel->count - searching) * self->columns; /* •*? has no tags to keep */
	uint32_t *fresh;

	assert(cells <= self->values.count);
	for (uint32_t cell = 0; cell < cells; cell++)
		if (!emit(self, memory + cell, self->values.at[cell]))
			return false;
	if (!find_state(self, model, state, &fresh))
		return false;
	for (uint32_t cell = 0; fresh != NULL && cell < cells; cell++)
		fresh[cell] = memory + cell;
	self->dfa.registers = MAX(self->dfa.registers, memory + cells);
	return true;
}

/* Completes the arc in the making: it leads to a state with this kernel and the values at hand. */
static bool
enter_state(struct determinizer *self, const struct kernel *kernel, uint32_t answer,
            struct dfa_state model, uint32_t *state)
{
	if (!kernel_pack(&self->key, self->dfa.nfa, kernel, answer))
		return false;
	if (self->dfa.kind == RX_STADFA)
		return enter_stadfa_state(self, model, kernel, state);
	return enter_tdfa_state(self, model, rows_of(self, kernel), state);
}

static bool
enter_reading_state(struct determinizer *self, const struct kernel *kernel, uint32_t position,
                    uint32_t *state)
{
	struct dfa_state model = { .role = kernel_is_idle(kernel) ? DFA_IDLES : DFA_READS };

	return store_ahead(self, kernel, position) &&
	       enter_state(self, kernel, NO_ANSWER, model, state);
}

/* Writes the match's registers. These operations come first on their arc. */
static bool
emit_accept(struct determinizer *self, const uint32_t *matrix, uint32_t configs,
            const struct closure_path *accept)
{
	const struct tnfa *nfa = self->dfa.nfa;
	struct register_op pattern = { .kind = OP_NUMBER,
		                       .arg = nfa->states.at[accept->state].arg };

	assert(self->ops.count == 0 && self->values.count == 0);
	if (dfa_is_final_register(&self->dfa, REG_PATTERN) && !emit(self, REG_PATTERN, pattern))
		return false;
	if (!follow_path(self, matrix, configs, accept))
		return false;
	for (uint32_t column = 0; column < self->columns; column++)
		if (!emit(self, self->first_register + column, self->values.at[column]))
			return false;
	self->values.count = 0;
	return true;
}

static bool
take_step(struct determinizer *self, const struct kernel *kernel, const uint32_t *matrix,
          const struct closure_step *step, uint32_t *target)
{
	if (step->outcome == STEP_ASKS) {
		struct dfa_state asks = { .role = DFA_ASKS, .question = step->question };

		return keep_values(self, matrix, rows_of(self, kernel)) &&
		       enter_state(self, kernel, NO_ANSWER, asks, target);
	}
	if (step->accept != NULL && !emit_accept(self, matrix, kernel->count, step->accept))
		return false;
	if (step->outcome != STEP_MOVES) {
		*target = step->outcome == STEP_MATCHES ? DFA_MATCHED : DFA_FAILED;
		return true;
	}
	for (uint32_t i = 0; i < step->next.count; i++)
		if (!follow_path(self, matrix, kernel->count, &step->moves[i]))
			return false;
	return enter_reading_state(self, &step->next, REG_NEXT, target);
}

/*
 * Makes the arc that leaves a state on a symbol. `*kind` is the ahead_kind of the symbol before it,
 * whose closure serves again if this one's is the same.
 */
static bool
make_arc(struct determinizer *self, uint32_t state, uint32_t symbol, uint32_t *kind,
         uint32_t *target)
{
	const struct tnfa *nfa = self->dfa.nfa;

	self->values.count = self->ops.count = 0;
	if (state == DFA_ENTRY) {
		struct kernel start = kernel_at_start(nfa, symbol);

		return keep_values(self, NULL, 1) &&
		       enter_reading_state(self, &start, REG_HERE, target);
	}

	struct kernel kernel = kernel_unpack(self->keys.keys.at[state - DFA_READS].bytes);
	const uint32_t *matrix = self->matrices.at[state - DFA_READS];

	if (self->dfa.states.at[state].role == DFA_ASKS) {
		uint32_t answer = 2 * self->dfa.states.at[state].question + (symbol == 1);

		return keep_values(self, matrix, rows_of(self, &kernel)) &&
		       enter_state(self, &kernel, answer, (struct dfa_state){ .role = DFA_READS },
		                   target);
	}
	if (*kind != nfa->ahead_kind[symbol]) {
		*kind = nfa->ahead_kind[symbol];
		closure_take(self->closure, &kernel, symbol);
	}

	struct closure_step step = closure_step(self->closure, symbol);

	self->work += kernel.count + 16;
	return take_step(self, &kernel, matrix, &step, target);
}

static bool
is_within_budget(const struct determinizer *self)
{
	return self->work <= MOST_WORK && self->dfa.registers <= DFA_MOST_REGISTERS &&
	       self->dfa.arena.size + intern_memory(&self->keys) <= MOST_BYTES;
}

enum rx_status
determinizer_explore(struct determinizer *self, uint32_t number)
{
	struct dfa_state state = self->dfa.states.at[number];
	uint32_t kind = SYMBOL_UNKNOWN;

	if (state.arc_count > 0 || (number > DFA_ENTRY && number < DFA_READS))
		return RX_OK;
	if (!is_within_budget(self))
		return RX_REFUSED;
	if (!dfa_make_room_for_arcs(&self->dfa, &state))
		return RX_NO_MEMORY;
	for (uint32_t symbol = 0; symbol < self->dfa.nfa->alphabet->count; symbol++) {
		uint32_t target;

		if (!make_arc(self, number, symbol, &kind, &target))
			return RX_NO_MEMORY;
		if (!is_within_budget(self))
			return RX_REFUSED;
		if (!dfa_add_arc(
		        &self->dfa, &state, symbol,
		        (struct dfa_arc){ target, (uint32_t)self->ops.count, self->ops.at }))
			return RX_NO_MEMORY;
		self->work += state.arc_count / 4;
	}
	self->dfa.states.at[number] = state;
	return RX_OK;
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
	self->first_register = tags_first_register(nfa->tags);
	self->columns = nfa->tags->end - self->first_register;
	self->closure = closure_new(nfa);
	self->next_closure = kind == RX_TDFA0 ? closure_new(nfa) : NULL;

	bool ready = self->closure != NULL && (kind != RX_TDFA0 || self->next_closure != NULL) &&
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
	free(self->matrices.at);
	free(self->key.at);
	free(self->marks.at);
	free(self->values.at);
	free(self->distinct.at);
	free(self->ops.at);
	free(self);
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

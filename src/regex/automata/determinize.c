/*
 * determinize.c: the subset construction with registers, in three kinds.
 *
 * A state is a kernel and a matrix with a row for each configuration and a column for each tag,
 * which tells the register that holds the value. A step gives the next matrix as *values*: an old
 * register, the position, unset, or a longer history. The kinds differ in how values get into
 * registers. Configurations mostly have the same row, so each distinct row is kept only once.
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

enum {
	MOST_BYTES = 8 << 20,
	TABLE_BYTES_PER_SYMBOL = 20, /* what an explored state will take in a table and a profile */
	MOST_WORK = 20000000,
	STATES_PER_BUDGET = 128, /* of the TNFA, if the budget is raised */
	MOST_BUDGETS = 16,
	ARC_WORK = 64, /* of making an arc, apart from its configurations and cells */
	CONFIG_WORK = 8,
	POOL_SIZE = 8,
	MANY_REGISTERS = 64, /* beyond those of the match */
};

/* A value is the number of the register that holds it, or one of these. */
enum {
	/*
	 * That of a negative tag. It gets a register like any other value, whereas a tag that the
	 * path has not come to stays in REG_UNSET: see add_unset in tnfa.c.
	 */
	VALUE_UNSET = REG_SPARE,
	VALUE_HISTORY = 1 << 30, /* plus the number of an OP_APPEND in `appends` */
};

#define NOT_YET UINT32_MAX

/* A state's registers. */
struct register_matrix {
	const uint32_t *row_of; /* by configuration, and for TDFA(0)'s extra row */
	const uint32_t *cells;
	uint32_t rows;
};

struct determinizer {
	struct dfa dfa;
	size_t work, explored, most_work, most_bytes;
	uint32_t first_register, columns;
	uint32_t *pools; /* the first POOL_SIZE registers that each column was given */
	struct closure *closure;
	struct closure *next_closure; /* TDFA(0): of the state that is being entered */
	struct intern_table keys;     /* key i is that of state DFA_READS + i */
	struct intern_table mark_lists, appends;
	ARRAY(struct register_matrix) matrices; /* by key */

	/* The state in the making. */
	struct kernel kernel;
	struct register_matrix matrix;
	struct dfa_arc *arcs;

	/* The arc in the making, and the matrix of values that it leads to. */
	word_array key, marks, row_of, values;
	uint32_t rows;
	word_array carried; /* by row of `matrix`: the row of values that equals it, or NOT_YET */
	ARRAY(struct register_op) ops;
};

/* Rows of values */

static bool
is_in_register(uint32_t value)
{
	return value > VALUE_UNSET && value < VALUE_HISTORY;
}

static bool
emit(struct determinizer *self, uint32_t to, uint32_t value)
{
	struct register_op op = { .from = value };

	if (value == to)
		return true;
	if (value == VALUE_UNSET)
		op = (struct register_op){ .kind = OP_NUMBER };
	else if (value >= VALUE_HISTORY)
		memcpy(&op, self->appends.keys.at[value - VALUE_HISTORY].bytes, sizeof op);
	op.to = to;
	return ARRAY_PUSH(&self->ops, op);
}

static const uint32_t *
registers_of(const struct determinizer *self, uint32_t config)
{
	return self->matrix.cells + (size_t)self->matrix.row_of[config] * self->columns;
}

/*
 * Starts a row of values that are in these registers already; or, given NULL, are unset. It lies
 * just after the distinct rows. NULL if memory is short.
 */
static uint32_t *
start_row(struct determinizer *self, const uint32_t *registers)
{
	size_t start = (size_t)self->rows * self->columns, size = self->columns * sizeof(uint32_t);

	if (!ARRAY_RESERVE(&self->values, start + self->columns))
		return NULL;
	return registers != NULL ? memcpy(self->values.at + start, registers, size)
	                         : memset(self->values.at + start, REG_UNSET, size);
}

/* Gives that row to the next configuration, and keeps it unless an earlier one equals it. */
static bool
finish_row(struct determinizer *self)
{
	const uint32_t *values = self->values.at,
	               *last = values + (size_t)self->rows * self->columns;
	uint32_t row = 0;

	while (row < self->rows && memcmp(values + (size_t)row * self->columns, last,
	                                  self->columns * sizeof *last) != 0)
		row++;
	self->rows += row == self->rows;
	self->work += row + self->columns / 8;
	return ARRAY_PUSH(&self->row_of, row);
}

/* Gives the next configuration the row of an old one. */
static bool
carry_row(struct determinizer *self, uint32_t config)
{
	uint32_t *carried = &self->carried.at[self->matrix.row_of[config]];

	if (*carried != NOT_YET)
		return ARRAY_PUSH(&self->row_of, *carried);
	if (start_row(self, registers_of(self, config)) == NULL || !finish_row(self))
		return false;
	*carried = self->row_of.at[self->row_of.count - 1];
	return true;
}

/* For an arc that reads nothing. */
static bool
carry_all_rows(struct determinizer *self)
{
	for (uint32_t i = 0; i < self->kernel.count + (self->dfa.kind == RX_TDFA0); i++)
		if (!carry_row(self, i))
			return false;
	return true;
}

/* Makes a history's value that of the marks at hand appended to it. */
static bool
append_marks(struct determinizer *self, uint32_t *history)
{
	struct register_op append = { .from = *history, .kind = OP_APPEND };

	if (!intern(&self->mark_lists, self->marks.at, self->marks.count * sizeof(uint32_t),
	            &append.arg) ||
	    !intern(&self->appends, &append, sizeof append, history))
		return false;
	*history += VALUE_HISTORY;
	return true;
}

/* Starts the row of values at the end of a path. NULL if memory is short. */
static uint32_t *
follow_path(struct determinizer *self, const struct closure_path *path)
{
	uint32_t count;
	const uint32_t *sequence = closure_tags(self->closure, path, &count);
	uint32_t *row = start_row(self, registers_of(self, path->origin));

	self->marks.count = 0;
	self->work += count;
	for (uint32_t i = 0; row != NULL && i < count; i++) {
		const struct nfa_state *state = &self->dfa.nfa->states.at[sequence[i]];
		uint32_t column = state->arg - self->first_register;

		if (state->kind == NFA_TAG)
			row[column] = self->dfa.kind == RX_TDFA0
			                  ? registers_of(self, self->kernel.count)[column]
			                  : REG_HERE;
		else if (state->kind == NFA_UNSET)
			while (column < state->end - self->first_register)
				row[column++] = VALUE_UNSET;
		else if (!ARRAY_PUSH(&self->marks, state->arg))
			return NULL;
	}
	if (self->marks.count == 0)
		return row;
	assert(self->first_register == REG_HISTORY); /* so the history is column 0 */
	return append_marks(self, row) ? row : NULL;
}

/* Adds TDFA(0)'s extra row: the position, for each tag in the kernel's closure. */
static bool
store_ahead(struct determinizer *self, const struct kernel *kernel, uint32_t position)
{
	const struct tnfa *nfa = self->dfa.nfa;

	if (self->dfa.kind != RX_TDFA0)
		return true;

	uint32_t *row = start_row(self, NULL);

	if (row == NULL)
		return false;
	closure_take(self->next_closure, kernel, SYMBOL_UNKNOWN);
	for (uint32_t i = 0; i < nfa->states.count; i++)
		if (nfa->states.at[i].kind == NFA_TAG && closure_reached(self->next_closure, i))
			row[nfa->states.at[i].arg - self->first_register] = position;
	self->work += nfa->states.count;
	return finish_row(self);
}

/* States */

/*
 * Adds the matrix's shape to the key: for each cell the first row, from 1, that has the same value
 * in its column, or 0 for no value; then each configuration's row.
 */
static bool
number_values(struct determinizer *self)
{
	size_t columns = self->columns, start = self->key.count, compared = 0;
	const uint32_t *values = self->values.at;

	self->key.count += self->rows * columns + self->row_of.count;
	if (!ARRAY_RESERVE(&self->key, self->key.count))
		return false;

	uint32_t *numbers = self->key.at + start;

	for (uint32_t row = 0, rows = self->rows; row < rows; row++) {
		for (size_t column = 0; column < columns; column++) {
			uint32_t value = values[row * columns + column], first = 0;

			while (value != REG_UNSET && values[first++ * columns + column] != value)
				continue;
			*numbers++ = first;
			compared += first;
		}
	}
	memcpy(numbers, self->row_of.at, self->row_of.count * sizeof *numbers);
	self->work += 2 * columns * self->rows + compared / 2;
	return true;
}

/* Finds the state with the key at hand. If it is new, it has no matrix yet. */
static bool
find_state(struct determinizer *self, struct dfa_state model, uint32_t *state, bool *is_new)
{
	uint32_t number;

	if (!ARRAY_PUSH(&self->key, model.role == DFA_ASKS ? model.question + 1 : 0) ||
	    !intern(&self->keys, self->key.at, self->key.count * sizeof(uint32_t), &number))
		return false;
	*state = DFA_READS + number;
	*is_new = number == self->matrices.count;
	return !*is_new || ARRAY_PUSH(&self->dfa.states, model);
}

/* Gives the new state the rows at hand, and returns their cells to be filled; or NULL. */
static uint32_t *
add_matrix(struct determinizer *self)
{
	struct arena *arena = &self->dfa.arena;
	uint32_t *cells = arena_alloc(arena, self->rows, self->columns * sizeof *cells);
	const uint32_t *row_of =
	    arena_copy(arena, self->row_of.at, self->row_of.count * sizeof *row_of);

	return cells != NULL && row_of != NULL &&
	               ARRAY_PUSH(&self->matrices,
	                          (struct register_matrix){ row_of, cells, self->rows })
	           ? cells
	           : NULL;
}

static bool
is_used_in_column(const struct determinizer *self, const uint32_t *cells, size_t column,
                  uint32_t number)
{
	for (size_t cell = column; cell < (size_t)self->rows * self->columns; cell += self->columns)
		if (cells[cell] == number || self->values.at[cell] == number)
			return true;
	return false;
}

/*
 * A register for a new value of a column, in the state whose cells are being filled. One that is
 * fresh leaves the optimizer most choice, but its time grows with the square of their number. So
 * once they are many, a column's first few serve again wherever they are free.
 */
static uint32_t
choose_register(struct determinizer *self, const uint32_t *cells, size_t column)
{
	uint32_t *pool = self->pools + column * POOL_SIZE;
	bool are_many = self->dfa.registers > self->columns + MANY_REGISTERS;

	for (size_t i = 0; i < POOL_SIZE; i++) {
		if (pool[i] == REG_UNSET)
			return pool[i] = self->dfa.registers++;
		if (are_many && !is_used_in_column(self, cells, column, pool[i]))
			return pool[i];
	}
	return self->dfa.registers++;
}

/* A new state takes the values where they are, and finds a register for each other one. */
static bool
allocate_registers(struct determinizer *self, const uint32_t *numbers)
{
	uint32_t *cells = add_matrix(self);
	size_t columns = self->columns;

	for (size_t row = 0, cell = 0; cells != NULL && row < self->rows; row++) {
		for (size_t column = 0; column < columns; column++, cell++) {
			uint32_t value = self->values.at[cell];

			if (numbers[cell] == row + 1)
				cells[cell] = is_in_register(value)
				                  ? value
				                  : choose_register(self, cells, column);
			else if (numbers[cell] > 0)
				cells[cell] = cells[(numbers[cell] - 1) * columns + column];
		}
	}
	return cells != NULL;
}

/* The arc copies each value to the state's register for it, if need be: the paper's `map`. */
static bool
enter_tdfa_state(struct determinizer *self, struct dfa_state model, uint32_t *state)
{
	size_t start = self->key.count, columns = self->columns;
	bool is_new;

	if (!number_values(self) || !find_state(self, model, state, &is_new) ||
	    (is_new && !allocate_registers(self, self->key.at + start)))
		return false;

	const uint32_t *cells = self->matrices.at[*state - DFA_READS].cells;
	const uint32_t *values = self->values.at, *numbers = self->key.at + start;

	for (size_t row = 0, cell = 0; row < self->rows; row++)
		for (size_t end = cell + columns; cell < end; cell++)
			if (cells[cell] != values[cell] && numbers[cell] == row + 1 &&
			    !emit(self, cells[cell], values[cell]))
				return false;
	return true;
}

static bool
enter_stadfa_state(struct determinizer *self, struct dfa_state model, const struct kernel *kernel,
                   uint32_t *state)
{
	uint32_t memory = self->dfa.nfa->tags->end, columns = self->columns;
	bool searching = kernel->configs[kernel->count - 1].state == NFA_START, is_new;
	uint32_t count = (kernel->count - searching) * columns; /* •*? has no tags to keep */

	for (uint32_t cell = 0; cell < count; cell++)
		if (!emit(self, memory + cell,
		          self->values
		              .at[self->row_of.at[cell / columns] * columns + cell % columns]))
			return false;
	self->dfa.registers = MAX(self->dfa.registers, memory + count);
	self->work += count;
	if (!find_state(self, model, state, &is_new))
		return false;
	if (!is_new)
		return true;
	for (self->rows = 0; self->rows < kernel->count; self->rows++)
		self->row_of.at[self->rows] = self->rows;

	uint32_t *cells = add_matrix(self);

	for (uint32_t cell = 0; cells != NULL && cell < count; cell++)
		cells[cell] = memory + cell;
	return cells != NULL;
}

/* Completes the arc in the making: it leads to a state with this kernel and the values at hand. */
static bool
enter_state(struct determinizer *self, const struct kernel *kernel, uint32_t answer,
            struct dfa_state model, uint32_t *state)
{
	assert(self->row_of.count == kernel->count + (self->dfa.kind == RX_TDFA0));
	self->work += CONFIG_WORK * (size_t)kernel->count;
	if (!kernel_pack(&self->key, self->dfa.nfa, kernel, answer))
		return false;
	return self->dfa.kind == RX_STADFA ? enter_stadfa_state(self, model, kernel, state)
	                                   : enter_tdfa_state(self, model, state);
}

static bool
enter_reading_state(struct determinizer *self, const struct kernel *kernel, uint32_t position,
                    uint32_t *state)
{
	struct dfa_state model = { .role = kernel_is_idle(kernel) ? DFA_IDLES : DFA_READS };

	return store_ahead(self, kernel, position) &&
	       enter_state(self, kernel, NO_ANSWER, model, state);
}

/* Arcs */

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

	const uint32_t *row = follow_path(self, accept);

	for (uint32_t column = 0; row != NULL && column < self->columns; column++)
		if (!emit(self, self->first_register + column, row[column]))
			return false;
	return row != NULL;
}

static bool
take_step(struct determinizer *self, const struct closure_step *step, uint32_t *target)
{
	if (step->outcome == STEP_ASKS) {
		struct dfa_state asks = { .role = DFA_ASKS, .question = step->question };

		return carry_all_rows(self) &&
		       enter_state(self, &self->kernel, NO_ANSWER, asks, target);
	}
	if (step->accept != NULL && !emit_accept(self, step->accept))
		return false;
	if (step->outcome != STEP_MOVES) {
		*target = step->outcome == STEP_MATCHES ? DFA_MATCHED : DFA_FAILED;
		return true;
	}
	for (const struct closure_path *path = step->moves; path < step->moves + step->next.count;
	     path++)
		if (path->sequence == 0 ? !carry_row(self, path->origin)
		                        : follow_path(self, path) == NULL || !finish_row(self))
			return false;
	return enter_reading_state(self, &step->next, REG_NEXT, target);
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
	return start_row(self, NULL) != NULL && finish_row(self) &&
	       enter_reading_state(self, &start, REG_HERE, &target) &&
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
	return carry_all_rows(self) &&
	       enter_state(self, &self->kernel, 2 * state->question + symbol,
	                   (struct dfa_state){ .role = DFA_READS }, &target) &&
	       finish_arc(self, state, symbol, target);
}

/* It also gives the arc to the higher symbols that the state takes alike. */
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
	self->columns = nfa->tags->end - self->first_register;
	self->closure = closure_new(nfa);
	self->next_closure = kind == RX_TDFA0 ? closure_new(nfa) : NULL;
	self->arcs = arena_alloc(&self->dfa.arena, nfa->alphabet->count, sizeof *self->arcs);
	self->pools = arena_alloc(&self->dfa.arena, self->columns, POOL_SIZE * sizeof(uint32_t));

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

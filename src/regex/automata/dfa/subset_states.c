/* subset_states.c: finds or makes the state for a kernel and its values, and moves them there. */
#include <assert.h>
#include <string.h>

#include "regex/automata/dfa/subset.h"

enum {
	CONFIG_WORK = 8,     /* the work for each configuration of the state that is entered */
	MANY_REGISTERS = 64, /* with so many more than the match has, registers are reused */
};

static bool
is_in_register(uint32_t value)
{
	return value > VALUE_UNSET && value < VALUE_HISTORY;
}

/*
 * Adds the matrix's shape to the key: for each cell the first row, from 1, that has the same value
 * for its tag, or 0 for no value; then each configuration's row.
 */
static bool
number_values(struct determinizer *self)
{
	size_t width = self->width, start = self->key.count, compared = 0;
	const uint32_t *values = self->values.at;

	self->key.count += self->rows * width + self->row_of.count;
	if (!ARRAY_RESERVE(&self->key, self->key.count))
		return false;

	uint32_t *numbers = self->key.at + start;

	for (uint32_t row = 0, rows = self->rows; row < rows; row++) {
		for (size_t tag = 0; tag < width; tag++) {
			uint32_t value = values[row * width + tag], first = 0;

			while (value != REG_UNSET && values[first++ * width + tag] != value)
				continue;
			*numbers++ = first;
			compared += first;
		}
	}
	memcpy(numbers, self->row_of.at, self->row_of.count * sizeof *numbers);
	self->work += 2 * width * self->rows + compared / 2;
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
	uint32_t *cells = arena_alloc(arena, self->rows, self->width * sizeof *cells);
	const uint32_t *row_of =
	    arena_copy(arena, self->row_of.at, self->row_of.count * sizeof *row_of);

	return cells != NULL && row_of != NULL &&
	               ARRAY_PUSH(&self->matrices,
	                          (struct register_matrix){ row_of, cells, self->rows })
	           ? cells
	           : NULL;
}

static bool
is_used_for_tag(const struct determinizer *self, const uint32_t *cells, size_t tag, uint32_t number)
{
	for (size_t cell = tag; cell < (size_t)self->rows * self->width; cell += self->width)
		if (cells[cell] == number || self->values.at[cell] == number)
			return true;
	return false;
}

/*
 * A register for a new value of a tag, in the state whose cells are being filled. A fresh register
 * leaves the optimizer most choice, but the optimizer's time grows with the square of their number.
 * So once there are many, a tag's first few are reused wherever they are free.
 */
static uint32_t
choose_register(struct determinizer *self, const uint32_t *cells, size_t tag)
{
	uint32_t *pool = self->pools + tag * POOL_SIZE;
	bool are_many = self->dfa.registers > self->width + MANY_REGISTERS;

	for (size_t i = 0; i < POOL_SIZE; i++) {
		if (pool[i] == REG_UNSET)
			return pool[i] = self->dfa.registers++;
		if (are_many && !is_used_for_tag(self, cells, tag, pool[i]))
			return pool[i];
	}
	return self->dfa.registers++;
}

/* A new state takes the values where they are, and finds a register for each other one. */
static bool
allocate_registers(struct determinizer *self, const uint32_t *numbers)
{
	uint32_t *cells = add_matrix(self);
	size_t width = self->width;

	for (size_t row = 0, cell = 0; cells != NULL && row < self->rows; row++) {
		for (size_t tag = 0; tag < width; tag++, cell++) {
			uint32_t value = self->values.at[cell];

			if (numbers[cell] == row + 1)
				cells[cell] = is_in_register(value)
				                  ? value
				                  : choose_register(self, cells, tag);
			else if (numbers[cell] > 0)
				cells[cell] = cells[(numbers[cell] - 1) * width + tag];
		}
	}
	return cells != NULL;
}

/* The arc copies each value to the state's register for it, if need be: the paper's `map`. */
static bool
enter_tdfa_state(struct determinizer *self, struct dfa_state model, uint32_t *state)
{
	size_t start = self->key.count, width = self->width;
	bool is_new;

	if (!number_values(self) || !find_state(self, model, state, &is_new) ||
	    (is_new && !allocate_registers(self, self->key.at + start)))
		return false;

	const uint32_t *cells = self->matrices.at[*state - DFA_READS].cells;
	const uint32_t *values = self->values.at, *numbers = self->key.at + start;

	for (size_t row = 0, cell = 0; row < self->rows; row++)
		for (size_t end = cell + width; cell < end; cell++)
			if (cells[cell] != values[cell] && numbers[cell] == row + 1 &&
			    !subset_emit(self, cells[cell], values[cell]))
				return false;
	return true;
}

static bool
enter_stadfa_state(struct determinizer *self, struct dfa_state model, const struct kernel *kernel,
                   uint32_t *state)
{
	uint32_t memory = self->dfa.nfa->tags->end, width = self->width;
	bool searching = kernel->configs[kernel->count - 1].state == NFA_START, is_new;
	uint32_t count = (kernel->count - searching) * width; /* •*? has no tags to keep */

	for (uint32_t cell = 0; cell < count; cell++)
		if (!subset_emit(
		        self, memory + cell,
		        self->values.at[self->row_of.at[cell / width] * width + cell % width]))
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

bool
subset_enter_state(struct determinizer *self, const struct kernel *kernel, uint32_t answer,
                   struct dfa_state model, uint32_t *state)
{
	assert(self->row_of.count == kernel->count + (self->dfa.kind == RX_TDFA0));
	self->work += CONFIG_WORK * (size_t)kernel->count;
	if (!kernel_pack(&self->key, self->dfa.nfa, kernel, answer))
		return false;
	return self->dfa.kind == RX_STADFA ? enter_stadfa_state(self, model, kernel, state)
	                                   : enter_tdfa_state(self, model, state);
}

bool
subset_enter_reading_state(struct determinizer *self, const struct kernel *kernel,
                           uint32_t position, uint32_t *state)
{
	struct dfa_state model = { .role = kernel_is_idle(kernel) ? DFA_IDLES : DFA_READS };

	return subset_store_ahead(self, kernel, position) &&
	       subset_enter_state(self, kernel, NO_ANSWER, model, state);
}

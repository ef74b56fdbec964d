/* subset_rows.c: the rows of values that the configurations have at the end of an arc. */
#include <assert.h>
#include <string.h>

#include "regex/automata/dfa/subset.h"

bool
subset_emit(struct determinizer *self, uint32_t to, uint32_t value)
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
	return self->matrix.cells + (size_t)self->matrix.row_of[config] * self->width;
}

uint32_t *
subset_start_row(struct determinizer *self, const uint32_t *registers)
{
	size_t start = (size_t)self->rows * self->width, size = self->width * sizeof(uint32_t);

	if (!ARRAY_RESERVE(&self->values, start + self->width))
		return NULL;
	return registers != NULL ? memcpy(self->values.at + start, registers, size)
	                         : memset(self->values.at + start, REG_UNSET, size);
}

bool
subset_finish_row(struct determinizer *self)
{
	const uint32_t *values = self->values.at, *last = values + (size_t)self->rows * self->width;
	uint32_t row = 0;

	while (row < self->rows &&
	       memcmp(values + (size_t)row * self->width, last, self->width * sizeof *last) != 0)
		row++;
	self->rows += row == self->rows;
	self->work += row + self->width / 8;
	return ARRAY_PUSH(&self->row_of, row);
}

bool
subset_carry_row(struct determinizer *self, uint32_t config)
{
	uint32_t *carried = &self->carried.at[self->matrix.row_of[config]];

	if (*carried != NOT_YET)
		return ARRAY_PUSH(&self->row_of, *carried);
	if (subset_start_row(self, registers_of(self, config)) == NULL || !subset_finish_row(self))
		return false;
	*carried = self->row_of.at[self->row_of.count - 1];
	return true;
}

bool
subset_carry_all_rows(struct determinizer *self)
{
	for (uint32_t i = 0; i < self->kernel.count + (self->dfa.kind == RX_TDFA0); i++)
		if (!subset_carry_row(self, i))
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

uint32_t *
subset_follow_path(struct determinizer *self, const struct closure_path *path)
{
	uint32_t count;
	const uint32_t *sequence = closure_tags(self->closure, path, &count);
	uint32_t *row = subset_start_row(self, registers_of(self, path->origin));

	self->marks.count = 0;
	self->work += count;
	for (uint32_t i = 0; row != NULL && i < count; i++) {
		const struct nfa_state *state = &self->dfa.nfa->states.at[sequence[i]];
		uint32_t tag = state->arg - self->first_register;

		if (state->kind == NFA_TAG)
			row[tag] = self->dfa.kind == RX_TDFA0
			               ? registers_of(self, self->kernel.count)[tag]
			               : REG_HERE;
		else if (state->kind == NFA_UNSET)
			while (tag < state->end - self->first_register)
				row[tag++] = VALUE_UNSET;
		else if (!ARRAY_PUSH(&self->marks, state->arg))
			return NULL;
	}
	if (self->marks.count == 0)
		return row;
	assert(self->first_register == REG_HISTORY); /* so the history is a row's first cell */
	return append_marks(self, row) ? row : NULL;
}

bool
subset_store_ahead(struct determinizer *self, const struct kernel *kernel, uint32_t position)
{
	const struct tnfa *nfa = self->dfa.nfa;

	if (self->dfa.kind != RX_TDFA0)
		return true;

	uint32_t *row = subset_start_row(self, NULL);

	if (row == NULL)
		return false;
	closure_take(self->next_closure, kernel, SYMBOL_UNKNOWN);
	for (uint32_t i = 0; i < nfa->states.count; i++)
		if (nfa->states.at[i].kind == NFA_TAG && closure_reached(self->next_closure, i))
			row[nfa->states.at[i].arg - self->first_register] = position;
	self->work += nfa->states.count;
	return subset_finish_row(self);
}

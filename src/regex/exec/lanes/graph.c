#include "regex/exec/lanes/graph.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_EDGES = 1 << 18, MOST_STATES = UINT16_MAX };

/* States 1 and 2. Both wait for the line's end; the second then declines the line. */
enum { STATE_SKIPS = 1, STATE_DECLINES };
enum { DO_NOTHING, DO_DECLINE }; /* the first two actions */

struct lane_state_key {
	const struct table_row *row; /* NULL in the states that wait */
	const struct table_row
	    *restart; /* where the next attempt starts, if a match can end here */
	uintptr_t waits;
};

struct graph_builder {
	struct lane_graph *graph;
	const struct tdfa_table *table;
	const struct lane_pattern *pattern;
	struct arena *arena;
	struct intern_table states, actions;
	bool *can_restart; /* by the number of a row */
	uint16_t *renamed; /* by the table's register; 0 until it is used */
	uint32_t *origins; /* by the table's register; for trace_origins */

	/*
	 * The action being built, as words: whether it declines, whether it has bounds, the bounds,
	 * and the copies.
	 */
	ARRAY(uint16_t) action;
};

enum { ACTION_DECLINES, ACTION_HAS_BOUNDS, ACTION_LISTS };

static bool
is_match(const struct table_entry *entry)
{
	return (entry->action & ENTRY_STOP) && entry->next->outcome == OUTCOME_MATCH;
}

static uint16_t
rename_register(struct graph_builder *self, uint32_t number)
{
	if (number != REG_UNSET && self->renamed[number] == 0)
		self->renamed[number] = (uint16_t)self->graph->registers++;
	return self->renamed[number];
}

/* An entry's operations, ended by one to REG_UNSET. `single` is room for the usual one. */
static const struct register_op *
operations_of(const struct tdfa_table *table, const struct table_entry *entry,
              struct register_op single[static 2])
{
	if (entry->action & ENTRY_OPERATE)
		return &table->ops.at[entry->ops];
	single[0] = (struct register_op){ .to = entry->store, .from = REG_HERE };
	single[1] = (struct register_op){ .to = REG_UNSET };
	return single + (entry->store == REG_HERE);
}

static bool
add_copies(struct graph_builder *self, const struct table_entry *entry)
{
	struct register_op single[2];

	for (const struct register_op *op = operations_of(self->table, entry, single);
	     op->to != REG_UNSET; op++) {
		assert(op->kind != OP_APPEND && op->arg == 0 && op->from != REG_NEXT);
		if (!ARRAY_PUSH(&self->action, rename_register(self, op->to)) ||
		    !ARRAY_PUSH(&self->action, rename_register(self, op->from)))
			return false;
	}
	return true;
}

/* Has `origins` tell, for each register, which one held its value before the entry. */
static void
trace_origins(struct graph_builder *self, const struct table_entry *entry)
{
	struct register_op single[2];

	for (uint32_t number = 0; number < self->table->register_count; number++)
		self->origins[number] = number;
	for (const struct register_op *op = operations_of(self->table, entry, single);
	     op->to != REG_UNSET; op++)
		self->origins[op->to] = self->origins[op->from];
}

/*
 * Adds the registers that hold a match's bounds. No register outlives a match, so the entry's final
 * operations are not done. The bounds name the registers that those would have read.
 */
static bool
add_bounds(struct graph_builder *self, const struct table_entry *entry)
{
	trace_origins(self, entry);
	self->action.at[ACTION_HAS_BOUNDS] = true;
	for (size_t i = 0; i < self->pattern->binding_count; i++) {
		const struct field_binding *binding = &self->pattern->bindings[i];

		if (!ARRAY_PUSH(&self->action,
		                rename_register(self, self->origins[binding->open.tag])) ||
		    !ARRAY_PUSH(&self->action,
		                rename_register(self, self->origins[binding->close.tag])))
			return false;
	}
	return true;
}

/* Once add_bounds has been called: whether the match ends just before the symbol at hand. */
static bool
ends_here(const struct graph_builder *self)
{
	struct tag_offset end = self->pattern->bindings[0].close;

	return self->origins[end.tag] == REG_HERE && end.back == 0 && end.characters == 0;
}

static struct lane_state_key
waiting(uintptr_t state)
{
	return (struct lane_state_key){ .waits = state };
}

static struct lane_state_key
after_symbol(const struct graph_builder *self, const struct table_row *row, uint32_t symbol)
{
	const struct table_entry *start = &self->table->entry->entries[symbol];

	assert(start->store == REG_HERE && !(start->action & ENTRY_OPERATE));
	return (struct lane_state_key){ .row = row,
		                        .restart =
		                            self->can_restart[row->number] ? start->next : NULL };
}

/* Follows a table entry that reports no match. False if memory is short. */
static bool
take_entry(struct graph_builder *self, const struct table_entry *entry, uint32_t symbol,
           struct lane_state_key *next)
{
	bool stops = entry->action & ENTRY_STOP;

	if ((stops && entry->next->outcome == OUTCOME_UNABLE) || (entry->action & ENTRY_ASK))
		*next = waiting(STATE_DECLINES);
	else if (stops || ((entry->action & ENTRY_IDLE) && self->pattern->anchored))
		*next = waiting(self->pattern->is_variant ? STATE_DECLINES : STATE_SKIPS);
	else
		*next = after_symbol(self, entry->next, symbol);
	return next->row == NULL || add_copies(self, entry);
}

/* Makes the action of a transition, and tells its target as if the line went on. */
static bool
take_symbol(struct graph_builder *self, struct lane_state_key from, uint32_t symbol,
            struct lane_state_key *next)
{
	const struct lane_pattern *pattern = self->pattern;

	*next = from;
	if (from.row == NULL)
		return true;

	const struct table_entry *entry = &from.row->entries[symbol];

	if (!is_match(entry))
		return take_entry(self, entry, symbol, next);
	if (!add_bounds(self, entry))
		return false;
	if (pattern->only_lines || (pattern->anchored && !pattern->is_variant) ||
	    (symbol == SYMBOL_EDGE && ends_here(self)))
		*next = waiting(STATE_SKIPS);
	else if (pattern->is_variant || !ends_here(self))
		*next = waiting(STATE_DECLINES);
	else
		return take_entry(self, &from.restart->entries[symbol], symbol, next);
	return true;
}

static bool
add_action(struct graph_builder *self, const uint16_t *words, size_t count)
{
	size_t bounds = words[ACTION_HAS_BOUNDS] ? 2 * self->pattern->binding_count : 0;
	size_t copy_count = (count - ACTION_LISTS - bounds) / 2;
	const uint16_t *lists = words + ACTION_LISTS;
	uint16_t *padded =
	    bounds > 0 ? arena_alloc(self->arena, bounds + (size_t)2 * VECTOR_SPANS, sizeof *lists)
	               : NULL;
	struct lane_action action = {
		.bounds = padded,
		.copies = arena_copy(self->arena, lists + bounds, copy_count * 2 * sizeof *lists),
		.copy_count = (uint16_t)copy_count,
		.declines = words[ACTION_DECLINES],
		.reports = bounds > 0 || words[ACTION_DECLINES],
	};

	if (action.copies == NULL || (bounds > 0 && padded == NULL))
		return false;
	if (padded != NULL)
		memcpy(padded, lists, bounds * sizeof *lists);
	if (!action.reports && copy_count == 1 && action.copies->from == LANE_HERE)
		action.store = action.copies->to;
	return ARRAY_PUSH(&self->graph->actions, action);
}

/* Numbers the action being built. A number from LANE_CODES on means that no code is left. */
static bool
number_action(struct graph_builder *self, uint32_t *number)
{
	size_t known = self->actions.keys.count;

	return intern(&self->actions, self->action.at, self->action.count * sizeof(uint16_t),
	              number) &&
	       (*number < known || *number >= LANE_CODES ||
	        add_action(self, self->action.at, self->action.count));
}

static void
start_action(struct graph_builder *self, bool declines)
{
	self->action.count = ACTION_LISTS;
	self->action.at[ACTION_DECLINES] = declines;
	self->action.at[ACTION_HAS_BOUNDS] = false;
}

static bool
add_edge(struct graph_builder *self, struct lane_state_key from, uint32_t symbol)
{
	struct lane_state_key next;
	uint32_t target = 0, action;

	start_action(self, false);
	if (!take_symbol(self, from, symbol, &next))
		return false;
	if (symbol == SYMBOL_EDGE) {
		assert(next.row == NULL);
		self->action.at[ACTION_DECLINES] = next.waits == STATE_DECLINES;
	} else if (!intern(&self->states, &next, sizeof next, &target)) {
		return false;
	}
	if (!number_action(self, &action))
		return false;
	if (action >= LANE_CODES) {
		target = symbol == SYMBOL_EDGE ? 0 : STATE_DECLINES;
		action = symbol == SYMBOL_EDGE ? DO_DECLINE : DO_NOTHING;
	}
	return ARRAY_PUSH(&self->graph->edges,
	                  (struct lane_edge){ (uint16_t)target, (uint16_t)action });
}

/* The start, the states that wait, and the first two actions, each with its number. */
static bool
add_fixed_parts(struct graph_builder *self)
{
	const struct tdfa_table *table = self->table;
	uint32_t number;

	for (uint32_t row = 0;
	     row < table->row_count && !self->pattern->anchored && !self->pattern->only_lines;
	     row++)
		for (uint32_t symbol = SYMBOL_EDGE + 1; symbol < self->graph->symbols; symbol++)
			self->can_restart[row] |= is_match(&table->rows[row]->entries[symbol]);
	self->renamed[REG_HERE] = LANE_HERE;

	struct lane_state_key key =
	    after_symbol(self, table->entry->entries[SYMBOL_EDGE].next, SYMBOL_EDGE);

	if (!intern(&self->states, &key, sizeof key, &number))
		return false;
	for (uintptr_t state = STATE_SKIPS; state <= STATE_DECLINES; state++) {
		key = waiting(state);
		start_action(self, state == STATE_DECLINES);
		if (!intern(&self->states, &key, sizeof key, &number) ||
		    !number_action(self, &number))
			return false;
	}
	return true;
}

static enum rx_status
add_states(struct graph_builder *self)
{
	struct lane_graph *graph = self->graph;

	for (; graph->states < self->states.keys.count; graph->states++) {
		const struct lane_state_key *key = self->states.keys.at[graph->states].bytes;

		if (graph->edges.count > MOST_EDGES ||
		    self->states.keys.count + graph->symbols > MOST_STATES)
			return RX_REFUSED;
		for (uint32_t symbol = 0; symbol < graph->symbols; symbol++)
			if (!add_edge(self, *key, symbol))
				return RX_NO_MEMORY;
	}
	return RX_OK;
}

enum rx_status
lane_graph_build(struct lane_graph *graph, const struct tdfa_table *table,
                 const struct lane_pattern *pattern, uint32_t symbols, struct arena *arena)
{
	struct arena scratch = { 0 };
	struct graph_builder self = {
		graph,
		table,
		pattern,
		arena,
		.can_restart = arena_alloc(&scratch, table->row_count, sizeof(bool)),
		.renamed = arena_alloc(&scratch, table->register_count, sizeof(uint16_t)),
		.origins = arena_alloc(&scratch, table->register_count, sizeof(uint32_t)),
	};
	enum rx_status status = RX_NO_MEMORY;

	*graph = (struct lane_graph){ .symbols = symbols, .registers = LANE_HERE + 1 };
	if (self.can_restart != NULL && self.renamed != NULL && self.origins != NULL &&
	    ARRAY_RESERVE(&self.action, ACTION_LISTS) && add_fixed_parts(&self))
		status = add_states(&self);
	intern_free(&self.states);
	intern_free(&self.actions);
	free(self.action.at);
	arena_free(&scratch);
	return status;
}

void
lane_graph_free(struct lane_graph *graph)
{
	free(graph->edges.at);
	free(graph->actions.at);
}

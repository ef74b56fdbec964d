#include "regex/match/table.h"

#include <stdlib.h>
#include <string.h>

struct layout {
	struct table *table;
	const struct dfa *dfa;
	const struct subject *subject;
	struct table_options options;
	struct row **rows; /* by state */
	uint32_t *readers; /* by register: how many waiting operations read it */
	ARRAY(struct op) waiting;
};

/* Frees a register that only a cycle of copies still reads, by moving its value aside. */
static bool
break_cycle(struct layout *layout)
{
	uint32_t number = layout->waiting.at[0].to;

	for (size_t i = 0; i < layout->waiting.count; i++)
		if (layout->waiting.at[i].from == number)
			layout->waiting.at[i].from = CELL_SPARE;
	layout->readers[CELL_SPARE] += layout->readers[number];
	layout->readers[number] = 0;
	return ARRAY_PUSH(&layout->table->ops, (struct op){ .to = CELL_SPARE, .from = number });
}

/* Puts operations that happen at once into an order in which none writes what a later one reads. */
static bool
add_in_order(struct layout *layout, const struct arc *arc)
{
	for (const struct op *op = arc->ops; op < arc->ops + arc->count; op++) {
		if (!ARRAY_PUSH(&layout->waiting, *op))
			return false;
		layout->readers[op->from]++;
	}
	while (layout->waiting.count > 0) {
		size_t left = 0;

		for (size_t i = 0; i < layout->waiting.count; i++) {
			struct op op = layout->waiting.at[i];

			if (layout->readers[op.to] > (op.from == op.to)) {
				layout->waiting.at[left++] = op;
				continue;
			}
			layout->readers[op.from]--;
			if (!ARRAY_PUSH(&layout->table->ops, op))
				return false;
		}
		if (left == layout->waiting.count && !break_cycle(layout))
			return false;
		layout->waiting.count = left;
	}
	return ARRAY_PUSH(&layout->table->ops, (struct op){ .to = CELL_UNSET });
}

static bool
make_entry(struct layout *layout, const struct arc *arc, struct entry *entry)
{
	enum role role = layout->dfa->states.at[arc->target].role;

	*entry = (struct entry){ .next = layout->rows[arc->target], .store = CELL_HERE };
	if (role < DFA_READS)
		entry->action = ACTION_STOP;
	else if (role == DFA_ASKS)
		entry->action = ACTION_ASK;
	else if (role == DFA_IDLES && layout->options.idles)
		entry->action = ACTION_IDLE;
	if (entry->next->skips || entry->next->stride != NULL)
		entry->action |= ACTION_SHORTCUT;

	if (arc->count == 1 && arc->ops->kind == OP_COPY && arc->ops->from == CELL_HERE) {
		entry->store = (uint16_t)arc->ops->to;
	} else if (arc->count > 0) {
		entry->action |= ACTION_OPERATE;
		entry->ops = (uint32_t)layout->table->ops.count;
		return add_in_order(layout, arc);
	}
	return true;
}

/* `made` has room for an entry per arc. */
static bool
fill_row(struct layout *layout, uint32_t number, struct entry *made)
{
	static const enum outcome outcomes[] = {
		[DFA_MATCHED] = OUTCOME_MATCH,
		[DFA_FAILED] = OUTCOME_LINE_END,
		[DFA_UNEXPLORED] = OUTCOME_UNABLE,
	};
	const struct dfa_state *state = &layout->dfa->states.at[number];
	uint32_t symbols = layout->subject->alphabet->count;
	struct row *row = layout->rows[number];
	struct entry stop = { .next = row, .store = CELL_HERE, .action = ACTION_STOP };

	row->question = state->question;
	if (number < DFA_READS)
		row->outcome = outcomes[number];
	for (uint32_t arc = 0; arc < state->arc_count; arc++)
		if (!make_entry(layout, &state->arcs[arc], &made[arc]))
			return false;
	for (uint32_t symbol = 0; symbol < symbols; symbol++)
		row->entries[symbol] = state->arc_count > 0 ? made[state->arc_of[symbol]] : stop;
	row->entries[symbols] = (struct entry){ .store = CELL_HERE, .action = ACTION_DECODE };
	return true;
}

static bool
add_shortcuts(struct layout *layout, struct arena *scratch)
{
	struct shortcut_planner planner = { .dfa = layout->dfa,
		                            .subject = layout->subject,
		                            .stops_idle = layout->options.idles,
		                            .mostly_wide = layout->options.mostly_wide };
	struct stride stride;

	if (!shortcuts_prepare(&planner, scratch))
		return false;
	for (uint32_t i = 0; i < layout->dfa->states.count; i++) {
		struct row *row = layout->rows[i];

		if ((row->skips = planner.skips[i]))
			shortcuts_plan_skip(&planner, i, &row->skip);
		if (!shortcuts_plan_stride(&planner, i, &stride))
			continue;
		row->after_stride = layout->rows[stride.target];
		if ((row->stride = arena_copy(&layout->table->arena, &stride, sizeof stride)) ==
		    NULL)
			return false;
	}
	return true;
}

/* A code that UTF-8 spells with one byte is two strays when it has two, so it needs decoding. */
static bool
add_pair_columns(struct table *table, const struct subject *subject)
{
	uint32_t *columns = arena_alloc(&table->arena, 256 + NEAR_CODES, sizeof *columns);

	if (columns == NULL)
		return false;
	memcpy(columns, subject->columns, sizeof subject->columns);
	for (uint32_t code = 0; code < NEAR_CODES; code++)
		columns[256 + code] =
		    code < 0x80 ? subject->alphabet->count : subject->alphabet->near[code];
	table->pair_columns = columns;
	return true;
}

static bool
lay_out(struct layout *layout, struct arena *scratch)
{
	const struct dfa *dfa = layout->dfa;
	const struct alphabet *alphabet = layout->subject->alphabet;
	struct table *table = layout->table;
	size_t row_size = sizeof(struct row) + (alphabet->count + 1) * sizeof(struct entry);
	struct entry *made = arena_alloc(scratch, alphabet->count, sizeof *made);

	layout->rows = arena_alloc(scratch, dfa->states.count, sizeof(struct row *));
	layout->readers = arena_alloc(scratch, dfa->registers, sizeof(uint32_t));
	table->registers = arena_alloc(&table->arena, dfa->registers, sizeof(union cell));
	if (!made || !layout->rows || !layout->readers || !table->registers)
		return false;

	for (uint32_t i = 0; i < dfa->states.count; i++)
		if ((layout->rows[i] = arena_alloc(&table->arena, 1, row_size)) == NULL)
			return false;
	if ((layout->options.shortcuts && !add_shortcuts(layout, scratch)) ||
	    (layout->options.mostly_wide && !add_pair_columns(table, layout->subject)))
		return false;
	for (uint32_t i = 0; i < dfa->states.count; i++)
		if (!fill_row(layout, i, made))
			return false;
	table->entry = layout->rows[DFA_ENTRY];
	table->looks_back = dfa->states.at[DFA_ENTRY].arc_count > 1;
	table->mark_lists = dfa->mark_lists;
	return true;
}

struct table *
table_new(const struct dfa *dfa, const struct subject *subject, struct table_options options)
{
	struct layout layout = { .table = calloc(1, sizeof(struct table)),
		                 .dfa = dfa,
		                 .subject = subject,
		                 .options = options };
	struct arena scratch = { 0 };

	if (layout.table != NULL && !lay_out(&layout, &scratch)) {
		table_free(layout.table);
		layout.table = NULL;
	}
	free(layout.waiting.at);
	arena_free(&scratch);
	return layout.table;
}

void
table_free(struct table *table)
{
	if (table == NULL)
		return;
	free(table->ops.at);
	arena_free(&table->arena);
	free(table);
}

bool
table_append(const struct table *table, struct scene *scene, const struct op *op)
{
	union cell *to = &table->registers[op->to];
	const struct interned *list = &table->mark_lists->keys.at[op->arg];
	const uint32_t *marks = list->bytes;

	*to = table->registers[op->from];
	for (size_t i = 0; i < list->size / sizeof *marks; i++)
		if (!scene_append(scene, to, marks[i], table->registers[CELL_HERE].at))
			return false;
	return true;
}

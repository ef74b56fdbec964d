#include "regex/exec/tdfa/table.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct table_builder {
	struct tdfa_table *table;
	const struct dfa *dfa;
	const struct dfa_profile *profile;
	const struct subject *subject;
	struct tdfa_table_options options;
	uint32_t *readers; /* by register: how many waiting operations read it */
	ARRAY(struct register_op) waiting;
};

/* Frees a register that only a cycle of copies still reads, by moving its value aside. */
static bool
break_cycle(struct table_builder *builder)
{
	uint32_t number = builder->waiting.at[0].to;

	for (size_t i = 0; i < builder->waiting.count; i++)
		if (builder->waiting.at[i].from == number)
			builder->waiting.at[i].from = REG_SPARE;
	builder->readers[REG_SPARE] += builder->readers[number];
	builder->readers[number] = 0;
	return ARRAY_PUSH(&builder->table->ops,
	                  (struct register_op){ .to = REG_SPARE, .from = number });
}

/* Puts operations that happen at once into an order in which none writes what a later one reads. */
static bool
add_in_order(struct table_builder *builder, const struct dfa_arc *arc)
{
	for (const struct register_op *op = arc->ops; op < arc->ops + arc->count; op++) {
		if (!ARRAY_PUSH(&builder->waiting, *op))
			return false;
		builder->readers[op->from]++;
	}
	while (builder->waiting.count > 0) {
		size_t left = 0;

		for (size_t i = 0; i < builder->waiting.count; i++) {
			struct register_op op = builder->waiting.at[i];

			if (builder->readers[op.to] > (op.from == op.to)) {
				builder->waiting.at[left++] = op;
				continue;
			}
			builder->readers[op.from]--;
			if (!ARRAY_PUSH(&builder->table->ops, op))
				return false;
		}
		if (left == builder->waiting.count && !break_cycle(builder))
			return false;
		builder->waiting.count = left;
	}
	return ARRAY_PUSH(&builder->table->ops, (struct register_op){ .to = REG_UNSET });
}

static bool
make_entry(struct table_builder *builder, const struct dfa_arc *arc, struct table_entry *entry)
{
	enum dfa_role role = builder->dfa->states.at[arc->target].role;

	*entry =
	    (struct table_entry){ .next = builder->table->rows[arc->target], .store = REG_HERE };
	if (role < DFA_READS)
		entry->action = ENTRY_STOP;
	else if (role == DFA_ASKS)
		entry->action = ENTRY_ASK;
	else if (role == DFA_IDLES && builder->options.idles)
		entry->action = ENTRY_IDLE;
	if (entry->next->is_accelerated || entry->next->trace != NULL)
		entry->action |= ENTRY_ACCELERATE;

	if (arc->count == 1 && arc->ops->kind == OP_COPY && arc->ops->from == REG_HERE) {
		entry->store = (uint16_t)arc->ops->to;
	} else if (arc->count > 0) {
		entry->action |= ENTRY_OPERATE;
		entry->ops = (uint32_t)builder->table->ops.count;
		return add_in_order(builder, arc);
	}
	return true;
}

/* `made` has room for an entry per arc. */
static bool
fill_row(struct table_builder *builder, uint32_t number, struct table_entry *made)
{
	static const enum attempt_outcome outcomes[] = {
		[DFA_ENTRY] = OUTCOME_UNABLE, /* if not even that is explored */
		[DFA_MATCHED] = OUTCOME_MATCH,
		[DFA_FAILED] = OUTCOME_LINE_END,
		[DFA_UNEXPLORED] = OUTCOME_UNABLE,
	};
	const struct dfa_state *state = &builder->dfa->states.at[number];
	uint32_t symbols = builder->subject->alphabet->count;
	struct table_row *row = builder->table->rows[number];
	struct table_entry stop = { .next = row, .store = REG_HERE, .action = ENTRY_STOP };

	row->number = number;
	row->question = state->question;
	if (number < DFA_READS)
		row->outcome = outcomes[number];
	for (uint32_t arc = 0; arc < state->arc_count; arc++)
		if (!make_entry(builder, &state->arcs[arc], &made[arc]))
			return false;
	for (uint32_t symbol = 0; symbol < symbols; symbol++)
		row->entries[symbol] = state->arc_count > 0 ? made[state->arc_of[symbol]] : stop;
	row->entries[symbols] = (struct table_entry){ .store = REG_HERE, .action = ENTRY_DECODE };
	return true;
}

static bool
add_acceleration(struct table_builder *builder, struct arena *scratch)
{
	struct accelerator accelerator = { .dfa = builder->dfa,
		                           .profile = builder->profile,
		                           .subject = builder->subject,
		                           .stops_idle = builder->options.idles,
		                           .mostly_wide = builder->options.mostly_wide };
	struct trace trace;

	if (!accelerator_prepare(&accelerator, scratch))
		return false;
	for (uint32_t i = 0; i < builder->dfa->states.count; i++) {
		struct table_row *row = builder->table->rows[i];

		if ((row->is_accelerated = accelerator.is_accelerated[i]))
			accelerator_plan_state(&accelerator, i, &row->accel);
		if (!accelerator_plan_trace(&accelerator, i, &trace))
			continue;
		row->after_trace = builder->table->rows[trace.target];
		if ((row->trace = arena_copy(&builder->table->arena, &trace, sizeof trace)) == NULL)
			return false;
	}
	return true;
}

/* For read_pair. An overlong pair, with a code below 0x80, is two strays and needs decoding. */
static bool
add_pair_symbols(struct tdfa_table *table, const struct subject *subject)
{
	uint32_t *symbols = arena_alloc(&table->arena, 256 + NEAR_CODES, sizeof *symbols);

	if (symbols == NULL)
		return false;
	memcpy(symbols, subject->symbol_of, sizeof subject->symbol_of);
	for (uint32_t code = 0; code < NEAR_CODES; code++)
		symbols[256 + code] =
		    code < 0x80 ? subject->alphabet->count : subject->alphabet->near[code];
	table->pair_symbols = symbols;
	return true;
}

static bool
lay_out(struct table_builder *builder, struct arena *scratch)
{
	const struct dfa *dfa = builder->dfa;
	const struct alphabet *alphabet = builder->subject->alphabet;
	struct tdfa_table *table = builder->table;
	size_t row_size =
	    sizeof(struct table_row) + (alphabet->count + 1) * sizeof(struct table_entry);
	struct table_entry *made = arena_alloc(scratch, alphabet->count, sizeof *made);

	table->rows = arena_alloc(&table->arena, dfa->states.count, sizeof(struct table_row *));
	builder->readers = arena_alloc(scratch, dfa->registers, sizeof(uint32_t));
	table->registers = arena_alloc(&table->arena, dfa->registers, sizeof(union tag_register));
	if (!made || !table->rows || !builder->readers || !table->registers)
		return false;

	for (uint32_t i = 0; i < dfa->states.count; i++)
		if ((builder->table->rows[i] = arena_alloc(&table->arena, 1, row_size)) == NULL)
			return false;
	if ((builder->options.accelerates && !add_acceleration(builder, scratch)) ||
	    (builder->options.mostly_wide && !add_pair_symbols(table, builder->subject)))
		return false;
	for (uint32_t i = 0; i < dfa->states.count; i++)
		if (!fill_row(builder, i, made))
			return false;
	table->entry = builder->table->rows[DFA_ENTRY];
	table->looks_back = dfa->states.at[DFA_ENTRY].arc_count > 1;
	table->row_count = (uint32_t)dfa->states.count;
	table->register_count = dfa->registers;
	table->mark_lists = dfa->mark_lists;
	return true;
}

struct tdfa_table_options
table_options(const struct regex_program *program, bool has_prefilter)
{
	return (struct tdfa_table_options){
		.accelerates = !(program->options->without & RX_WITHOUT_ACCELERATION),
		.idles = has_prefilter || program->anchored,
	};
}

struct tdfa_table *
table_new(const struct dfa *dfa, const struct dfa_profile *profile, const struct subject *subject,
          struct tdfa_table_options options)
{
	struct table_builder builder = { .table = calloc(1, sizeof(struct tdfa_table)),
		                         .dfa = dfa,
		                         .profile = profile,
		                         .subject = subject,
		                         .options = options };
	struct arena scratch = { 0 };

	assert(dfa->registers <= UINT16_MAX); /* entries and traces number them in 16 bits */
	if (builder.table != NULL && !lay_out(&builder, &scratch)) {
		table_free(builder.table);
		builder.table = NULL;
	}
	free(builder.waiting.at);
	arena_free(&scratch);
	return builder.table;
}

void
table_free(struct tdfa_table *table)
{
	if (table == NULL)
		return;
	free(table->ops.at);
	arena_free(&table->arena);
	free(table);
}

bool
table_append(const struct tdfa_table *table, struct match_context *context,
             const struct register_op *op)
{
	union tag_register *to = &table->registers[op->to];

	*to = table->registers[op->from];
	return context_append_all(context, to, &table->mark_lists->keys.at[op->arg],
	                          table->registers[REG_HERE].at);
}

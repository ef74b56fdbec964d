/*
 * table_loop.h: the loop that runs a table. It is compiled once for each instruction set.
 *
 * A plain step is a load, a store and a test, and takes about five cycles since each load waits for
 * the last. The gain lies in taking fewer steps: see accelerate.h.
 */
#ifndef REGEX_EXEC_TDFA_TABLE_LOOP_H
#define REGEX_EXEC_TDFA_TABLE_LOOP_H

#include "regex/exec/tdfa/table.h"
#include "regex/simd/shufti_loop.h"

/* The line's end leaves every loop, so this needs no bound. */
VEC_TARGET static inline const char *
skip_loop(const struct accelerated_state *accel, const char *at)
{
	for (;; at += VEC_WIDTH) {
		vec bytes = vec_load(at);
		uint64_t leaving = shufti_misses(&accel->loop, bytes);

		if (accel->has_pair)
			leaving &= ~vec_mask(vec_equal(bytes, vec_splat(accel->pair_first))) |
			           shufti_misses(&accel->pair_second, vec_load(at + 1));
		if (leaving != 0)
			return at + vec_first(leaving);
	}
}

VEC_TARGET static inline bool
trace_fits(const struct trace *trace, const char *at)
{
	uint64_t taken = 0;

	for (ptrdiff_t i = 0; i < TRACE_WIDTH && (i == 0 || i < trace->length); i += VEC_WIDTH) {
		vec bytes = vec_load(at + i), fits = vec_splat(0);

#pragma GCC unroll 3
		for (int k = 0; k < TRACE_RANGES; k++)
			fits = vec_or(fits, vec_in_range(bytes, vec_load(trace->bias[k] + i),
			                                 vec_load(trace->bound[k] + i)));
		taken |= vec_bits(fits) << i;
	}
	return taken == trace->steps;
}

/* Skips and traces for as long as it can. Returns the row that it came to, and moves *position. */
VEC_TARGET static ALWAYS_INLINE const struct table_row *
accelerate(const struct table_row *row, const char **position, union tag_register *registers)
{
	const char *at = *position;

	for (;; row = row->after_trace) {
		const struct trace *trace = row->trace;

		if (row->is_accelerated)
			at = skip_loop(&row->accel, at);
		if (trace == NULL || !trace_fits(trace, at))
			break;
		registers[REG_HERE].at = at;
		for (const struct trace_move *move = trace->moves;
		     move < trace->moves + trace->move_count; move++)
			registers[move->to].number = registers[move->from].number + move->offset;
		at += trace->length;
	}
	*position = at;
	return row;
}

static inline bool
operate(const struct tdfa_table *table, struct match_context *context,
        const struct table_entry *entry)
{
	union tag_register *registers = table->registers;

	for (const struct register_op *op = &table->ops.at[entry->ops]; op->to != REG_UNSET; op++) {
		if (op->kind != OP_APPEND)
			registers[op->to].number = registers[op->from].number + op->arg;
		else if (!table_append(table, context, op))
			return false;
	}
	return true;
}

/*
 * Reads a character of one or two bytes with no branch, which Cyrillic text would mispredict at
 * each space.
 */
static inline struct input_symbol
read_pair(const struct tdfa_table *table, const char *at)
{
	uint32_t first = (uint8_t)at[0], second = (uint8_t)at[1];
	uint32_t is_pair = ((first | second << 8) & 0xC0E0) == 0x80C0;
	uint32_t pair = 256 + ((first & 0x1F) << 6 | (second & 0x3F));

	return (struct input_symbol){ table->pair_symbols[first ^ ((first ^ pair) & -is_pair)],
		                      1 + is_pair };
}

/* `by_pairs` is a constant in each copy. */
VEC_TARGET static ALWAYS_INLINE enum attempt_outcome
run_rows(const struct tdfa_table *table, struct match_context *context, struct attempt *attempt,
         bool by_pairs)
{
	const struct subject *subject = &context->subject;
	union tag_register *registers = table->registers;
	const char *at = attempt->from;
	const struct table_entry *entry = table->entry->entries;

	if (table->looks_back)
		entry += subject_read_before(subject, at).symbol;

	const struct table_row *row = entry->next;

	attempt->registers = registers;
	context->history.count = 0;
	registers[entry->store].at = at;
	if ((entry->action & ENTRY_OPERATE) && !operate(table, context, entry))
		return OUTCOME_NO_MEMORY;
	if (entry->action & ENTRY_ACCELERATE)
		row = accelerate(row, &at, registers);
	for (;;) {
		struct input_symbol input =
		    by_pairs ? read_pair(table, at)
		             : (struct input_symbol){ subject->symbol_of[(uint8_t)*at], 1 };

		entry = &row->entries[input.symbol];
		registers[entry->store].at = at;
		if (__builtin_expect(entry->action == 0, true)) {
			row = entry->next;
			at += input.width;
			continue;
		}

		unsigned action = entry->action;
		const char *next = at + input.width;

		if (action == ENTRY_DECODE) {
			input = subject_decode(subject, at);
			entry = &row->entries[input.symbol];
			registers[entry->store].at = at;
			next = at + input.width;
			action = entry->action;
			/* Wide characters come in runs, so a skip that stops at them is no use. */
			if (entry->next->accel.loop.flip == 0)
				action &= ~(unsigned)ENTRY_ACCELERATE;
		}
		row = entry->next;
		if (action & ENTRY_OPERATE) {
			registers[REG_NEXT].at = next;
			if (!operate(table, context, entry))
				return OUTCOME_NO_MEMORY;
		}
		if (action & ENTRY_STOP) {
			attempt->stop = at;
			return row->outcome;
		}
		if (action & ENTRY_ASK) {
			bool holds;

			if (!context->look_holds(context, row->question, at, &holds))
				return OUTCOME_NO_MEMORY;
			row = row->entries[holds].next;
			continue;
		}
		if ((action & ENTRY_IDLE) && next > attempt->hold) {
			attempt->stop = next;
			return OUTCOME_IDLE;
		}
		at = next;
		if (action & ENTRY_ACCELERATE)
			row = accelerate(row, &at, registers);
	}
}

VEC_TARGET static enum attempt_outcome
run_table(const struct tdfa_table *table, struct match_context *context, struct attempt *attempt)
{
	return table->pair_symbols != NULL ? run_rows(table, context, attempt, true)
	                                   : run_rows(table, context, attempt, false);
}

#endif

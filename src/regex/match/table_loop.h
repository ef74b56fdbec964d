/*
 * table_loop.h: the loop that runs a table. It is compiled once for each instruction set.
 *
 * A plain step is a load, a store and a test, and takes about five cycles since each load waits for
 * the last. The gain lies in taking fewer steps: see shortcut.h.
 */
#ifndef REGEX_MATCH_TABLE_LOOP_H
#define REGEX_MATCH_TABLE_LOOP_H

#include "regex/match/look.h"
#include "regex/match/sieve_loop.h"
#include "regex/match/table.h"

/* The line's end leaves every loop, so this needs no bound. */
VEC_TARGET static inline const char *
skip_loop(const struct skip *skip, const char *at)
{
	for (;; at += VEC_WIDTH) {
		vec bytes = vec_load(at);
		uint64_t leaving = sieve_misses(&skip->loop, bytes);

		if (skip->has_detour)
			leaving &= ~vec_mask(vec_equal(bytes, vec_splat(skip->detour))) |
			           sieve_misses(&skip->undoes_detour, vec_load(at + 1));
		if (leaving != 0)
			return at + vec_first(leaving);
	}
}

VEC_TARGET static inline bool
stride_fits(const struct stride *stride, const char *at)
{
	uint64_t taken = 0;

	for (ptrdiff_t i = 0; i < STRIDE && (i == 0 || i < stride->length); i += VEC_WIDTH) {
		vec bytes = vec_load(at + i), fits = vec_splat(0);

#pragma GCC unroll 3
		for (int k = 0; k < STRIDE_RANGES; k++)
			fits = vec_or(fits, vec_in_range(bytes, vec_load(stride->bias[k] + i),
			                                 vec_load(stride->bound[k] + i)));
		taken |= vec_bits(fits) << i;
	}
	return taken == stride->steps;
}

/* Skips and strides for as long as it can. Returns the row that it came to, and moves *position. */
VEC_TARGET static ALWAYS_INLINE const struct row *
take_shortcuts(const struct row *row, const char **position, union cell *registers)
{
	const char *at = *position;

	for (;; row = row->after_stride) {
		const struct stride *stride = row->stride;

		if (row->skips)
			at = skip_loop(&row->skip, at);
		if (stride == NULL || !stride_fits(stride, at))
			break;
		registers[CELL_HERE].at = at;
		for (const struct move *move = stride->moves;
		     move < stride->moves + stride->move_count; move++)
			registers[move->to].number = registers[move->from].number + move->offset;
		at += stride->length;
	}
	*position = at;
	return row;
}

static inline bool
operate(const struct table *table, struct scene *scene, const struct entry *entry)
{
	union cell *registers = table->registers;

	for (const struct op *op = &table->ops.at[entry->ops]; op->to != CELL_UNSET; op++) {
		if (op->kind != OP_APPEND)
			registers[op->to].number = registers[op->from].number + op->arg;
		else if (!table_append(table, scene, op))
			return false;
	}
	return true;
}

/* Reads a character of one or two bytes with no branch: spaces in Cyrillic defeat any guess. */
static inline struct letter
read_pair(const struct table *table, const char *at)
{
	uint32_t first = (uint8_t)at[0], second = (uint8_t)at[1];
	uint32_t is_pair = ((first | second << 8) & 0xC0E0) == 0x80C0;
	uint32_t pair = 256 + ((first & 0x1F) << 6 | (second & 0x3F));

	return (struct letter){ table->pair_columns[first ^ ((first ^ pair) & -is_pair)],
		                1 + is_pair };
}

/* `by_pairs` is a constant in each copy. */
VEC_TARGET static ALWAYS_INLINE enum outcome
run_rows(const struct table *table, struct scene *scene, struct attempt *attempt, bool by_pairs)
{
	const struct subject *subject = &scene->subject;
	union cell *registers = table->registers;
	const char *at = attempt->from;
	const struct entry *entry = table->entry->entries;

	if (table->looks_back)
		entry += subject_read_before(subject, at).symbol;

	const struct row *row = entry->next;

	attempt->cells = registers;
	scene->history.count = 0;
	registers[entry->store].at = at;
	if ((entry->action & ACTION_OPERATE) && !operate(table, scene, entry))
		return OUTCOME_NO_MEMORY;
	if (entry->action & ACTION_SHORTCUT)
		row = take_shortcuts(row, &at, registers);
	for (;;) {
		struct letter letter = by_pairs
		                           ? read_pair(table, at)
		                           : (struct letter){ subject->columns[(uint8_t)*at], 1 };

		entry = &row->entries[letter.symbol];
		registers[entry->store].at = at;
		if (__builtin_expect(entry->action == 0, true)) {
			row = entry->next;
			at += letter.width;
			continue;
		}

		unsigned action = entry->action;
		const char *next = at + letter.width;

		if (action == ACTION_DECODE) {
			letter = subject_decode(subject, at);
			entry = &row->entries[letter.symbol];
			registers[entry->store].at = at;
			next = at + letter.width;
			action = entry->action;
			if (entry->next->skip.loop.flip ==
			    0) /* the next is likely to stop a skip too */
				action &= ~(unsigned)ACTION_SHORTCUT;
		}
		row = entry->next;
		if (action & ACTION_OPERATE) {
			registers[CELL_NEXT].at = next;
			if (!operate(table, scene, entry))
				return OUTCOME_NO_MEMORY;
		}
		if (action & ACTION_STOP) {
			attempt->stop = at;
			return row->outcome;
		}
		if (action & ACTION_ASK) {
			bool holds;

			if (!look_holds(scene, row->question, at, &holds))
				return OUTCOME_NO_MEMORY;
			row = row->entries[holds].next;
			continue;
		}
		if ((action & ACTION_IDLE) && next > attempt->hold) {
			attempt->stop = next;
			return OUTCOME_IDLE;
		}
		at = next;
		if (action & ACTION_SHORTCUT)
			row = take_shortcuts(row, &at, registers);
	}
}

VEC_TARGET static enum outcome
run_table(const struct table *table, struct scene *scene, struct attempt *attempt)
{
	return table->pair_columns != NULL ? run_rows(table, scene, attempt, true)
	                                   : run_rows(table, scene, attempt, false);
}

#endif

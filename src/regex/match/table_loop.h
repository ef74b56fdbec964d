/*
 * table_loop.h: the loop that runs a table. It is compiled once for each instruction set.
 *
 * A plain step is a load, a store and a test, and takes about five cycles since each load waits for
 * the last. The gain lies in taking fewer steps: in TDFA(1) a self-loop such as [^"]* carries no
 * operations, so its state can jump to the next byte that leaves it.
 */
#ifndef REGEX_MATCH_TABLE_LOOP_H
#define REGEX_MATCH_TABLE_LOOP_H

#include "base/vector.h"
#include "regex/match/look.h"
#include "regex/match/table.h"

/* The line's end leaves every loop, so this needs no bound. */
VEC_TARGET static inline const char *
skip_loop(const struct row *row, const char *at)
{
	static const uint8_t bit_of_nibble[16] = { 1, 2, 4, 8, 16, 32, 64, 128 };
	vec_table lows = vec_load_table(row->nibbles);
	vec_table highs = vec_load_table(bit_of_nibble);
	uint64_t flip = row->flip & vec_mask(vec_splat(0xFF));

	for (;; at += VEC_WIDTH) {
		vec bytes = vec_load(at);
		vec marked = vec_and(vec_lookup(lows, vec_and(bytes, vec_splat(15))),
		                     vec_lookup(highs, vec_high_nibbles(bytes)));
		uint64_t leaving = vec_mask(vec_equal(marked, vec_splat(0))) ^ flip;

		if (leaving != 0)
			return at + vec_first(leaving);
	}
}

static inline bool
operate(const struct table *table, struct scene *scene, const struct entry *entry)
{
	union cell *registers = table->registers;

	for (const struct op *op = &table->ops.at[entry->ops]; op->to != CELL_UNSET; op++) {
		if (op->kind == OP_COPY)
			registers[op->to] = registers[op->from];
		else if (!table_operate(table, scene, op))
			return false;
	}
	return true;
}

VEC_TARGET static enum outcome
run_table(const struct table *table, struct scene *scene, struct attempt *attempt)
{
	const struct subject *subject = &scene->subject;
	union cell *registers = table->registers;
	const char *at = attempt->from;
	const struct entry *entry = &table->entry->entries[subject_read_before(subject, at).symbol];
	const struct row *row = entry->next;

	attempt->cells = registers;
	scene->history.count = 0;
	registers[entry->store].at = at;
	if ((entry->action & ACTION_OPERATE) && !operate(table, scene, entry))
		return OUTCOME_NO_MEMORY;
	for (;;) {
		entry = &row->entries[subject->columns[(uint8_t)*at]];
		registers[entry->store].at = at;
		if (__builtin_expect(entry->action == 0, true)) {
			row = entry->next;
			at++;
			continue;
		}
		if (entry->action == ACTION_SKIP) {
			row = entry->next;
			at = skip_loop(row, at + 1);
			continue;
		}

		unsigned action = entry->action;
		const char *next = at + 1;

		if (action == ACTION_DECODE) {
			struct letter letter = subject_decode(subject, at);

			entry = &row->entries[letter.symbol];
			registers[entry->store].at = at;
			next = at + letter.width;
			action = entry->action;
			if (entry->next->flip ==
			    0) /* the next character is likely to stop a skip too */
				action &= ~(unsigned)ACTION_SKIP;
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
		at = action & ACTION_SKIP ? skip_loop(row, next) : next;
	}
}

#endif

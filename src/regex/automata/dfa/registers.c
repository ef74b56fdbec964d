/*
 * registers.c: fewer registers and fewer operations (Borsotti and Trafimovich 2022, section 3).
 *
 * The automaton is a control-flow graph, and this is a compiler's back end: compaction, then twice
 * over liveness, dead-code removal, interference, allocation with coalescing, and normalization.
 * For (\w+)=(\w+) it leaves no copy, and no operation in any loop.
 */
#include "regex/automata/dfa/optimize.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/bits.h"

enum { SHORT_LIST = 512 }; /* up to so many operations get an insertion sort */

struct register_optimizer {
	struct dfa *dfa;
	const struct dfa_profile *profile;
	struct dfa_arc **arcs; /* the arcs of all states */
	size_t arc_count;
	uint32_t first_free; /* those below are the match's registers, and keep their numbers */
	size_t words;        /* how many words a set of registers has */
	uint64_t *live;      /* by state: the registers whose values may yet be read */
	uint64_t *conflicts; /* by register: the registers that it cannot be merged with */
	uint64_t *scratch;   /* two sets */
	uint32_t *renamed;   /* by register */

	/*
	 * Scratch space for one arc in add_conflicts: the registers that it writes, and for each
	 * register a linked list of the operations that read it, numbered from 1.
	 */
	uint64_t *written;
	uint32_t *last_reader, *next_reader; /* by register; by operation */
};

static uint64_t *
live_at(const struct register_optimizer *self, size_t state)
{
	return self->live + state * self->words;
}

static uint64_t *
conflicts_of(const struct register_optimizer *self, size_t number)
{
	return self->conflicts + number * self->words;
}

static int
by_destination(const void *left, const void *right)
{
	uint32_t a = ((const struct register_op *)left)->to;
	uint32_t b = ((const struct register_op *)right)->to;

	return (a > b) - (a < b);
}

/* Most lists are in order already, and stay so when registers are renamed. */
static void
sort_operations(struct dfa_arc *arc)
{
	if (arc->count > SHORT_LIST) {
		qsort(arc->ops, arc->count, sizeof *arc->ops, by_destination);
		return;
	}
	for (uint32_t i = 1; i < arc->count; i++) {
		struct register_op op = arc->ops[i];
		uint32_t place = i;

		for (; place > 0 && arc->ops[place - 1].to > op.to; place--)
			arc->ops[place] = arc->ops[place - 1];
		arc->ops[place] = op;
	}
}

/* Applies `renamed`, and normalizes: in order of destination, without repeats or r := r. */
static void
rename_registers(struct register_optimizer *self, uint32_t count)
{
	for (size_t i = 0; i < self->arc_count; i++) {
		struct dfa_arc *arc = self->arcs[i];
		uint32_t kept = 0;

		for (struct register_op *op = arc->ops; op < arc->ops + arc->count; op++) {
			op->to = self->renamed[op->to];
			op->from = self->renamed[op->from];
		}
		sort_operations(arc);
		for (const struct register_op *op = arc->ops; op < arc->ops + arc->count; op++)
			if ((op->kind != OP_COPY || op->to != op->from) &&
			    (kept == 0 || arc->ops[kept - 1].to != op->to))
				arc->ops[kept++] = *op;
		arc->count = kept;
	}
	self->dfa->registers = count;
}

/* Closes the gaps that registers no longer mentioned leave. */
static void
compact(struct register_optimizer *self)
{
	uint32_t count = 0;

	memset(self->renamed, 0, self->dfa->registers * sizeof *self->renamed);
	for (size_t i = 0; i < self->arc_count; i++)
		for (uint32_t k = 0; k < self->arcs[i]->count; k++)
			self->renamed[self->arcs[i]->ops[k].to] =
			    self->renamed[self->arcs[i]->ops[k].from] = 1;
	for (uint32_t number = 0; number < self->dfa->registers; number++)
		if (number < self->first_free || self->renamed[number])
			self->renamed[number] = count++;
	rename_registers(self, count);
}

/* Adds to `before` the registers that are live on entering an arc. True if any was not in it. */
static bool
flow_back(struct register_optimizer *self, const struct dfa_arc *arc, uint64_t *before,
          bool keep_dead)
{
	const uint64_t *after = live_at(self, arc->target);

	if (arc->count == 0)
		return bits_add_all(before, after, self->words);
	memcpy(self->scratch, after, self->words * sizeof *after);
	for (const struct register_op *op = arc->ops; op < arc->ops + arc->count; op++)
		bits_remove(self->scratch, op->to);
	for (const struct register_op *op = arc->ops; op < arc->ops + arc->count; op++)
		if (op->from >= REG_PATTERN && (keep_dead || bits_have(after, op->to)))
			bits_add(self->scratch, op->from);
	return bits_add_all(before, self->scratch, self->words);
}

static void
make_match_live(struct register_optimizer *self, size_t state)
{
	for (uint32_t number = 0; number < self->first_free; number++)
		if (dfa_is_final_register(self->dfa, number))
			bits_add(live_at(self, state), number);
}

static void
find_liveness(struct register_optimizer *self, bool keep_dead)
{
	const struct dfa *dfa = self->dfa;

	make_match_live(self, DFA_MATCHED);
	for (bool changed = true; changed;) {
		changed = false;
		for (size_t i = dfa->states.count; i-- > 0;)
			for (uint32_t arc = 0; arc < dfa->states.at[i].arc_count; arc++)
				changed |= flow_back(self, &dfa->states.at[i].arcs[arc],
				                     live_at(self, i), keep_dead);
	}
}

static void
remove_dead_code(struct register_optimizer *self)
{
	for (size_t i = 0; i < self->arc_count; i++) {
		struct dfa_arc *arc = self->arcs[i];
		uint32_t kept = 0;

		for (const struct register_op *op = arc->ops; op < arc->ops + arc->count; op++)
			if (bits_have(live_at(self, arc->target), op->to))
				arc->ops[kept++] = *op;
		arc->count = kept;
	}
}

/*
 * The register that an operation writes conflicts with all that are live after the arc or written
 * on it, except those that then have the same value.
 */
static void
add_conflicts(struct register_optimizer *self, const struct dfa_arc *arc)
{
	const struct register_op *end = arc->ops + arc->count;
	uint64_t *all = self->scratch, *others = self->scratch + self->words;

	memcpy(all, live_at(self, arc->target), self->words * sizeof *all);
	for (const struct register_op *op = arc->ops; op < end; op++) {
		bits_add(all, op->to);
		bits_add(self->written, op->to);
		self->next_reader[op - arc->ops] = self->last_reader[op->from];
		self->last_reader[op->from] = (uint32_t)(op - arc->ops) + 1;
	}
	for (const struct register_op *op = arc->ops; op < end; op++) {
		memcpy(others, all, self->words * sizeof *all);
		if (op->kind == OP_COPY && !bits_have(self->written, op->from))
			bits_remove(others, op->from);
		for (uint32_t i = self->last_reader[op->from]; i > 0; i = self->next_reader[i - 1])
			if (arc->ops[i - 1].kind == op->kind && arc->ops[i - 1].arg == op->arg)
				bits_remove(others, arc->ops[i - 1].to);
		bits_add_all(conflicts_of(self, op->to), others, self->words);
	}
	for (const struct register_op *op = arc->ops; op < end; op++) {
		bits_remove(self->written, op->to);
		self->last_reader[op->from] = 0;
	}
}

/* Keeps the relation symmetric: each register of the set comes to conflict with this one. */
static void
mirror_conflicts(struct register_optimizer *self, uint32_t number, const uint64_t *set)
{
	for (size_t word = 0; word < self->words; word++)
		for (uint64_t bits = set[word]; bits != 0; bits &= bits - 1)
			bits_add(conflicts_of(self, word * 64 + (size_t)__builtin_ctzll(bits)),
			         number);
}

static void
find_interference(struct register_optimizer *self)
{
	for (size_t i = 0; i < self->arc_count; i++)
		if (self->arcs[i]->count > 0)
			add_conflicts(self, self->arcs[i]);
	for (uint32_t number = 0; number < self->dfa->registers; number++)
		mirror_conflicts(self, number, conflicts_of(self, number));
}

/* While registers are being merged, `renamed` is a union-find forest whose roots are the lowest. */
static uint32_t
class_of(struct register_optimizer *self, uint32_t number)
{
	while (self->renamed[number] != number)
		number = self->renamed[number] = self->renamed[self->renamed[number]];
	return number;
}

static bool
try_to_merge(struct register_optimizer *self, uint32_t a, uint32_t b)
{
	uint32_t low = MIN(class_of(self, a), class_of(self, b));
	uint32_t high = MAX(class_of(self, a), class_of(self, b));

	if (low == high || high < self->first_free || bits_have(conflicts_of(self, low), high) ||
	    (low < self->first_free && !dfa_is_final_register(self->dfa, low)))
		return false;
	self->renamed[high] = low;
	for (size_t word = 0; word < self->words; word++)
		self->scratch[word] =
		    conflicts_of(self, high)[word] & ~conflicts_of(self, low)[word];
	bits_add_all(conflicts_of(self, low), self->scratch, self->words);
	mirror_conflicts(self, low, self->scratch);
	return true;
}

/* Merges the two registers of each copy, and those that store the position, to save operations. */
static void
coalesce(struct register_optimizer *self, const struct dfa_arc *arc)
{
	const struct register_op *store = NULL;

	for (const struct register_op *op = arc->ops; op < arc->ops + arc->count; op++) {
		if (op->from != REG_HERE)
			try_to_merge(self, op->to, op->from);
		else if (store == NULL || !try_to_merge(self, op->to, store->to))
			store = op;
	}
}

/* One merge can rule out another, so the arcs that the input has taken get the first choice. */
static void
allocate(struct register_optimizer *self)
{
	const struct dfa *dfa = self->dfa;

	for (uint32_t number = 0; number < dfa->registers; number++)
		self->renamed[number] = number;
	for (size_t i = 0; i < dfa->states.count; i++) {
		const struct dfa_state *state = &dfa->states.at[i];

		for (uint32_t symbol = 0;
		     state->arc_count > 0 && symbol < dfa->nfa->alphabet->count; symbol++)
			if (profile_taken(self->profile, i, symbol) > 0 &&
			    dfa_arc(state, symbol)->count > 0)
				coalesce(self, dfa_arc(state, symbol));
	}
	for (size_t i = 0; i < self->arc_count; i++)
		coalesce(self, self->arcs[i]);
	for (uint32_t number = self->first_free; number < dfa->registers; number++)
		for (uint32_t lower = 0; lower < number && self->renamed[number] == number; lower++)
			if (self->renamed[lower] == lower)
				try_to_merge(self, lower, number);
	for (uint32_t number = 0; number < dfa->registers; number++)
		self->renamed[number] = class_of(self, number);
	rename_registers(self, dfa->registers);
}

static bool
list_arcs(struct register_optimizer *self, struct arena *arena)
{
	const struct dfa *dfa = self->dfa;
	size_t count = 0;

	for (size_t i = 0; i < dfa->states.count; i++)
		count += dfa->states.at[i].arc_count;
	self->arcs = arena_alloc(arena, count, sizeof(struct dfa_arc *));
	for (size_t i = 0; self->arcs != NULL && i < dfa->states.count; i++)
		for (uint32_t arc = 0; arc < dfa->states.at[i].arc_count; arc++)
			self->arcs[self->arc_count++] = &dfa->states.at[i].arcs[arc];
	return self->arcs != NULL;
}

static bool
make_room_for_liveness(struct register_optimizer *self, struct arena *arena)
{
	self->words = bits_words(self->dfa->registers);
	self->scratch = arena_alloc(arena, 2 * self->words, sizeof(uint64_t));
	self->live = arena_alloc(arena, self->dfa->states.count, self->words * sizeof(uint64_t));
	return self->scratch != NULL && self->live != NULL;
}

static bool
optimize(struct register_optimizer *self, struct arena *arena, unsigned without)
{
	const struct dfa *dfa = self->dfa;
	bool keep_dead = without & RX_WITHOUT_DEAD_CODE_REMOVAL;

	assert(self->first_free <= dfa->registers);
	self->renamed = arena_alloc(arena, dfa->registers, sizeof *self->renamed);
	self->written = arena_alloc(arena, bits_words(dfa->registers), sizeof *self->written);
	self->last_reader = arena_alloc(arena, dfa->registers, sizeof *self->last_reader);
	self->next_reader = arena_alloc(arena, dfa->registers, sizeof *self->next_reader);
	if (!self->renamed || !self->written || !self->last_reader || !self->next_reader ||
	    !list_arcs(self, arena))
		return false;
	compact(self);
	for (int round = 0; round < 2; round++) {
		if (!make_room_for_liveness(self, arena))
			return false;
		self->conflicts =
		    arena_alloc(arena, dfa->registers, self->words * sizeof(uint64_t));
		if (self->conflicts == NULL)
			return false;
		find_liveness(self, keep_dead);
		if (!keep_dead)
			remove_dead_code(self);
		if (!(without & RX_WITHOUT_ALLOCATION)) {
			find_interference(self);
			allocate(self);
		}
		compact(self);
	}
	return true;
}

/* A staDFA's cells keep their places, and each of its final states accepts all of its match. */
static bool
optimize_cells(struct register_optimizer *self, struct arena *arena, unsigned without)
{
	if (without & RX_WITHOUT_DEAD_CODE_REMOVAL)
		return true;
	if (!list_arcs(self, arena) || !make_room_for_liveness(self, arena))
		return false;
	for (size_t state = 0; state < self->dfa->states.count; state++)
		make_match_live(self, state);
	find_liveness(self, false);
	remove_dead_code(self);
	return true;
}

bool
dfa_optimize_registers(struct dfa *dfa, const struct dfa_profile *profile, unsigned without)
{
	struct register_optimizer self = { .dfa = dfa,
		                           .profile = profile,
		                           .first_free = dfa->nfa->tags->end };
	struct arena arena = { 0 };
	bool done = dfa->kind == RX_STADFA ? optimize_cells(&self, &arena, without)
	                                   : optimize(&self, &arena, without);

	arena_free(&arena);
	return done;
}

#include "regex/automata/dfa/dfa.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

bool
dfa_same_arc(const struct dfa_arc *a, const struct dfa_arc *b)
{
	return a->target == b->target && a->count == b->count &&
	       (a->count == 0 || memcmp(a->ops, b->ops, a->count * sizeof *a->ops) == 0);
}

bool
dfa_add_arc(struct dfa *dfa, struct dfa_state *state, struct dfa_arc arc, uint32_t *index)
{
	for (*index = 0; *index < state->arc_count; ++*index)
		if (dfa_same_arc(&state->arcs[*index], &arc))
			return true;
	assert(state->arc_count < dfa->nfa->alphabet->count);
	arc.ops = arena_copy(&dfa->arena, arc.ops, arc.count * sizeof *arc.ops);
	state->arcs[state->arc_count++] = arc;
	return arc.ops != NULL;
}

/* `new_index` has room for a number per arc. */
static bool
copy_arcs(struct dfa *copy, struct dfa_state *to, const struct dfa_state *from,
          const uint32_t *number, uint32_t *new_index)
{
	uint32_t symbols = copy->nfa->alphabet->count;

	to->role = from->role;
	to->question = from->question;
	to->arcs = arena_alloc(&copy->arena, from->arc_count, sizeof *to->arcs);
	to->arc_of = arena_alloc(&copy->arena, symbols, sizeof *to->arc_of);
	if (to->arcs == NULL || to->arc_of == NULL)
		return false;
	for (uint32_t i = 0; i < from->arc_count; i++) {
		struct dfa_arc arc = from->arcs[i];

		arc.target = number[arc.target];
		if (arc.target == DFA_UNEXPLORED)
			arc.count = 0;
		if (!dfa_add_arc(copy, to, arc, &new_index[i]))
			return false;
	}
	for (uint32_t symbol = 0; symbol < symbols; symbol++)
		to->arc_of[symbol] = new_index[from->arc_of[symbol]];
	return true;
}

bool
dfa_quotient(struct dfa *copy, const struct dfa *dfa, const uint32_t *number, uint32_t count)
{
	*copy = (struct dfa){ .nfa = dfa->nfa,
		              .kind = dfa->kind,
		              .registers = dfa->registers,
		              .mark_lists = dfa->mark_lists };

	uint32_t *new_index =
	    arena_alloc(&copy->arena, dfa->nfa->alphabet->count, sizeof *new_index);

	if (new_index == NULL || !ARRAY_RESERVE(&copy->states, count))
		return false;
	copy->states.count = count;
	for (uint32_t i = 0; i < count; i++)
		copy->states.at[i] = (struct dfa_state){ .role = (enum dfa_role)MIN(i, DFA_READS) };

	for (size_t i = 0; i < dfa->states.count; i++) {
		assert(number[i] < count && (i >= DFA_READS || number[i] == i));

		const struct dfa_state *from = &dfa->states.at[i];
		struct dfa_state *to = &copy->states.at[number[i]];

		if (from->arc_count > 0 && to->arcs == NULL &&
		    !copy_arcs(copy, to, from, number, new_index))
			return false;
	}
	return true;
}

bool
dfa_is_final_register(const struct dfa *dfa, uint32_t number)
{
	const struct tnfa *nfa = dfa->nfa;

	if (nfa->goal != GOAL_SPANS)
		return false;
	if (number == REG_PATTERN)
		return nfa->patterns > 1;
	return number >= tags_first_register(nfa->tags) && number < nfa->tags->end;
}

struct dfa_size
dfa_measure(const struct dfa *dfa)
{
	struct dfa_size size = { .states = dfa->states.count - DFA_READS,
		                 .registers = dfa->registers - dfa->nfa->tags->end };

	for (uint32_t number = 0; number < dfa->nfa->tags->end; number++)
		size.registers += dfa_is_final_register(dfa, number);
	for (size_t i = 0; i < dfa->states.count; i++)
		for (uint32_t arc = 0; arc < dfa->states.at[i].arc_count; arc++)
			size.operations += dfa->states.at[i].arcs[arc].count;
	return size;
}

void
dfa_report(struct rx_report *report, struct dfa_size built, struct dfa_size optimized)
{
	report->states = (struct rx_count){ built.states, optimized.states };
	report->registers = (struct rx_count){ built.registers, optimized.registers };
	report->operations = (struct rx_count){ built.operations, optimized.operations };
}

void
dfa_free(struct dfa *dfa)
{
	free(dfa->states.at);
	arena_free(&dfa->arena);
	*dfa = (struct dfa){ 0 };
}

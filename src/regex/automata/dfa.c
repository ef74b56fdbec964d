#include "regex/automata/dfa.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

bool
dfa_make_room_for_arcs(struct dfa *dfa, struct dfa_state *state)
{
	uint32_t symbols = dfa->nfa->alphabet->count;

	state->arcs = arena_alloc(&dfa->arena, symbols, sizeof *state->arcs);
	state->arc_of = arena_alloc(&dfa->arena, symbols, sizeof *state->arc_of);
	return state->arcs != NULL && state->arc_of != NULL;
}

bool
dfa_same_arc(const struct dfa_arc *a, const struct dfa_arc *b)
{
	return a->target == b->target && a->count == b->count &&
	       (a->count == 0 || memcmp(a->ops, b->ops, a->count * sizeof *a->ops) == 0);
}

bool
dfa_add_arc(struct dfa *dfa, struct dfa_state *state, uint32_t symbol, struct dfa_arc arc)
{
	uint32_t index = 0;

	while (index < state->arc_count && !dfa_same_arc(&state->arcs[index], &arc))
		index++;
	state->arc_of[symbol] = index;
	if (index < state->arc_count)
		return true;
	assert(state->arc_count < dfa->nfa->alphabet->count);
	arc.ops = arena_copy(&dfa->arena, arc.ops, arc.count * sizeof *arc.ops);
	state->arcs[state->arc_count++] = arc;
	return arc.ops != NULL;
}

static bool
copy_arcs(struct dfa *copy, struct dfa_state *to, const struct dfa_state *from,
          const uint32_t *number)
{
	to->role = from->role;
	to->question = from->question;
	if (!dfa_make_room_for_arcs(copy, to))
		return false;
	for (uint32_t symbol = 0; symbol < copy->nfa->alphabet->count; symbol++) {
		struct dfa_arc arc = *dfa_arc(from, symbol);

		arc.target = number[arc.target];
		if (arc.target == DFA_UNEXPLORED)
			arc.count = 0;
		if (!dfa_add_arc(copy, to, symbol, arc))
			return false;
	}
	return true;
}

bool
dfa_quotient(struct dfa *copy, const struct dfa *dfa, const uint32_t *number, uint32_t count)
{
	*copy = (struct dfa){ .nfa = dfa->nfa,
		              .kind = dfa->kind,
		              .registers = dfa->registers,
		              .mark_lists = dfa->mark_lists };
	if (!ARRAY_RESERVE(&copy->states, count))
		return false;
	copy->states.count = count;
	for (uint32_t i = 0; i < count; i++)
		copy->states.at[i] = (struct dfa_state){ .role = (enum dfa_role)MIN(i, DFA_READS) };

	for (size_t i = 0; i < dfa->states.count; i++) {
		assert(number[i] < count && (i >= DFA_READS || number[i] == i));

		const struct dfa_state *from = &dfa->states.at[i];
		struct dfa_state *to = &copy->states.at[number[i]];

		if (from->arc_count > 0 && to->arcs == NULL && !copy_arcs(copy, to, from, number))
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
dfa_free(struct dfa *dfa)
{
	free(dfa->states.at);
	arena_free(&dfa->arena);
	*dfa = (struct dfa){ 0 };
}

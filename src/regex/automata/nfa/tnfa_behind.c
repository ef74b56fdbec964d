/*
 * tnfa_behind.c: works out what each state's ε-closure may test of the symbol behind the position.
 * In \b\w+ "[^"]*" no state inside the quotes has to remember whether it has just read a letter.
 */
#include <assert.h>

#include "regex/automata/nfa/tnfa.h"

enum { MOST_PASSES = 8 };

static bool
tests_behind(const struct nfa_state *state)
{
	return state->kind == NFA_BEHIND || state->kind == NFA_BOUNDARY;
}

/* Gives each set that is tested behind its bit, in behind_sets and in the states that test it. */
static void
number_behind_sets(struct tnfa *nfa, uint32_t *bit_of_set)
{
	uint32_t next = 1;

	for (size_t i = 0; i < nfa->states.count; i++) {
		const struct nfa_state *state = &nfa->states.at[i];

		if (!tests_behind(state))
			continue;
		if (bit_of_set[state->arg] == 0) {
			bit_of_set[state->arg] = next;
			for (uint32_t symbol = 0; symbol < nfa->alphabet->count; symbol++)
				if (alphabet_has(nfa->alphabet, state->arg, symbol))
					nfa->behind_sets[symbol] |= next;
			next = next == FURTHER_SETS ? next : next << 1;
		}
		nfa->behind_tested[i] = bit_of_set[state->arg];
	}
}

/*
 * Spreads behind_tested against the ε-transitions, and returns whether that added any. It stops at
 * a ^, that is a test for the sets in `only_edge`: once that holds, the symbol is known.
 */
static bool
spread_tests(struct tnfa *nfa, uint32_t only_edge)
{
	uint32_t *tested = nfa->behind_tested, added = 0;

	for (size_t i = 0; i < nfa->states.count; i++) {
		const struct nfa_state *state = &nfa->states.at[i];

		if (state->kind == NFA_READ || state->kind >= NFA_ACCEPT ||
		    (state->kind == NFA_BEHIND && state->negated && (tested[i] & ~only_edge) == 0))
			continue;

		uint32_t further =
		    tested[state->out] | (state->kind == NFA_FORK ? tested[state->arg] : 0);

		added |= further & ~tested[i];
		tested[i] |= further;
	}
	return added != 0;
}

enum rx_status
tnfa_finish(struct tnfa *nfa, struct arena *arena)
{
	const struct alphabet *alphabet = nfa->alphabet;

	assert(alphabet->count > 0); /* it is finished */
	if (nfa->kind_counts[NFA_BEHIND] + nfa->kind_counts[NFA_BOUNDARY] == 0)
		return RX_OK;

	uint32_t *bit_of_set = arena_alloc(arena, alphabet->sets.keys.count, sizeof *bit_of_set);
	uint32_t only_edge = ~FURTHER_SETS; /* the sets that lack no other symbol */

	nfa->behind_sets = arena_alloc(arena, alphabet->count, sizeof(uint32_t));
	nfa->behind_tested = arena_alloc(arena, nfa->states.count, sizeof(uint32_t));
	if (bit_of_set == NULL || nfa->behind_sets == NULL || nfa->behind_tested == NULL)
		return RX_NO_MEMORY;
	number_behind_sets(nfa, bit_of_set);
	for (uint32_t symbol = SYMBOL_EDGE + 1; symbol < alphabet->count; symbol++)
		only_edge &= nfa->behind_sets[symbol];

	/*
	 * Most transitions lead to a state that was made earlier, so each pass settles one more
	 * level of nested loops. If that takes too many, all states are taken to test all sets.
	 */
	for (int pass = 0; pass < MOST_PASSES; pass++)
		if (!spread_tests(nfa, only_edge))
			return RX_OK;

	uint32_t all = 0;

	for (size_t set = 0; set < alphabet->sets.keys.count; set++)
		all |= bit_of_set[set];
	for (size_t i = 0; i < nfa->states.count; i++)
		nfa->behind_tested[i] = all;
	return RX_OK;
}

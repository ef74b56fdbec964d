/*
 * gate_dfa.c: the subset construction, cut down to what a set of lines needs. On a short input
 * most of the time goes into making states, and three things keep that cheap:
 *
 * - Paths have no precedence, so a kernel is a set. Its hash is a sum, and it is never sorted.
 * - A closure leaves out every node that cannot lead to reading the symbol ahead.
 * - A match may start anywhere, but a kernel does not hold the rules' starts. What they add to a
 *   transition is what the *idle* state, with an empty kernel, goes to, and the table has that.
 */
#include "regex/rules/gate/gate_dfa.h"

#include <stdlib.h>

enum {
	MOST_STATES = 1 << 14,
	TINY_STATES = 24,
	MOST_ENTRIES = 4 << 20,
	MOST_KERNEL_NODES = 1 << 20, /* of all states together */
	/* Entries between columns, so that their starts do not share a cache set. */
	COLUMN_GAP = 32,

	/* Rough times, in nanoseconds. */
	TRANSITION_COST = 60,
	NODE_COST = 4,
};

_Static_assert((int)MOST_STATES <= (int)PLAIN, "an entry has room for a state's number and PLAIN");

/* One transition in the making. */
struct gate_step {
	struct gate_nfa *nfa;
	uint32_t behind, ahead;
	uint32_t size, hash; /* of the next kernel, which is in nfa->kernel */
	uint32_t depth;      /* of nfa->stack */
};

static inline void
enter(struct gate_step *step, uint32_t node)
{
	struct gate_nfa *nfa = step->nfa;

	if (nfa->marks[node].entered == nfa->clock)
		return;
	nfa->marks[node].entered = nfa->clock;
	nfa->kernel[step->size++] = node;
	step->hash += (uint32_t)((node + UINT64_C(1)) * (node + 0x9E3779B97F4A7C15U) >> 24);
}

static inline void
visit(struct gate_step *step, uint32_t node)
{
	struct gate_nfa *nfa = step->nfa;

	if ((nfa->nodes.at[node].first >> step->ahead % 64 & 1) &&
	    nfa->marks[node].visited != nfa->clock) {
		nfa->marks[node].visited = nfa->clock;
		nfa->stack[step->depth++] = node;
	}
}

static bool
holds(const struct gate_step *step, const struct gate_node *node)
{
	const struct alphabet *alphabet = &step->nfa->alphabet;
	bool before = node->kind != GATE_AHEAD && alphabet_has(alphabet, node->arg, step->behind);
	bool after = node->kind != GATE_BEHIND && alphabet_has(alphabet, node->arg, step->ahead);

	return (before != after) != node->negated;
}

/* Follows the visited nodes until they read the symbol ahead. Returns how many it came to. */
static size_t
follow(struct gate_step *step)
{
	const struct gate_nfa *nfa = step->nfa;
	size_t count = 0;

	for (; step->depth > 0; count++) {
		const struct gate_node *node = &nfa->nodes.at[nfa->stack[--step->depth]];

		if (node->kind == GATE_FORK) {
			visit(step, node->out);
			visit(step, node->arg);
		} else if (node->kind == GATE_READ || node->kind == GATE_ACCEPT) {
			if (node->kind == GATE_ACCEPT ||
			    alphabet_has(&nfa->alphabet, node->arg, step->ahead))
				enter(step, node->out);
		} else if (holds(step, node)) {
			visit(step, node->out);
		}
	}
	return count;
}

/* Whether the state's kernel is the one that the step has entered. */
static bool
is_same(const struct gate_dfa *dfa, const struct gate_state *state, const struct gate_state *next)
{
	const struct gate_nfa *nfa = dfa->nfa;

	if (state->hash != next->hash || state->size != next->size || state->behind != next->behind)
		return false;
	for (uint32_t i = 0; i < state->size; i++)
		if (nfa->marks[dfa->kernels.at[state->kernel + i]].entered != nfa->clock)
			return false;
	return true;
}

static enum rx_status
add_state(struct gate_dfa *dfa, struct gate_state state)
{
	if (dfa->states.count == dfa->most_states ||
	    dfa->kernels.count + state.size > MOST_KERNEL_NODES)
		return RX_REFUSED;
	if (!ARRAY_RESERVE(&dfa->kernels, dfa->kernels.count + state.size))
		return RX_NO_MEMORY;

	uint32_t *kernel = dfa->kernels.at + dfa->kernels.count;

	for (uint32_t i = 0, last = state.size; i < state.size; i++) {
		uint32_t node = dfa->nfa->kernel[i];

		kernel[node < dfa->nfa->rule_count ? state.reports++ : --last] = node;
	}
	state.kernel = (uint32_t)dfa->kernels.count;
	dfa->kernels.count += state.size;
	return ARRAY_PUSH(&dfa->states, state) ? RX_OK : RX_NO_MEMORY;
}

/* Finds or adds the state that a step leads to. */
static enum rx_status
find_state(struct gate_dfa *dfa, const struct gate_step *step, uint16_t *number)
{
	uint32_t behind = dfa->nfa->behind[step->ahead];
	struct gate_state next = { .size = step->size, .behind = behind, .hash = step->hash };
	size_t slots = 2 * dfa->most_states, slot = (step->hash + behind) % slots;

	for (; (*number = dfa->slots[slot]) != 0; slot = slot + 1 < slots ? slot + 1 : 0)
		if (is_same(dfa, &dfa->states.at[*number], &next))
			return RX_OK;

	enum rx_status status = add_state(dfa, next);

	if (status == RX_OK)
		*number = dfa->slots[slot] = (uint16_t)(dfa->states.count - 1);
	return status;
}

static enum rx_status
find_idle(struct gate_dfa *dfa, uint32_t behind)
{
	struct gate_step nothing = { dfa->nfa, .ahead = behind };

	return dfa->idle[behind] != 0 ? RX_OK : find_state(dfa, &nothing, &dfa->idle[behind]);
}

/*
 * Whether the step from one state to the next has a report that the line may not have yet. A rule
 * such as \w would otherwise call for attention at every letter. The marks must be those of `next`.
 */
static bool
has_news(const struct gate_dfa *dfa, const struct gate_state *state, const struct gate_state *next)
{
	uint32_t repeated = 0;

	for (uint32_t i = 0; i < state->reports && state->behind != SYMBOL_EDGE; i++)
		repeated +=
		    dfa->nfa->marks[dfa->kernels.at[state->kernel + i]].entered == dfa->nfa->clock;
	return next->reports > repeated;
}

/* Unless the state is idle, the idle state's transition on the symbol must be known. */
static enum rx_status
add_transition(struct gate_dfa *dfa, uint32_t from, uint32_t symbol)
{
	struct gate_nfa *nfa = dfa->nfa;
	const struct gate_state *state = &dfa->states.at[from];
	struct gate_step step = { nfa, state->behind, .ahead = symbol };
	uint16_t *column = gate_dfa_column(dfa, symbol), number;

	nfa->clock++;
	if (state->size == 0) {
		for (uint32_t rule = dfa->first; rule < dfa->end; rule++)
			visit(&step, nfa->rules[rule].start);
	} else {
		const struct gate_state *fresh =
		    &dfa->states.at[column[dfa->idle[state->behind]] % PLAIN];

		for (uint32_t i = 0; i < fresh->size; i++)
			enter(&step, dfa->kernels.at[fresh->kernel + i]);
		for (uint32_t i = 0; i < state->size; i++)
			visit(&step, dfa->kernels.at[state->kernel + i]);
	}
	dfa->work += TRANSITION_COST + NODE_COST * (follow(&step) + state->size);

	enum rx_status status = find_state(dfa, &step, &number);

	if (status == RX_OK) {
		const struct gate_state *next = &dfa->states.at[number];
		bool is_plain =
		    !has_news(dfa, &dfa->states.at[from], next) && !gate_dfa_is_dead(dfa, next);

		column[from] = is_plain ? (uint16_t)(number + PLAIN) : number;
	}
	return status;
}

enum rx_status
gate_dfa_learn(struct gate_dfa *dfa, uint32_t state, uint32_t symbol)
{
	const uint16_t *column = gate_dfa_column(dfa, symbol);
	uint32_t behind = dfa->states.at[state].behind;
	enum rx_status status = find_idle(dfa, behind);

	if (status == RX_OK && column[dfa->idle[behind]] == 0)
		status = add_transition(dfa, dfa->idle[behind], symbol);
	return status == RX_OK && column[state] == 0 ? add_transition(dfa, state, symbol) : status;
}

bool
gate_dfa_init(struct gate_dfa *dfa, struct gate_nfa *nfa, uint32_t first, uint32_t end, bool tiny)
{
	uint32_t symbols = nfa->alphabet.count;
	size_t columns = (size_t)symbols + 2;
	size_t most_states = MAX(TINY_STATES, tiny ? 0 : MIN(MOST_STATES, MOST_ENTRIES / columns));

	*dfa = (struct gate_dfa){ nfa,
		                  first,
		                  end,
		                  .is_anchored = true,
		                  .most_states = most_states,
		                  .stride = most_states + COLUMN_GAP };
	for (uint32_t rule = first; rule < end; rule++)
		dfa->is_anchored &= nfa->rules[rule].is_anchored;
	dfa->table = calloc(columns, dfa->stride * sizeof *dfa->table);
	dfa->slots = calloc(2 * most_states, sizeof *dfa->slots);
	dfa->idle = calloc(columns, sizeof *dfa->idle);
	if (dfa->table == NULL || dfa->slots == NULL || dfa->idle == NULL)
		return false;
	for (uint32_t byte = 0; byte < BYTE_WIDE; byte++) {
		dfa->columns[byte] = gate_dfa_column(dfa, nfa->alphabet.near[byte]);
		dfa->columns[BYTE_WIDE + byte] = gate_dfa_column(dfa, MIN(byte, symbols));
	}
	dfa->columns[BYTE_RARE] = gate_dfa_column(dfa, symbols);
	dfa->columns[BYTE_FILLER] = gate_dfa_column(dfa, symbols + 1);
	dfa->columns[nfa->edge] = gate_dfa_column(dfa, SYMBOL_EDGE);
	return ARRAY_PUSH(&dfa->states, (struct gate_state){ 0 }) &&
	       find_idle(dfa, SYMBOL_EDGE) == RX_OK;
}

void
gate_dfa_free(struct gate_dfa *dfa)
{
	free(dfa->table);
	free(dfa->slots);
	free(dfa->idle);
	free(dfa->states.at);
	free(dfa->kernels.at);
}

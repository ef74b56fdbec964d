/*
 * conditions.c: a conditional only asks whether a group is set, which a finite automaton can
 * remember. So each state is copied once for each *outcome*, the set of tested groups that are set
 * when a path gets there. (<)?\w+(?(1)>) becomes, in effect, (<)\w+>|\w+, and takes linear time.
 *
 * Only the copies that a path can reach are made, and a group is dropped from an outcome once no
 * test of it lies ahead. Even so k groups can make 2^k copies, so the growth has a limit.
 */
#include "regex/automata/nfa/conditions.h"

#include <assert.h>
#include <stdlib.h>

enum { MOST_TESTED = 32, MOST_GROWTH = 16, FREE_STATES = 4096, MOST_COPIES = 1 << 20 };

/* A set of tested groups has bit i for the group whose closing tag is tested[i]. */
struct state_copy {
	uint32_t state, set_groups;
};

struct condition_resolver {
	const struct tnfa *old;
	struct tnfa new;
	uint32_t tested[MOST_TESTED], tested_count;
	uint32_t *live;             /* by old state: the groups that may yet be tested */
	bool *copied;               /* by old state */
	struct intern_table copies; /* of struct state_copy; number i is new state i */
	uint32_t empty_set;
};

/* The tested groups whose closing tags are in [first, end). */
static uint32_t
groups_among(const struct condition_resolver *self, uint32_t first, uint32_t end)
{
	uint32_t groups = 0;

	for (uint32_t i = 0; i < self->tested_count; i++)
		groups |= (uint32_t)(self->tested[i] >= first && self->tested[i] < end) << i;
	return groups;
}

/* The tested groups that a state sets, unsets or tests. */
static uint32_t
groups_of(const struct condition_resolver *self, const struct nfa_state *state)
{
	if (state->kind == NFA_UNSET)
		return groups_among(self, state->arg, state->end);
	if (state->kind == NFA_TAG || state->kind == NFA_IS_SET)
		return groups_among(self, state->arg, state->arg + 1);
	return 0;
}

/* False if there are too many. */
static bool
list_tested(struct condition_resolver *self)
{
	for (size_t i = 0; i < self->old->states.count; i++) {
		const struct nfa_state *state = &self->old->states.at[i];

		if (state->kind != NFA_IS_SET || groups_of(self, state) != 0)
			continue;
		if (self->tested_count == MOST_TESTED)
			return false;
		self->tested[self->tested_count++] = state->arg;
	}
	return true;
}

static void
find_liveness(struct condition_resolver *self)
{
	for (bool changed = true; changed;) {
		changed = false;
		for (size_t i = 0; i < self->old->states.count; i++) {
			const struct nfa_state *state = &self->old->states.at[i];
			uint32_t live = state->kind == NFA_ACCEPT ? 0 : self->live[state->out];

			if (state->kind == NFA_FORK)
				live |= self->live[state->arg];
			else if (state->kind == NFA_IS_SET)
				live |= groups_of(self, state);
			else
				live &= ~groups_of(self, state);
			changed |= live != self->live[i];
			self->live[i] = live;
		}
	}
}

static uint32_t
set_after(const struct condition_resolver *self, const struct nfa_state *state, uint32_t set_groups)
{
	if (state->kind == NFA_TAG)
		return set_groups | groups_of(self, state);
	return state->kind == NFA_UNSET ? set_groups & ~groups_of(self, state) : set_groups;
}

/* A test that holds needs no copy, and neither does a tag that only the tests read. */
static bool
is_left_out(const struct condition_resolver *self, const struct nfa_state *state,
            uint32_t set_groups)
{
	if (state->kind == NFA_IS_SET)
		return ((set_groups & groups_of(self, state)) != 0) != state->negated;
	return self->old->goal == GOAL_LINE && (state->kind == NFA_TAG || state->kind == NFA_UNSET);
}

/* Turns the number of an old state into that of its copy. False if memory is short. */
static bool
find_copy(struct condition_resolver *self, uint32_t *number, uint32_t set_groups)
{
	const struct nfa_state *states = self->old->states.at;

	for (; is_left_out(self, &states[*number], set_groups); *number = states[*number].out)
		set_groups = set_after(self, &states[*number], set_groups);

	struct state_copy copy = { *number, set_groups & self->live[*number] };

	return intern(&self->copies, &copy, sizeof copy, number);
}

static enum rx_status
add_copy(struct condition_resolver *self, struct state_copy copy)
{
	struct nfa_state state = self->old->states.at[copy.state];
	uint32_t set_groups = set_after(self, &state, copy.set_groups);

	/*
	 * An empty iteration ends when the closure comes back to a fork that it has visited. The
	 * closure would not recognise a second copy as the same fork, and would allow one more such
	 * iteration.
	 */
	if (state.kind == NFA_FORK && state.circular && self->copied[copy.state])
		return RX_NONE;
	self->copied[copy.state] = true;
	if (state.kind == NFA_IS_SET) /* the test fails here, so it becomes (?=[]) */
		state = (struct nfa_state){ .kind = NFA_AHEAD, .arg = self->empty_set };
	else if (state.kind != NFA_ACCEPT && !find_copy(self, &state.out, set_groups))
		return RX_NO_MEMORY;
	if (state.kind == NFA_FORK && !find_copy(self, &state.arg, set_groups))
		return RX_NO_MEMORY;
	self->new.kind_counts[state.kind]++;
	return ARRAY_PUSH(&self->new.states, state) ? RX_OK : RX_NO_MEMORY;
}

static enum rx_status
add_copies(struct condition_resolver *self)
{
	size_t most = MIN(MOST_GROWTH * self->old->states.count + FREE_STATES, MOST_COPIES);
	uint32_t start = NFA_START;
	enum rx_status status = find_copy(self, &start, 0) ? RX_OK : RX_NO_MEMORY;

	assert(start == NFA_START);
	for (size_t i = 0; status == RX_OK && i < self->copies.keys.count; i++) {
		const struct state_copy *copy = self->copies.keys.at[i].bytes;

		status = i < most ? add_copy(self, *copy) : RX_NONE;
	}
	return status;
}

enum rx_status
conditions_resolve(struct tnfa *nfa, struct alphabet *alphabet)
{
	struct condition_resolver self = {
		.old = nfa,
		.new = { .goal = nfa->goal,
		         .patterns = nfa->patterns,
		         .alphabet = nfa->alphabet,
		         .tags = nfa->goal == GOAL_LINE ? tags_none() : nfa->tags },
	};
	enum rx_status status = RX_NO_MEMORY;

	assert(nfa->tags->fixed == 0);
	if (!list_tested(&self))
		return RX_NONE;
	self.live = calloc(nfa->states.count, sizeof *self.live);
	self.copied = calloc(nfa->states.count, sizeof *self.copied);
	if (self.live != NULL && self.copied != NULL &&
	    alphabet_add(alphabet, charset_none(), &self.empty_set)) {
		find_liveness(&self);
		status = add_copies(&self);
	}
	tnfa_free(status == RX_OK ? nfa : &self.new);
	if (status == RX_OK)
		*nfa = self.new;
	intern_free(&self.copies);
	free(self.live);
	free(self.copied);
	return status;
}

/*
 * minimize.c: Hopcroft's algorithm, in O(symbols * states * log states).
 *
 * States start in one part if they have the same role and the same operations on every symbol
 * (Borsotti and Trafimovich 2022, section 3.4). It runs after the operations are normalized, so
 * that equal ones are spelled alike.
 */
#include "regex/automata/dfa/optimize.h"

#include <assert.h>

/* The states of a part are order[first..end), and those marked for a split come first. */
struct state_part {
	uint32_t first, end, marked;
};

struct minimizer {
	const struct dfa *dfa;
	uint32_t states, symbols;
	uint32_t *part_of, *order, *place; /* place is the inverse of order */
	struct state_part *parts;
	uint32_t part_count;

	/* The states that symbol c takes to state s are predecessors[starts[i]..starts[i + 1]). */
	uint32_t *predecessors, *starts; /* i = s * symbols + c */

	uint32_t *waiting, waiting_count; /* the parts that have yet to serve as splitters */
	uint32_t *splitter; /* the states of the part that the others are being split by */
	uint32_t *touched;  /* the parts that have marked states */
};

/* A row has a word for each symbol's operations, then the role and the question. */
static bool
find_first_parts(struct minimizer *self, uint32_t *row, uint32_t *of_arc)
{
	const struct dfa *dfa = self->dfa;
	struct intern_table lists = { 0 }, rows = { 0 };
	uint32_t none;
	bool done = intern(&lists, NULL, 0, &none);

	for (uint32_t i = 0; i < self->states && done; i++) {
		const struct dfa_state *state = &dfa->states.at[i];

		for (uint32_t arc = 0; arc < state->arc_count && done; arc++) {
			of_arc[arc] = none;
			if (state->arcs[arc].count > 0)
				done = intern(&lists, state->arcs[arc].ops,
				              state->arcs[arc].count * sizeof(struct register_op),
				              &of_arc[arc]);
		}
		for (uint32_t symbol = 0; symbol < self->symbols; symbol++)
			row[symbol] = state->arc_count > 0 ? of_arc[state->arc_of[symbol]] : none;
		row[self->symbols] = state->role;
		row[self->symbols + 1] = state->question;
		done = done &&
		       intern(&rows, row, (self->symbols + 2) * sizeof *row, &self->part_of[i]);
	}
	self->part_count = (uint32_t)rows.keys.count;
	intern_free(&lists);
	intern_free(&rows);
	return done;
}

static void
lay_out_parts(struct minimizer *self)
{
	for (uint32_t state = 0; state < self->states; state++)
		self->parts[self->part_of[state]].end++;
	for (uint32_t number = 0, first = 0; number < self->part_count; number++) {
		uint32_t size = self->parts[number].end;

		self->parts[number] = (struct state_part){ first, first, 0 };
		first += size;
		self->waiting[self->waiting_count++] = number;
	}
	for (uint32_t state = 0; state < self->states; state++) {
		self->place[state] = self->parts[self->part_of[state]].end++;
		self->order[self->place[state]] = state;
	}
}

/* A counting sort: the first pass counts the arcs into each slot, and the second fills them in. */
static void
reverse_arcs(struct minimizer *self)
{
	size_t slots = (size_t)self->states * self->symbols;

	for (int pass = 0; pass < 2; pass++) {
		for (uint32_t i = 0; i < self->states; i++) {
			const struct dfa_state *state = &self->dfa->states.at[i];

			for (uint32_t symbol = 0; state->arc_count > 0 && symbol < self->symbols;
			     symbol++) {
				size_t slot =
				    (size_t)dfa_arc(state, symbol)->target * self->symbols + symbol;

				if (pass == 0)
					self->starts[slot]++;
				else
					self->predecessors[--self->starts[slot]] = i;
			}
		}
		for (size_t slot = 1; pass == 0 && slot <= slots; slot++)
			self->starts[slot] += self->starts[slot - 1];
	}
}

static bool
is_alone(const struct minimizer *self, uint32_t state)
{
	const struct state_part *part = &self->parts[self->part_of[state]];

	return part->end - part->first == 1;
}

/* Moves a state among the marked ones of its part, and returns whether it is the first there. */
static bool
mark(struct minimizer *self, uint32_t state)
{
	struct state_part *part = &self->parts[self->part_of[state]];
	uint32_t to = part->first + part->marked++;
	uint32_t displaced = self->order[to];

	self->place[displaced] = self->place[state];
	self->order[self->place[state]] = displaced;
	self->place[state] = to;
	self->order[to] = state;
	return part->marked == 1;
}

/*
 * Separates a part's marked states from the rest. The smaller half becomes a new part, and only
 * that joins the waiting ones, which is what gives the bound of log states.
 */
static void
split(struct minimizer *self, struct state_part *part)
{
	uint32_t middle = part->first + part->marked;
	struct state_part smaller = { middle, part->end, 0 };

	part->marked = 0;
	if (middle == part->end)
		return;
	if (middle - part->first < part->end - middle) {
		smaller = (struct state_part){ part->first, middle, 0 };
		part->first = middle;
	} else {
		part->end = middle;
	}
	for (uint32_t i = smaller.first; i < smaller.end; i++)
		self->part_of[self->order[i]] = self->part_count;
	self->waiting[self->waiting_count++] = self->part_count;
	self->parts[self->part_count++] = smaller;
}

static void
split_by(struct minimizer *self, struct state_part part)
{
	uint32_t size = part.end - part.first;

	for (uint32_t i = 0; i < size; i++)
		self->splitter[i] = self->order[part.first + i];
	for (uint32_t symbol = 0; symbol < self->symbols; symbol++) {
		uint32_t touched = 0;

		for (uint32_t i = 0; i < size; i++) {
			size_t slot = (size_t)self->splitter[i] * self->symbols + symbol;

			for (uint32_t k = self->starts[slot]; k < self->starts[slot + 1]; k++)
				if (!is_alone(self, self->predecessors[k]) &&
				    mark(self, self->predecessors[k]))
					self->touched[touched++] =
					    self->part_of[self->predecessors[k]];
		}
		while (touched > 0)
			split(self, &self->parts[self->touched[--touched]]);
	}
}

/* Numbers parts in the order of their first states, so that those below DFA_READS keep theirs. */
static void
number_in_order(struct minimizer *self)
{
	uint32_t *number = self->waiting, count = 0;

	for (uint32_t part = 0; part < self->part_count; part++)
		number[part] = UINT32_MAX;
	for (uint32_t *part = self->part_of; part < self->part_of + self->states; part++) {
		if (number[*part] == UINT32_MAX)
			number[*part] = count++;
		*part = number[*part];
	}
	assert(count == self->part_count && self->part_of[DFA_UNEXPLORED] == DFA_UNEXPLORED);
}

static bool
find_parts(struct minimizer *self, struct arena *arena)
{
	size_t slots = (size_t)self->states * self->symbols;
	uint32_t *row = arena_alloc(arena, self->symbols + 2, sizeof *row);
	uint32_t *of_arc = arena_alloc(arena, self->symbols, sizeof *of_arc);
	uint32_t **by_state[] = { &self->part_of, &self->order,   &self->place,
		                  &self->waiting, &self->touched, &self->splitter };

	for (size_t i = 0; i < COUNT_OF(by_state); i++)
		if ((*by_state[i] = arena_alloc(arena, self->states, sizeof(uint32_t))) == NULL)
			return false;
	self->parts = arena_alloc(arena, self->states, sizeof *self->parts);
	self->predecessors = arena_alloc(arena, slots, sizeof *self->predecessors);
	self->starts = arena_alloc(arena, slots + 1, sizeof *self->starts);
	if (row == NULL || of_arc == NULL || self->parts == NULL || self->predecessors == NULL ||
	    self->starts == NULL || !find_first_parts(self, row, of_arc))
		return false;
	lay_out_parts(self);
	reverse_arcs(self);
	while (self->waiting_count > 0)
		split_by(self, self->parts[self->waiting[--self->waiting_count]]);
	number_in_order(self);
	return true;
}

bool
dfa_minimize(struct dfa *dfa, struct dfa_profile *profile)
{
	struct minimizer self = { .dfa = dfa,
		                  .states = (uint32_t)dfa->states.count,
		                  .symbols = dfa->nfa->alphabet->count };
	struct arena arena = { 0 };
	struct dfa minimal = { 0 };
	struct dfa_profile merged = { 0 };

	bool done = find_parts(&self, &arena) &&
	            dfa_quotient(&minimal, dfa, self.part_of, self.part_count) &&
	            profile_quotient(&merged, profile, self.part_of);

	arena_free(&arena);
	dfa_free(dfa);
	*dfa = minimal;
	profile_free(profile);
	*profile = merged;
	return done;
}

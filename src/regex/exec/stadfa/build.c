/*
 * build.c: TNFA -> staDFA.
 *
 * The shared determinizer finds the sets of configurations, and tells for each step between two
 * what must happen to the cells. A state of the staDFA is such a set together with the commands of
 * one step into it, as in the thesis's definition 5, and with the accepts of a match that ends in
 * it. States that differ only in their commands share one row of transitions.
 *
 * Useless commands are removed, and equal sets merged by Hopcroft's algorithm (section 4.5), before
 * the sets are split by their commands: there are fewer of them then.
 */
#include "regex/exec/stadfa/stadfa.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "regex/automata/dfa/determinize.h"

/* What tells one state from another. */
struct stadfa_key {
	uint32_t set;      /* a state of the determinizer's automaton */
	uint32_t commands; /* the number of its commands in `lists` */
	uint32_t is_final, pattern;
};

struct stadfa_builder {
	struct stadfa *machine;
	const struct dfa *sets;
	bool *always_accepts; /* by set: the same match ends there, whichever symbol is next */
	struct intern_table keys;
	ARRAY(struct stadfa_command) updates, accepts; /* the commands of the state being built */
};

/* How many of a step's operations write the match. They come first. */
static uint32_t
count_accepts(const struct dfa *sets, const struct dfa_arc *step)
{
	uint32_t count = 0;

	while (count < step->count && step->ops[count].to < sets->nfa->tags->end)
		count++;
	return count;
}

/* Whether a match ends before the step's symbol. One without tags also ends the run. */
static bool
step_accepts(const struct dfa *sets, const struct dfa_arc *step)
{
	return sets->nfa->goal == GOAL_LINE ? step->target == DFA_MATCHED
	                                    : count_accepts(sets, step) > 0;
}

static bool
all_steps_accept_alike(const struct dfa *sets, const struct dfa_state *set)
{
	for (const struct dfa_arc *step = set->arcs; step < set->arcs + set->arc_count; step++) {
		uint32_t count = count_accepts(sets, step);

		if (!step_accepts(sets, step) || count != count_accepts(sets, set->arcs) ||
		    memcmp(step->ops, set->arcs->ops, count * sizeof *step->ops) != 0)
			return false;
	}
	return true;
}

/* Turns a copy, a negative tag or an append into a command. False if memory is short. */
static bool
make_copy(struct stadfa_builder *builder, const struct register_op *op,
          struct stadfa_command *command)
{
	assert(op->from != REG_HERE && op->from != REG_NEXT);
	command->from = op->from;
	if (op->kind != OP_APPEND)
		return true;

	const struct interned *marks = &builder->sets->mark_lists->keys.at[op->arg];
	bool done = intern(&builder->machine->lists, marks->bytes, marks->size, &command->marks);

	command->marks++;
	return done;
}

/* Gives a cell the operation's value. If that is the position, it takes the command `store`. */
static bool
add_update(struct stadfa_builder *builder, uint32_t cell, const struct register_op *op,
           enum stadfa_command_kind store)
{
	struct stadfa_command command = { op->from == REG_HERE ? store : STADFA_TRANSFER,
		                          .to = cell };

	return (op->from == REG_HERE || make_copy(builder, op, &command)) &&
	       ARRAY_PUSH(&builder->updates, command);
}

/*
 * Accepts the match that ends before the step's symbol, in the state before the step or, `delayed`,
 * in the one after. Values pass through the row A if no other cell has them once the state's stores
 * and transfers are done.
 */
static bool
add_accepts(struct stadfa_builder *builder, const struct dfa_arc *step, bool delayed,
            struct stadfa_key *key)
{
	const struct register_op *end = step->ops + count_accepts(builder->sets, step);
	uint32_t first = tags_first_register(builder->machine->nfa->tags);

	key->is_final = true;
	for (const struct register_op *op = step->ops; op < end; op++) {
		struct stadfa_command accept = { STADFA_ACCEPT, .to = op->to };
		bool done;

		if (op->to == REG_PATTERN) {
			key->pattern = op->arg;
			continue;
		}
		if (delayed || op->from == REG_HERE) {
			accept.from = builder->machine->accept_row + op->to - first;
			done = add_update(builder, accept.from, op,
			                  delayed ? STADFA_DELAYED_STORE : STADFA_STORE);
		} else {
			done = make_copy(builder, op, &accept);
		}
		if (!done || !ARRAY_PUSH(&builder->accepts, accept))
			return false;
	}
	return true;
}

/* Finds or adds the state with the commands at hand. */
static bool
find_state(struct stadfa_builder *builder, struct stadfa_key key, uint32_t *number)
{
	struct stadfa *machine = builder->machine;
	const struct dfa_state *set = &builder->sets->states.at[key.set];
	size_t symbols = machine->nfa->alphabet->count, update_count = builder->updates.count;

	for (size_t i = 0; i < builder->accepts.count; i++)
		if (!ARRAY_PUSH(&builder->updates, builder->accepts.at[i]))
			return false;
	assert(builder->updates.count <= machine->memory_size);
	if (!intern(&machine->lists, builder->updates.at,
	            builder->updates.count * sizeof *builder->updates.at, &key.commands) ||
	    !intern(&builder->keys, &key, sizeof key, number))
		return false;

	struct stadfa_state state = {
		.commands = machine->lists.keys.at[key.commands].bytes,
		.update_count = (uint32_t)update_count,
		.count = (uint32_t)builder->updates.count,
		.next = key.set >= DFA_READS ? machine->transitions + key.set * symbols : NULL,
		.is_final = key.is_final,
		.pattern = key.pattern,
		.role = set->role,
		.question = set->question,
	};

	assert(state.role != DFA_ASKS || state.count == 0);
	return *number < machine->states.count || ARRAY_PUSH(&machine->states, state);
}

/* The state that a step from the set `from` leads to. */
static bool
enter(struct stadfa_builder *builder, uint32_t from, const struct dfa_arc *step, uint32_t *number)
{
	const struct dfa *sets = builder->sets;
	struct stadfa_key key = { .set = step->target >= DFA_READS ? step->target : DFA_FAILED };
	bool done = true;

	builder->updates.count = builder->accepts.count = 0;
	for (uint32_t i = count_accepts(sets, step); i < step->count && done; i++)
		done = add_update(builder, step->ops[i].to, &step->ops[i], STADFA_DELAYED_STORE);
	if (builder->always_accepts[key.set])
		done = done && add_accepts(builder, sets->states.at[key.set].arcs, false, &key);
	else if (step_accepts(sets, step) && !builder->always_accepts[from])
		done = done && add_accepts(builder, step, true, &key);
	return done && find_state(builder, key, number);
}

/* `entered` has room for a state per symbol. */
static bool
add_states(struct stadfa_builder *builder, uint32_t *entered)
{
	const struct dfa *sets = builder->sets;
	size_t symbols = sets->nfa->alphabet->count;

	for (size_t i = DFA_READS; i < sets->states.count; i++)
		builder->always_accepts[i] = all_steps_accept_alike(sets, &sets->states.at[i]);
	if (!ARRAY_RESERVE(&builder->updates, 1) ||
	    !find_state(builder, (struct stadfa_key){ .set = DFA_FAILED }, entered))
		return false;
	assert(*entered == STADFA_DEAD);
	for (uint32_t i = 0; i < sets->states.count; i++) {
		const struct dfa_state *set = &sets->states.at[i];

		for (uint32_t step = 0; step < set->arc_count; step++)
			if (!enter(builder, i, &set->arcs[step], &entered[step]))
				return false;
		for (size_t symbol = 0; symbol < symbols && set->arc_count > 0; symbol++)
			builder->machine->transitions[i * symbols + symbol] =
			    entered[set->arc_of[symbol]];
	}
	return true;
}

static bool
split_sets(struct stadfa *machine, const struct dfa *sets)
{
	const struct tag_layout *tags = sets->nfa->tags;
	size_t symbols = sets->nfa->alphabet->count;
	uint32_t *entered = calloc(symbols, sizeof *entered);
	struct stadfa_builder builder = { machine, sets,
		                          .always_accepts =
		                              calloc(sets->states.count, sizeof(bool)) };

	machine->accept_row = sets->registers;
	machine->memory_size = sets->registers + tags->end - tags_first_register(tags);
	machine->transitions = calloc(sets->states.count, symbols * sizeof *machine->transitions);

	bool done = entered != NULL && builder.always_accepts != NULL &&
	            machine->transitions != NULL && add_states(&builder, entered);

	if (done)
		machine->start = machine->transitions + DFA_ENTRY * symbols;
	free(entered);
	free(builder.always_accepts);
	intern_free(&builder.keys);
	free(builder.updates.at);
	free(builder.accepts.at);
	return done;
}

enum rx_status
stadfa_build(struct stadfa *machine, const struct tnfa *nfa, unsigned without)
{
	struct eager_dfa sets;
	enum rx_status status = eager_dfa_build(&sets, nfa, RX_STADFA, SIZE_MAX, without);

	*machine = (struct stadfa){ .nfa = nfa };
	if (status != RX_NO_MEMORY && !split_sets(machine, &sets.dfa))
		status = RX_NO_MEMORY;
	eager_dfa_free(&sets);
	return status;
}

void
stadfa_free(struct stadfa *machine)
{
	free(machine->states.at);
	free(machine->transitions);
	intern_free(&machine->lists);
}

bool
stadfa_measure(const struct stadfa *machine, struct dfa_size *size)
{
	bool *written = calloc(machine->memory_size, sizeof *written);

	if (written == NULL)
		return false;
	*size = (struct dfa_size){ .states = machine->states.count - 1 }; /* ∅ does not count */
	for (size_t i = 0; i < machine->states.count; i++) {
		const struct stadfa_state *state = &machine->states.at[i];

		size->operations += state->count;
		for (uint32_t k = 0; k < state->count; k++) {
			size->registers += !written[state->commands[k].to];
			written[state->commands[k].to] = true;
		}
	}
	free(written);
	return true;
}

/*
 * draw.c: a staDFA in Graphviz's language. States list their commands as stadfa.h writes them, with
 * n for nil, and final ones have a double border. Arcs have only their symbols. States from which
 * no match can come are left out.
 */
#include "regex/exec/stadfa/stadfa.h"

static void
say_cell(const struct dot_writer *writer, const struct stadfa *machine, uint32_t cell)
{
	const struct tag_layout *tags = machine->nfa->tags;
	uint32_t first = tags_first_register(tags), width = tags->end - first;

	if (cell == REG_UNSET) {
		dot_say(writer, "n");
		return;
	}

	uint32_t row = (cell - first) / width, tag = first + (cell - first) % width;

	if (row == 0)
		dot_say(writer, "M[");
	else if (cell >= machine->accept_row)
		dot_say(writer, "m[A,");
	else
		dot_say(writer, "m[%u,", row);
	if (tag == REG_HISTORY)
		dot_say(writer, "history]");
	else
		dot_say(writer, "%u]", dot_tag_number(tag));
}

static void
say_command(const struct dot_writer *writer, const struct stadfa *machine,
            const struct stadfa_command *command)
{
	static const char *const letters[] = {
		[STADFA_STORE] = "S",
		[STADFA_DELAYED_STORE] = "S̄",
		[STADFA_TRANSFER] = "T",
		[STADFA_ACCEPT] = "A",
	};

	dot_say(writer, "%s ", letters[command->kind]);
	say_cell(writer, machine, command->to);
	if (command->kind == STADFA_STORE || command->kind == STADFA_DELAYED_STORE) {
		dot_say(writer, "←k%s", command->kind == STADFA_STORE ? "" : "−1");
		return;
	}
	dot_say(writer, "←");
	say_cell(writer, machine, command->from);
	if (command->marks != 0)
		dot_say_marks(writer, &machine->lists.keys.at[command->marks - 1]);
}

static void
draw_state(const struct dot_writer *writer, const struct stadfa *machine, uint32_t number)
{
	const struct stadfa_state *state = &machine->states.at[number];

	if (state->role == DFA_ASKS) {
		dot_say(writer, "\t%u [shape=diamond, label=\"lookaround %u?\"];\n", number,
		        state->question + 1);
		return;
	}
	dot_say(writer, "\t%u [shape=box, style=rounded, %slabel=\"\\N\\n", number,
	        state->is_final ? "peripheries=2, " : "");
	for (uint32_t i = 0; i < state->count; i++) {
		say_command(writer, machine, &state->commands[i]);
		dot_say(writer, "\\l");
	}
	if (state->is_final && machine->nfa->patterns > 1 && machine->nfa->goal == GOAL_SPANS)
		dot_say(writer, "pattern %u\\l", state->pattern + 1);
	dot_say(writer, "\"];\n");
}

/* Whether no match can come any more, as when an anchored pattern waits for the line to end. */
static bool
is_dead(const struct stadfa *machine, uint32_t number)
{
	const struct stadfa_state *state = &machine->states.at[number];
	uint32_t symbols = state->next != NULL ? machine->nfa->alphabet->count : 0;
	bool dead = !state->is_final;

	for (uint32_t symbol = 0; symbol < symbols && dead; symbol++)
		dead = state->next[symbol] == number || state->next[symbol] == STADFA_DEAD;
	return dead;
}

static uint32_t
count_symbols_to(const uint32_t *next, uint32_t symbols, uint32_t target)
{
	uint32_t count = 0;

	for (uint32_t symbol = 0; symbol < symbols; symbol++)
		count += next[symbol] == target;
	return count;
}

/* Draws one arc to each of a state's successors; or, if `state` is NULL, to each first state. */
static void
draw_arcs(const struct dot_writer *writer, const struct stadfa *machine,
          const struct stadfa_state *state)
{
	const struct alphabet *alphabet = machine->nfa->alphabet;
	const uint32_t *next = state != NULL ? state->next : machine->start;
	bool asks = state != NULL && state->role == DFA_ASKS;

	for (uint32_t symbol = 0; next != NULL && symbol < alphabet->count; symbol++) {
		uint32_t target = next[symbol];
		bool consumes = !asks && machine->states.at[target].role != DFA_ASKS;

		if (count_symbols_to(next, symbol, target) > 0 || is_dead(machine, target))
			continue;
		if (state != NULL)
			dot_say(writer, "\t%td -> %u [label=\"", state - machine->states.at,
			        target);
		else
			dot_say(writer, "\tstart -> %u [label=\"", target);
		if (asks)
			dot_say(writer, "%s", next[1] == target ? "yes" : "no");
		else if (state != NULL ||
		         count_symbols_to(next, alphabet->count, target) < alphabet->count)
			dot_say_symbols(writer, alphabet, next, target, state != NULL ? '$' : '^');
		dot_say(writer, "\"%s];\n", consumes ? "" : ", style=dashed");
	}
}

void
stadfa_draw(const struct dot_writer *writer, const struct stadfa *machine)
{
	dot_begin(writer, "stadfa");
	draw_arcs(writer, machine, NULL);
	for (uint32_t number = 0; number < machine->states.count; number++) {
		if (is_dead(machine, number))
			continue;
		draw_state(writer, machine, number);
		draw_arcs(writer, machine, &machine->states.at[number]);
	}
	dot_end(writer, "M[", "]");
}

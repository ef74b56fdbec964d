/* run.c: the staDFA as an engine. Its loop is the thesis's algorithm 1. */
#include <stdlib.h>

#include "regex/exec/engine.h"
#include "regex/exec/stadfa/stadfa.h"

/* The memory cells, which the thesis calls the marker positions store. */
struct stadfa_memory {
	const struct stadfa *machine;
	/* The values that a state's stores and transfers are about to write. */
	union tag_register *values;

	union tag_register cells[];
};

/* Copies a command's cell. The marks that it adds to a history, if any, are at `at`. */
static bool
read_cell(const struct stadfa_memory *memory, struct match_context *context,
          const struct stadfa_command *command, const char *at, union tag_register *value)
{
	*value = memory->cells[command->from];
	return command->marks == 0 ||
	       context_append_all(context, value,
	                          &memory->machine->lists.keys.at[command->marks - 1], at);
}

/* `at` is the position k, and `before` is k - 1. False if memory is short. */
static bool
run_commands(struct stadfa_memory *memory, struct match_context *context,
             const struct stadfa_state *state, const char *before, const char *at)
{
	const struct stadfa_command *commands = state->commands;

	for (uint32_t i = 0; i < state->update_count; i++)
		if (commands[i].kind != STADFA_TRANSFER)
			memory->values[i].at = commands[i].kind == STADFA_STORE ? at : before;
		else if (!read_cell(memory, context, &commands[i], before, &memory->values[i]))
			return false;
	for (uint32_t i = 0; i < state->update_count; i++)
		memory->cells[commands[i].to] = memory->values[i];
	for (uint32_t i = state->update_count; i < state->count; i++)
		if (!read_cell(memory, context, &commands[i], at, &memory->cells[commands[i].to]))
			return false;
	return true;
}

static enum attempt_outcome
run_attempt(void *cache, struct match_context *context, struct attempt *attempt)
{
	struct stadfa_memory *memory = cache;
	const struct subject *subject = &context->subject;
	const struct stadfa_state *states = memory->machine->states.at;
	const char *at = attempt->from, *before = at;
	const struct stadfa_state *state =
	    &states[memory->machine->start[subject_read_before(subject, at).symbol]];
	enum attempt_outcome outcome = OUTCOME_LINE_END;

	attempt->registers = memory->cells;
	context->history.count = 0;
	for (;;) {
		if (state->count > 0 && !run_commands(memory, context, state, before, at))
			return OUTCOME_NO_MEMORY;
		if (state->is_final) {
			outcome = OUTCOME_MATCH;
			memory->cells[REG_PATTERN].number = state->pattern;
		}
		if (state->next == NULL) {
			attempt->stop = before;
			return outcome;
		}

		struct input_symbol next = subject_read(subject, at);
		bool holds;

		state = &states[state->next[next.symbol]];
		if (state->role == DFA_ASKS) { /* the symbol is read again after the answer */
			if (!context->look_holds(context, state->question, at, &holds))
				return OUTCOME_NO_MEMORY;
			state = &states[state->next[holds]];
			continue;
		}
		before = at;
		at += next.width;
		if (state->role == DFA_IDLES && at > attempt->hold) {
			attempt->stop = at;
			return OUTCOME_IDLE;
		}
	}
}

static enum rx_status
compile(const struct regex_program *program, void **shared)
{
	if ((*shared = malloc(sizeof(struct stadfa))) == NULL)
		return RX_NO_MEMORY;
	return stadfa_build(*shared, &program->nfa, program->options->without);
}

static void
free_machine(void *shared)
{
	stadfa_free(shared);
	free(shared);
}

static void *
new_memory(const struct regex_program *program, const void *shared, struct match_context *context)
{
	const struct stadfa *machine = shared;
	struct stadfa_memory *memory =
	    calloc(1, sizeof *memory + 2 * (size_t)machine->memory_size * sizeof *memory->cells);

	(void)program;
	(void)context;
	if (memory != NULL) {
		memory->machine = machine;
		memory->values = memory->cells + machine->memory_size;
	}
	return memory;
}

static enum rx_status
find_size(const struct tnfa *nfa, unsigned without, struct dfa_size *size)
{
	struct stadfa machine;
	enum rx_status status = stadfa_build(&machine, nfa, without);

	if (status != RX_NO_MEMORY && !stadfa_measure(&machine, size))
		status = RX_NO_MEMORY;
	stadfa_free(&machine);
	return status;
}

static enum rx_status
measure(const struct regex_program *program, struct rx_report *report)
{
	struct dfa_size built = { 0 }, optimized = { 0 };
	enum rx_status status = find_size(
	    &program->nfa, RX_WITHOUT_DEAD_CODE_REMOVAL | RX_WITHOUT_MINIMIZATION, &built);

	if (status != RX_NO_MEMORY)
		status = find_size(&program->nfa, program->options->without, &optimized);
	dfa_report(report, built, optimized);
	return status;
}

static enum rx_status
draw(const struct regex_program *program, const struct dot_writer *writer)
{
	struct stadfa machine;
	enum rx_status status = stadfa_build(&machine, &program->nfa, program->options->without);

	if (status == RX_OK)
		stadfa_draw(writer, &machine);
	stadfa_free(&machine);
	return status;
}

const struct regex_engine stadfa_engine = {
	.name = "stadfa",
	.compile = compile,
	.free_shared = free_machine,
	.new_cache = new_memory,
	.free_cache = free,
	.attempt = run_attempt,
	.measure = measure,
	.draw = draw,
};

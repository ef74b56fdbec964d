/* eager_table.c: threads share the automaton, and each lays it out in a table of its own. */
#include "regex/exec/tdfa/eager_table.h"

#include <stdlib.h>

#include "regex/automata/dfa/eager.h"
#include "regex/exec/loops.h"
#include "regex/exec/tdfa/table.h"

enum { NEAREST_STATES = 256 };

struct eager_cache {
	const struct regex_program *program;
	const struct eager_dfa *automaton;
	bool has_prefilter;
	struct tdfa_table *table; /* NULL until the next attempt */
};

static enum rx_status
compile(const struct regex_program *program, enum rx_engine kind, size_t most_states, void **shared)
{
	if ((*shared = malloc(sizeof(struct eager_dfa))) == NULL)
		return RX_NO_MEMORY;
	return eager_dfa_build(*shared, &program->nfa, kind, most_states,
	                       program->options->without);
}

static void
free_automaton(void *shared)
{
	eager_dfa_free(shared);
	free(shared);
}

static void *
eager_new(const struct regex_program *program, const void *shared, struct match_context *context)
{
	struct eager_cache *self = malloc(sizeof *self);

	(void)context;
	if (self != NULL)
		*self = (struct eager_cache){ .program = program, .automaton = shared };
	return self;
}

static void
eager_free(void *cache)
{
	struct eager_cache *self = cache;

	table_free(self->table);
	free(self);
}

static void
eager_tune(void *cache, bool has_prefilter)
{
	struct eager_cache *self = cache;

	table_free(self->table);
	self->table = NULL;
	self->has_prefilter = has_prefilter;
}

static enum attempt_outcome
eager_attempt(void *cache, struct match_context *context, struct attempt *attempt)
{
	struct eager_cache *self = cache;

	if (self->table == NULL)
		self->table =
		    table_new(&self->automaton->dfa, &(struct dfa_profile){ 0 }, &context->subject,
		              table_options(self->program, self->has_prefilter));
	return self->table != NULL ? context->loops->run_table(self->table, context, attempt)
	                           : OUTCOME_NO_MEMORY;
}

static enum rx_status
measure(const struct regex_program *program, enum rx_engine kind, struct rx_report *report)
{
	struct eager_dfa eager;
	enum rx_status status =
	    eager_dfa_build(&eager, &program->nfa, kind, SIZE_MAX, program->options->without);

	if (status != RX_NO_MEMORY) {
		struct dfa_size optimized = dfa_measure(&eager.dfa);

		report->states = (struct rx_count){ eager.built.states, optimized.states };
		report->registers = (struct rx_count){ eager.built.registers, optimized.registers };
		report->operations =
		    (struct rx_count){ eager.built.operations, optimized.operations };
	}
	eager_dfa_free(&eager);
	return status;
}

static enum rx_status
draw(const struct regex_program *program, enum rx_engine kind, const struct dot_writer *writer)
{
	struct eager_dfa eager;
	enum rx_status status =
	    eager_dfa_build(&eager, &program->nfa, kind, SIZE_MAX, program->options->without);

	if (status == RX_OK)
		draw_dfa(writer, &eager.dfa);
	eager_dfa_free(&eager);
	return status;
}

/* TDFA(1) */

/* The table declines an attempt that leaves these states. */
static enum rx_status
compile_nearest_states(const struct regex_program *program, void **shared)
{
	return compile(program, RX_TDFA, NEAREST_STATES, shared) == RX_NO_MEMORY ? RX_NO_MEMORY
	                                                                         : RX_OK;
}

enum rx_status
eager_measure_tdfa(const struct regex_program *program, struct rx_report *report)
{
	return measure(program, RX_TDFA, report);
}

enum rx_status
eager_draw_tdfa(const struct regex_program *program, const struct dot_writer *writer)
{
	return draw(program, RX_TDFA, writer);
}

const struct regex_engine eager_tdfa_engine = {
	.name = "eager tdfa",
	.compile = compile_nearest_states,
	.free_shared = free_automaton,
	.new_cache = eager_new,
	.free_cache = eager_free,
	.attempt = eager_attempt,
	.tune = eager_tune,
};

/* TDFA(0) */

static enum rx_status
compile_tdfa0(const struct regex_program *program, void **shared)
{
	return compile(program, RX_TDFA0, SIZE_MAX, shared);
}

static enum rx_status
measure_tdfa0(const struct regex_program *program, struct rx_report *report)
{
	return measure(program, RX_TDFA0, report);
}

static enum rx_status
draw_tdfa0(const struct regex_program *program, const struct dot_writer *writer)
{
	return draw(program, RX_TDFA0, writer);
}

const struct regex_engine tdfa0_engine = {
	.name = "tdfa0",
	.compile = compile_tdfa0,
	.free_shared = free_automaton,
	.new_cache = eager_new,
	.free_cache = eager_free,
	.attempt = eager_attempt,
	.tune = eager_tune,
	.measure = measure_tdfa0,
	.draw = draw_tdfa0,
};

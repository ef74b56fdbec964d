/* eager_table.c: threads share the automaton, and each lays it out in a table of its own. */
#include "regex/exec/tdfa/tdfa.h"

#include <stdlib.h>

#include "regex/automata/dfa/determinize.h"
#include "regex/exec/loops.h"
#include "regex/exec/tdfa/table.h"

enum { NEAREST_STATES = 256 };

struct eager_cache {
	const struct regex_program *program;
	const struct eager_dfa *automaton;
	bool has_prefilter;
	struct tdfa_table *table; /* NULL until the next attempt */
};

/* The automaton is a TDFA(1), unless the other kind was asked for by name. */
static enum rx_status
build(struct eager_dfa *eager, const struct regex_program *program, size_t most_states)
{
	const struct rx_options *options = program->options;

	return eager_dfa_build(eager, &program->nfa,
	                       options->engine == RX_TDFA0 ? RX_TDFA0 : RX_TDFA, most_states,
	                       options->without);
}

/* A TDFA(0) must be whole. Of a TDFA(1), the table declines an attempt that leaves the part built.
 */
static enum rx_status
compile(const struct regex_program *program, void **shared)
{
	bool is_whole = program->options->engine == RX_TDFA0;

	if ((*shared = malloc(sizeof(struct eager_dfa))) == NULL)
		return RX_NO_MEMORY;

	enum rx_status status = build(*shared, program, is_whole ? SIZE_MAX : NEAREST_STATES);

	return status == RX_REFUSED && !is_whole ? RX_OK : status;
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

enum rx_status
eager_measure(const struct regex_program *program, struct rx_report *report)
{
	struct eager_dfa eager;
	enum rx_status status = build(&eager, program, SIZE_MAX);

	if (status != RX_NO_MEMORY)
		dfa_report(report, eager.built, dfa_measure(&eager.dfa));
	eager_dfa_free(&eager);
	return status;
}

enum rx_status
eager_draw(const struct regex_program *program, const struct dot_writer *writer)
{
	struct eager_dfa eager;
	enum rx_status status = build(&eager, program, SIZE_MAX);

	if (status == RX_OK)
		draw_dfa(writer, &eager.dfa);
	eager_dfa_free(&eager);
	return status;
}

const struct regex_engine eager_tdfa_engine = {
	.name = "eager tdfa",
	.compile = compile,
	.free_shared = free_automaton,
	.new_cache = eager_new,
	.free_cache = eager_free,
	.attempt = eager_attempt,
	.tune = eager_tune,
};

const struct regex_engine tdfa0_engine = {
	.name = "tdfa0",
	.compile = compile,
	.free_shared = free_automaton,
	.new_cache = eager_new,
	.free_cache = eager_free,
	.attempt = eager_attempt,
	.tune = eager_tune,
	.measure = eager_measure,
	.draw = eager_draw,
};

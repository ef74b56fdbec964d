/*
 * tdfa.c: the TDFA(1) engine, which builds only the states that the input uses.
 *
 * A line of seven (.*) fields has thousands of states, of which a real log visits about a hundred.
 * So this engine starts by declining every attempt. It is shown each one afterwards, and adds the
 * states that it passed to an automaton that all threads share (shared_tdfa.h). Now and then that
 * yields a new table (table.h), which takes all later attempts that stay within its states.
 */
#include "regex/exec/tdfa/tdfa.h"

#include <assert.h>
#include <stdlib.h>

#include "regex/exec/loops.h"
#include "regex/exec/tdfa/shared_tdfa.h"

enum {
	ATTEMPT_BYTES = 32,    /* starting an attempt costs as much as reading so many bytes */
	TRIAL_BYTES = 6 << 20, /* bytes that a final table must decline before it may be dropped */
};

/* A prefilter changes which states are visited and where attempts end, so there are two. */
enum { AUTOMATA = 2 };

struct tdfa_automata {
	struct shared_tdfa *by_prefilter[AUTOMATA];
};

struct tdfa_cache {
	/* A copy of the shared table with registers of its own; or zeroed. */
	struct tdfa_table table;
	struct shared_table *shared; /* or NULL */
	size_t version;

	const struct tdfa_automata *automata;
	const struct match_context *context;
	struct shared_tdfa *automaton; /* NULL until it is tuned, and once no table pays */
	size_t unreported_bytes;       /* bytes declined that the automaton has not been told of */

	struct {
		size_t text_bytes; /* the context's count when the table was adopted */
		size_t declined_attempts, declined_bytes; /* since then */
	} adoption;
};

static enum rx_status
tdfa_compile(const struct regex_program *program, void **shared)
{
	struct tdfa_automata *automata = *shared = calloc(1, sizeof *automata);

	if (automata == NULL)
		return RX_NO_MEMORY;
	for (size_t i = 0; i < AUTOMATA; i++)
		if ((automata->by_prefilter[i] = shared_tdfa_new(program, i == 1)) == NULL)
			return RX_NO_MEMORY;
	return RX_OK;
}

static void
tdfa_free_shared(void *shared)
{
	struct tdfa_automata *automata = shared;

	for (size_t i = 0; i < AUTOMATA; i++)
		shared_tdfa_free(automata->by_prefilter[i]);
	free(automata);
}

static void *
tdfa_new(const struct regex_program *program, const void *shared, struct match_context *context)
{
	struct tdfa_cache *self = malloc(sizeof *self);

	(void)program;
	if (self != NULL)
		*self = (struct tdfa_cache){ .automata = shared, .context = context };
	return self;
}

/* Drops the table and the automaton. Until it is tuned again, the cache declines all attempts. */
static void
clear(struct tdfa_cache *self)
{
	free(self->table.registers);
	shared_table_release(self->shared);
	*self = (struct tdfa_cache){ .automata = self->automata, .context = self->context };
}

static void
tdfa_free(void *cache)
{
	clear(cache);
	free(cache);
}

/* Takes up the automaton's latest table. False if memory is short; it then has none. */
static bool
adopt_table(struct tdfa_cache *self)
{
	struct shared_tdfa *automaton = self->automaton;

	clear(self);
	if ((self->shared = shared_tdfa_acquire(automaton, &self->version)) == NULL)
		return true;

	/* A cache line after them keeps another thread's data off theirs. */
	union tag_register *registers =
	    calloc(self->shared->table->register_count + 8, sizeof *registers);

	if (registers == NULL)
		return false;
	self->table = *self->shared->table;
	self->table.registers = registers;
	self->automaton = automaton;
	self->adoption.text_bytes = self->context->text_bytes;
	return true;
}

static bool
keep_up(struct tdfa_cache *self)
{
	return self->automaton == NULL || shared_tdfa_version(self->automaton) == self->version ||
	       adopt_table(self);
}

/* Without a table the engine is only slower, so these two need not report a lack of memory. */
static void
tdfa_start(void *cache)
{
	keep_up(cache);
}

static void
tdfa_tune(void *cache, bool has_prefilter)
{
	struct tdfa_cache *self = cache;

	clear(self);
	self->automaton = self->automata->by_prefilter[has_prefilter];
	keep_up(self);
}

static enum attempt_outcome
tdfa_attempt(void *cache, struct match_context *context, struct attempt *attempt)
{
	const struct tdfa_cache *self = cache;

	return self->table.entry != NULL ? context->loops->run_table(&self->table, context, attempt)
	                                 : OUTCOME_UNABLE;
}

/* Whether most of the input leaves the table, and has to be read again by another engine. */
static bool
is_outgrown(const struct tdfa_cache *self)
{
	size_t declined = self->adoption.declined_bytes;

	return declined + ATTEMPT_BYTES * self->adoption.declined_attempts > TRIAL_BYTES &&
	       2 * declined > self->context->text_bytes - self->adoption.text_bytes;
}

/* The match at hand is in another engine's registers, so the table may be replaced. */
static bool
tdfa_observe(void *cache, struct match_context *context, const struct attempt *attempt)
{
	struct tdfa_cache *self = cache;
	size_t length = (size_t)(attempt->stop - attempt->from);

	if (self->automaton == NULL)
		return true;
	assert(self->shared == NULL || attempt->registers != self->table.registers);
	if (self->shared != NULL && self->shared->is_final) {
		self->adoption.declined_attempts++;
		self->adoption.declined_bytes += length;
		if (is_outgrown(self))
			clear(self);
		return true;
	}
	self->unreported_bytes += length + ATTEMPT_BYTES;
	return shared_tdfa_profile(self->automaton, context, attempt, &self->unreported_bytes) &&
	       keep_up(self);
}

const struct regex_engine tdfa_engine = {
	.name = "tdfa",
	.compile = tdfa_compile,
	.free_shared = tdfa_free_shared,
	.new_cache = tdfa_new,
	.free_cache = tdfa_free,
	.start = tdfa_start,
	.attempt = tdfa_attempt,
	.tune = tdfa_tune,
	.observe = tdfa_observe,
	.measure = eager_measure,
	.draw = eager_draw,
};

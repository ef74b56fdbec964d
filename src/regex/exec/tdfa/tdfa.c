/*
 * tdfa.c: the TDFA(1) engine, which builds only the states that the input uses.
 *
 * A line of seven (.*) fields has thousands of states, of which a real log visits about a hundred.
 * So this engine starts by declining every attempt. It is shown each one afterwards, determinizes
 * the states on its way, and counts the transitions in a profile. Now and then it optimizes what it
 * has into a table (table.h), which takes all later attempts that stay within those states.
 */
#include "regex/exec/tdfa/tdfa.h"

#include <assert.h>
#include <stdlib.h>

#include "regex/automata/determinize.h"
#include "regex/automata/optimize.h"
#include "regex/exec/loops.h"
#include "regex/exec/tdfa/eager_table.h"

enum {
	FEWEST_BYTES = 16 << 10, /* to be declined before the first table, and between two */
	ATTEMPT_BYTES = 32,      /* starting an attempt costs as much as reading so many bytes */
	TRIAL_BYTES = 6 << 20,   /* to be declined before a table that cannot grow is judged */
	MOST_OPS_PER_SYMBOL = 4, /* with more, the multi-pass TDFA is faster */
};

struct tdfa_cache {
	struct tdfa_table *table; /* or NULL */
	const struct regex_program *program;
	bool is_growing, has_prefilter;

	struct determinizer *determinizer; /* NULL until an attempt is observed */
	bool is_full;                      /* its budget is spent */
	struct dfa_profile profile;
	size_t characters, wide_characters; /* in the profile: all, and those that are not ASCII */

	struct {
		size_t work, text_bytes; /* of the determinizer and the context, at that time */
		size_t declined_attempts, declined_bytes; /* since then */
	} last_build;
};

static void *
tdfa_new(const struct regex_program *program, const void *shared, struct match_context *context)
{
	struct tdfa_cache *self = calloc(1, sizeof *self);

	(void)shared, (void)context;
	if (self != NULL)
		self->program = program;
	return self;
}

/* From here on it declines all attempts, and learns nothing from them. */
static void
clear(struct tdfa_cache *self)
{
	table_free(self->table);
	determinizer_free(self->determinizer);
	profile_free(&self->profile);
	*self = (struct tdfa_cache){ .program = self->program };
}

static void
tdfa_free(void *cache)
{
	clear(cache);
	free(cache);
}

/* A prefilter changes which states are visited and where attempts end, so all is built anew. */
static void
tdfa_tune(void *cache, bool has_prefilter)
{
	struct tdfa_cache *self = cache;

	clear(self);
	self->profile.symbols = self->program->nfa.alphabet->count;
	self->is_growing = true;
	self->has_prefilter = has_prefilter;
}

const struct tdfa_table *
tdfa_current_table(const void *cache)
{
	return ((const struct tdfa_cache *)cache)->table;
}

static enum attempt_outcome
tdfa_attempt(void *cache, struct match_context *context, struct attempt *attempt)
{
	const struct tdfa_cache *self = cache;

	return self->table != NULL ? context->loops->run_table(self->table, context, attempt)
	                           : OUTCOME_UNABLE;
}

/* Determinizes and profiles the states that an attempt passes. False if memory is short. */
static bool
explore(struct tdfa_cache *self, struct match_context *context, const struct attempt *attempt)
{
	const struct dfa *dfa = determinizer_dfa(self->determinizer);
	const char *at = attempt->from;
	struct input_symbol input = { subject_read_before(&context->subject, at).symbol, 0 };

	for (uint32_t number = DFA_ENTRY;;) {
		enum rx_status status = determinizer_explore(self->determinizer, number);

		if (status != RX_OK) {
			self->is_full = true;
			return status == RX_REFUSED;
		}

		const struct dfa_state *state = &dfa->states.at[number];
		bool holds;

		if (state->role == DFA_ASKS) {
			if (!context->look_holds(context, state->question, at, &holds))
				return false;
			input = (struct input_symbol){ holds, 0 };
		} else if (state->role != DFA_ENTRY) {
			input = subject_read(&context->subject, at);
			self->characters++;
			self->wide_characters += input.width > 1 && (uint8_t)*at >= 0x80;
		}
		if (!profile_count(&self->profile, number, input.symbol))
			return false;
		number = dfa_arc(state, input.symbol)->target;

		enum dfa_role role = dfa->states.at[number].role;

		if (role != DFA_ASKS)
			at += input.width;
		if (number < DFA_READS ||
		    (role == DFA_IDLES && input.width > 0 && at > attempt->hold))
			return true;
	}
}

static size_t
cost_of_declining(const struct tdfa_cache *self)
{
	return self->last_build.declined_bytes + ATTEMPT_BYTES * self->last_build.declined_attempts;
}

/*
 * Building a table takes about as long as all the determinizing so far, and a unit of that work
 * about as long as a slower engine takes for a byte. So if each build waits until the bytes that
 * were declined since the last are comparable to the work, building cannot dominate the run time.
 */
static bool
is_build_due(const struct tdfa_cache *self)
{
	size_t work = determinizer_work(self->determinizer);

	if (work == self->last_build.work)
		return false;
	return (self->program->options->without & RX_WITHOUT_WARM_UP) ||
	       cost_of_declining(self) >= MAX(FEWEST_BYTES, work / 2);
}

/* Unless it was asked for by name, the engine leaves to others what they would do faster. */
static bool
has_too_many_operations(const struct tdfa_cache *self, const struct dfa *dfa,
                        const struct dfa_profile *profile)
{
	size_t symbols = 0, ops = 0;

	for (size_t i = 0; i < dfa->states.count; i++) {
		const struct dfa_state *state = &dfa->states.at[i];

		for (uint32_t symbol = 0; state->arc_count > 0 && symbol < profile->symbols;
		     symbol++) {
			size_t taken = profile_taken(profile, i, symbol);

			symbols += taken;
			ops += taken * dfa_arc(state, symbol)->count;
		}
	}
	return self->program->options->engine == RX_AUTO && ops > MOST_OPS_PER_SYMBOL * symbols;
}

/* RX_NONE: no table would pay. */
static enum rx_status
build_table(struct tdfa_cache *self, const struct match_context *context)
{
	struct tdfa_table_options options = table_options(self->program, self->has_prefilter);
	enum rx_status status = RX_NO_MEMORY;
	struct dfa dfa;
	struct dfa_profile profile;

	options.mostly_wide = 4 * self->wide_characters > self->characters;
	table_free(self->table);
	self->table = NULL;
	self->last_build.work = determinizer_work(self->determinizer);
	self->last_build.text_bytes = context->text_bytes;
	self->last_build.declined_attempts = self->last_build.declined_bytes = 0;
	if (determinizer_snapshot(self->determinizer, &self->profile, &dfa, &profile) &&
	    dfa_optimize(&dfa, &profile, self->program->options->without)) {
		if (has_too_many_operations(self, &dfa, &profile))
			status = RX_NONE;
		else if ((self->table = table_new(&dfa, &profile, &context->subject, options)))
			status = RX_OK;
	}
	dfa_free(&dfa);
	profile_free(&profile);
	return status;
}

/* The table can grow no more, and most of the input leaves it, to be read a second time. */
static bool
is_outgrown(const struct tdfa_cache *self, const struct match_context *context)
{
	return self->is_full && cost_of_declining(self) > TRIAL_BYTES &&
	       2 * self->last_build.declined_bytes >
	           context->text_bytes - self->last_build.text_bytes;
}

/* The match at hand is in another engine's registers, so the table may be replaced. */
static bool
tdfa_observe(void *cache, struct match_context *context, const struct attempt *attempt)
{
	struct tdfa_cache *self = cache;
	enum rx_status status = RX_OK;

	assert(self->table == NULL || attempt->registers != self->table->registers);
	if (!self->is_growing)
		return true;
	if (self->determinizer == NULL &&
	    (self->determinizer = determinizer_new(&self->program->nfa, RX_TDFA)) == NULL)
		return false;
	self->last_build.declined_attempts++;
	self->last_build.declined_bytes += (size_t)(attempt->stop - attempt->from);
	if (!self->is_full && !explore(self, context, attempt))
		return false;
	if (is_build_due(self))
		status = build_table(self, context);
	else if (is_outgrown(self, context))
		status = RX_NONE;
	if (status == RX_NONE)
		clear(self);
	return status != RX_NO_MEMORY;
}

const struct regex_engine tdfa_engine = {
	.name = "tdfa",
	.new_cache = tdfa_new,
	.free_cache = tdfa_free,
	.attempt = tdfa_attempt,
	.tune = tdfa_tune,
	.observe = tdfa_observe,
	.measure = eager_measure_tdfa,
	.draw = eager_draw_tdfa,
};

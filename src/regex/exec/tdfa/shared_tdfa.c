#include "regex/exec/tdfa/shared_tdfa.h"

#include <pthread.h>
#include <stdlib.h>

#include "regex/automata/dfa/determinize.h"
#include "regex/automata/dfa/optimize.h"

/*
 * When to determinize and when to build
 *
 * Neither pays unless enough input follows, which nobody knows. So each is put off until the
 * declined attempts have cost about as much as it will. That way it at most doubles their time.
 */
enum {
	FREE_WORK = 400000, /* the determinizer's work that need not wait: about a millisecond */
	WORK_PER_BYTE = 2,  /* what a slower engine spends on a byte, in the same units */
	/* Bytes that must be declined before a build, to give a useful profile. */
	FEWEST_BYTES = 16 << 10,
	BYTES_PER_STATE = 192, /* bytes that must be declined for each state that is built */
	BYTES_PER_ENTRY = 6,   /* and for each symbol of each such state */
};

enum { MOST_OPS_PER_SYMBOL = 4 }; /* with more, the multi-pass TDFA is faster */

struct shared_tdfa {
	const struct regex_program *program;
	bool has_prefilter;

	pthread_mutex_t handover; /* guards `latest`, and is only held for a moment */
	struct shared_table *latest;
	atomic_size_t version;

	pthread_mutex_t profiling;         /* guards the rest, and is never waited for */
	struct determinizer *determinizer; /* NULL before the first attempt, and once is_finished */
	/* The determinizer's budget is spent; no more tables will come. */
	bool is_full, is_finished;

	struct dfa_profile profile;
	size_t characters, wide_characters; /* in the profile: all, and those that are not ASCII */
	size_t declined;                    /* bytes that the tables of all threads have declined */
	size_t declined_at_build, states_at_build;
};

struct shared_tdfa *
shared_tdfa_new(const struct regex_program *program, bool has_prefilter)
{
	struct shared_tdfa *self = malloc(sizeof *self);

	if (self != NULL)
		*self = (struct shared_tdfa){ .program = program,
			                      .has_prefilter = has_prefilter,
			                      .handover = PTHREAD_MUTEX_INITIALIZER,
			                      .profiling = PTHREAD_MUTEX_INITIALIZER,
			                      .profile.symbols = program->nfa.alphabet->count };
	return self;
}

static void
finish(struct shared_tdfa *self)
{
	determinizer_free(self->determinizer);
	profile_free(&self->profile);
	self->determinizer = NULL;
	self->is_finished = true;
}

void
shared_tdfa_free(struct shared_tdfa *self)
{
	if (self == NULL)
		return;
	finish(self);
	shared_table_release(self->latest);
	pthread_mutex_destroy(&self->handover);
	pthread_mutex_destroy(&self->profiling);
	free(self);
}

/* Handing tables over */

size_t
shared_tdfa_version(const struct shared_tdfa *self)
{
	return atomic_load_explicit(&self->version, memory_order_relaxed);
}

struct shared_table *
shared_tdfa_acquire(struct shared_tdfa *self, size_t *version)
{
	pthread_mutex_lock(&self->handover);

	struct shared_table *latest = self->latest;

	if (latest != NULL)
		latest->users++;
	*version = self->version;
	pthread_mutex_unlock(&self->handover);
	return latest;
}

void
shared_table_release(struct shared_table *shared)
{
	if (shared == NULL || --shared->users > 0)
		return;
	table_free(shared->table);
	intern_free(&shared->mark_lists);
	free(shared);
}

static void
publish(struct shared_tdfa *self, struct shared_table *table)
{
	struct shared_table *old = self->latest;

	pthread_mutex_lock(&self->handover);
	self->latest = table;
	self->version++;
	pthread_mutex_unlock(&self->handover);
	shared_table_release(old);
}

/* Building */

static bool
warms_up(const struct shared_tdfa *self)
{
	return !(self->program->options->without & RX_WITHOUT_WARM_UP);
}

static bool
is_build_due(const struct shared_tdfa *self)
{
	size_t states = determinizer_explored(self->determinizer);
	size_t cost = states * (BYTES_PER_STATE + BYTES_PER_ENTRY * (size_t)self->profile.symbols);

	return (states > self->states_at_build || self->is_full) &&
	       (!warms_up(self) ||
	        self->declined - self->declined_at_build >= MAX(FEWEST_BYTES, cost));
}

/* Whether the multi-pass TDFA would be faster. Always false under --engine=tdfa. */
static bool
has_too_many_operations(const struct shared_tdfa *self, const struct dfa *dfa,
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

static bool
copy_keys(struct intern_table *to, const struct intern_table *from)
{
	for (size_t i = 0; i < from->keys.count; i++)
		if (!intern(to, from->keys.at[i].bytes, from->keys.at[i].size, &(uint32_t){ 0 }))
			return false;
	return true;
}

/* Makes a table whose one user is the caller. NULL if memory is short. */
static struct shared_table *
shared_table_new(const struct shared_tdfa *self, struct dfa *dfa, const struct dfa_profile *profile,
                 const struct subject *subject)
{
	struct tdfa_table_options options = table_options(self->program, self->has_prefilter);
	struct shared_table *shared = malloc(sizeof *shared);

	if (shared == NULL)
		return NULL;
	*shared = (struct shared_table){ .is_final = self->is_full, .users = 1 };
	options.mostly_wide = 4 * self->wide_characters > self->characters;
	if (copy_keys(&shared->mark_lists, dfa->mark_lists)) {
		dfa->mark_lists = &shared->mark_lists;
		if ((shared->table = table_new(dfa, profile, subject, options)) != NULL)
			return shared;
	}
	shared_table_release(shared);
	return NULL;
}

/* False if memory is short. */
static bool
build(struct shared_tdfa *self, const struct subject *subject)
{
	struct shared_table *table = NULL;
	struct dfa dfa;
	struct dfa_profile profile;
	bool copied = determinizer_snapshot(self->determinizer, &self->profile, &dfa, &profile);
	bool built = copied && dfa_optimize(&dfa, &profile, self->program->options->without) &&
	             (has_too_many_operations(self, &dfa, &profile) ||
	              (table = shared_table_new(self, &dfa, &profile, subject)) != NULL);

	dfa_free(&dfa);
	profile_free(&profile);
	if (!built)
		return false;
	self->declined_at_build = self->declined;
	self->states_at_build = determinizer_explored(self->determinizer);
	if (table == NULL || self->is_full)
		finish(self);
	publish(self, table);
	return true;
}

/* Profiling */

/* Determinizes and profiles the states that an attempt passes. False if memory is short. */
static bool
explore(struct shared_tdfa *self, struct match_context *context, const struct attempt *attempt)
{
	const struct dfa *dfa = determinizer_dfa(self->determinizer);
	const char *at = attempt->from;
	struct input_symbol input = { subject_read_before(&context->subject, at).symbol, 0 };

	/* An idle state is still explored, or the arc to it would be declined. */
	bool is_idle = false;

	for (uint32_t number = DFA_ENTRY;;) {
		enum rx_status status = dfa->states.at[number].arc_count > 0
		                            ? RX_OK
		                            : determinizer_explore(self->determinizer, number);

		if (status != RX_OK) {
			self->is_full = true;
			return status == RX_REFUSED;
		}
		if (is_idle)
			return true;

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
		if (number < DFA_READS)
			return true;
		is_idle = role == DFA_IDLES && input.width > 0 && at > attempt->hold;
	}
}

static bool
may_explore(const struct shared_tdfa *self)
{
	return !self->is_full &&
	       determinizer_work(self->determinizer) <= FREE_WORK + WORK_PER_BYTE * self->declined;
}

static bool
profile_attempt(struct shared_tdfa *self, struct match_context *context,
                const struct attempt *attempt)
{
	if (self->determinizer == NULL &&
	    (self->determinizer = determinizer_new(&self->program->nfa, RX_TDFA)) == NULL)
		return false;
	return (!may_explore(self) || explore(self, context, attempt)) &&
	       (!is_build_due(self) || build(self, &context->subject));
}

bool
shared_tdfa_profile(struct shared_tdfa *self, struct match_context *context,
                    const struct attempt *attempt, size_t *declined)
{
	if (pthread_mutex_trylock(&self->profiling) != 0)
		return true;
	self->declined += *declined;
	*declined = 0;

	bool has_memory = self->is_finished || profile_attempt(self, context, attempt);

	if (!has_memory) /* the determinizer may be left halfway through a step */
		finish(self);
	pthread_mutex_unlock(&self->profiling);
	return has_memory;
}

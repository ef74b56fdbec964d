/*
 * multipass.c: the lazy automaton of lazy_dfa.h as an engine. It builds nothing ahead, and its
 * speed hardly depends on the number of tags.
 *
 * A cache that fills up while most symbols miss it is slower than no cache at all. When that
 * happens the engine pauses: it declines several times as many bytes as it took to fill the cache.
 */
#include <stdlib.h>

#include "regex/exec/engine.h"
#include "regex/exec/multipass/lazy_dfa.h"

enum {
	CACHE_BYTES = 6 << 20,
	/* Added to the cache's size, since a large TNFA has large kernels. */
	BYTES_PER_NFA_STATE = 64,

	TINY_CACHE_BYTES = 12 << 10,
	PAUSE_FACTOR = 8,
};

struct multipass_cache {
	struct lazy_dfa *dfa;
	size_t misses_at_overflow, read_since_overflow;
	size_t pause; /* bytes yet to be declined */
};

static void *
multipass_new(const struct regex_program *program, const void *shared,
              struct match_context *context)
{
	struct multipass_cache *self = calloc(1, sizeof *self);
	size_t budget = program->options->without & RX_WITHOUT_WARM_UP
	                    ? TINY_CACHE_BYTES
	                    : CACHE_BYTES + BYTES_PER_NFA_STATE * program->nfa.states.count;

	(void)shared, (void)context;
	if (self != NULL && (self->dfa = lazy_dfa_new(&program->nfa, budget)) != NULL)
		return self;
	free(self);
	return NULL;
}

static void
multipass_free(void *cache)
{
	struct multipass_cache *self = cache;

	lazy_dfa_free(self->dfa);
	free(self);
}

/* How many bytes an attempt read, counting the one at which it stopped. */
static size_t
length_of(const struct attempt *attempt)
{
	return (size_t)(attempt->stop - attempt->from) + 1;
}

static enum attempt_outcome
multipass_attempt(void *cache, struct match_context *context, struct attempt *attempt)
{
	struct multipass_cache *self = cache;

	if (self->pause > 0)
		return OUTCOME_UNABLE;

	enum attempt_outcome outcome = lazy_dfa_attempt(self->dfa, context, attempt);

	self->read_since_overflow += length_of(attempt);
	if (outcome != OUTCOME_UNABLE)
		return outcome;

	size_t misses = lazy_dfa_misses(self->dfa) - self->misses_at_overflow;

	if (2 * misses > self->read_since_overflow)
		self->pause = PAUSE_FACTOR * self->read_since_overflow;
	self->misses_at_overflow += misses;
	self->read_since_overflow = 0;
	return OUTCOME_UNABLE;
}

static bool
multipass_observe(void *cache, struct match_context *context, const struct attempt *attempt)
{
	struct multipass_cache *self = cache;

	(void)context;
	self->pause -= MIN(self->pause, length_of(attempt));
	return true;
}

const struct regex_engine multipass_engine = {
	.name = "multipass",
	.new_cache = multipass_new,
	.free_cache = multipass_free,
	.attempt = multipass_attempt,
	.observe = multipass_observe,
};

#include "regex/meta/tiers.h"

#include <assert.h>

void
tiers_plan_init(struct tiers_plan *plan, const struct regex_strategy *strategy)
{
	for (plan->count = 0; strategy->tiers[plan->count] != NULL; plan->count++)
		plan->engines[plan->count] = strategy->tiers[plan->count];
}

enum rx_status
tiers_plan_compile(struct tiers_plan *plan)
{
	enum rx_status status = RX_OK;

	for (size_t i = 0; i < plan->count && status == RX_OK; i++)
		if (plan->engines[i]->compile != NULL)
			status = plan->engines[i]->compile(&plan->program, &plan->shared[i]);
	return status;
}

void
tiers_plan_free(struct tiers_plan *plan)
{
	for (size_t i = 0; i < plan->count; i++)
		if (plan->shared[i] != NULL)
			plan->engines[i]->free_shared(plan->shared[i]);
	tnfa_free(&plan->program.nfa);
}

/* False if memory is short. */
static bool
make_cache(struct tiers *self, size_t tier)
{
	const struct regex_engine *engine = self->plan->engines[tier];

	self->caches[tier] =
	    engine->new_cache(&self->plan->program, self->plan->shared[tier], self->context);
	if (self->caches[tier] != NULL && self->is_tuned && engine->tune != NULL)
		engine->tune(self->caches[tier], self->has_prefilter);
	return self->caches[tier] != NULL;
}

bool
tiers_init(struct tiers *self, const struct tiers_plan *plan, struct match_context *context)
{
	assert(plan->count > 0);
	*self = (struct tiers){ plan, context, .first_attempt = plan->engines[0]->attempt };
	return make_cache(self, 0);
}

void
tiers_free(struct tiers *self)
{
	for (size_t i = 0; i < RX_MOST_TIERS; i++)
		if (self->caches[i] != NULL)
			self->plan->engines[i]->free_cache(self->caches[i]);
	*self = (struct tiers){ 0 };
}

void
tiers_start(struct tiers *self)
{
	for (size_t i = 0; i < self->plan->count; i++)
		if (self->caches[i] != NULL && self->plan->engines[i]->start != NULL)
			self->plan->engines[i]->start(self->caches[i]);
}

void
tiers_tune(struct tiers *self, bool has_prefilter)
{
	self->is_tuned = true;
	self->has_prefilter = has_prefilter;
	for (size_t i = 0; i < self->plan->count; i++)
		if (self->caches[i] != NULL && self->plan->engines[i]->tune != NULL)
			self->plan->engines[i]->tune(self->caches[i], has_prefilter);
}

static enum attempt_outcome
attempt_with(struct tiers *self, size_t tier, struct attempt *attempt)
{
	attempt->stop = attempt->from;
	if (self->caches[tier] == NULL && !make_cache(self, tier))
		return OUTCOME_NO_MEMORY;

	enum attempt_outcome outcome =
	    self->plan->engines[tier]->attempt(self->caches[tier], self->context, attempt);

	assert(outcome != OUTCOME_UNABLE || tier + 1 < self->plan->count);
	if (outcome != OUTCOME_UNABLE)
		self->context->fallback_steps[tier] += (size_t)(attempt->stop - attempt->from);
	return outcome;
}

enum attempt_outcome
tiers_fall_back(struct tiers *self, struct attempt *attempt)
{
	enum attempt_outcome outcome;
	size_t tier = 1;

	assert(tier < self->plan->count);
	while ((outcome = attempt_with(self, tier, attempt)) == OUTCOME_UNABLE)
		tier++;
	while (outcome != OUTCOME_NO_MEMORY && tier-- > 0) {
		const struct regex_engine *engine = self->plan->engines[tier];

		if (engine->observe != NULL &&
		    !engine->observe(self->caches[tier], self->context, attempt))
			outcome = OUTCOME_NO_MEMORY;
	}
	return outcome;
}

enum attempt_outcome
tiers_attempt_last(struct tiers *self, struct attempt *attempt)
{
	return attempt_with(self, self->plan->count - 1, attempt);
}

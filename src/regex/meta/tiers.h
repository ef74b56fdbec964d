/*
 * tiers.h: engines for one program, fastest first. An attempt goes to each in turn until one makes
 * it, and those that declined are then shown it, so that they can do better next time.
 */
#ifndef REGEX_META_TIERS_H
#define REGEX_META_TIERS_H

#include "regex/meta/planner.h"

/* The part that threads share. */
struct tiers_plan {
	struct regex_program program;
	const struct regex_engine *engines[RX_MOST_TIERS];
	void *shared[RX_MOST_TIERS];
	size_t count; /* 0 if the plan is not in use */
};

/* The part that belongs to one matcher. */
struct tiers {
	const struct tiers_plan *plan;
	struct match_context *context;
	enum attempt_outcome (*first_attempt)(void *, struct match_context *, struct attempt *);
	void *caches[RX_MOST_TIERS]; /* all but the first are NULL until needed */
	bool is_tuned, has_prefilter;
};

/* Takes the engines from a strategy. The program is compiled for them once its TNFA is finished. */
void tiers_plan_init(struct tiers_plan *, const struct regex_strategy *);
enum rx_status tiers_plan_compile(struct tiers_plan *);
void tiers_plan_free(struct tiers_plan *);

/* False if memory is short. The tiers can be freed even then, and so can zeroed ones. */
bool tiers_init(struct tiers *, const struct tiers_plan *, struct match_context *);
void tiers_free(struct tiers *);

/* These two call `start` and `tune` of every engine that has a cache: see engine.h. */
void tiers_start(struct tiers *);
void tiers_tune(struct tiers *, bool has_prefilter);

/* Passes an attempt that the first engine has declined on to the others. */
enum attempt_outcome tiers_fall_back(struct tiers *, struct attempt *);

/* Goes straight to the last engine, which keeps all the matches of a line linear. */
enum attempt_outcome tiers_attempt_last(struct tiers *, struct attempt *);

/* Makes an attempt. The outcome is never OUTCOME_UNABLE. */
static inline enum attempt_outcome
tiers_attempt(struct tiers *self, struct attempt *attempt)
{
	enum attempt_outcome outcome = self->first_attempt(self->caches[0], self->context, attempt);

	return outcome != OUTCOME_UNABLE ? outcome : tiers_fall_back(self, attempt);
}

#endif

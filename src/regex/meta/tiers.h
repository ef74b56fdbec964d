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

/* False if memory is short. Zeroed tiers can be freed, and so can these even then. */
bool tiers_init(struct tiers *, const struct tiers_plan *, struct match_context *);
void tiers_free(struct tiers *);

/* These two tell all the engines: see engine.h. */
void tiers_start(struct tiers *);
void tiers_tune(struct tiers *, bool has_prefilter);

/* For an attempt that the first engine has declined. */
enum attempt_outcome tiers_fall_back(struct tiers *, struct attempt *);

/* Goes straight to the last engine, which keeps all the matches of a line linear. */
enum attempt_outcome tiers_attempt_last(struct tiers *, struct attempt *);

/* Never OUTCOME_UNABLE. */
static inline enum attempt_outcome
tiers_attempt(struct tiers *self, struct attempt *attempt)
{
	enum attempt_outcome outcome = self->first_attempt(self->caches[0], self->context, attempt);

	return outcome != OUTCOME_UNABLE ? outcome : tiers_fall_back(self, attempt);
}

#endif

#include "regex/meta/searcher.h"

#include <stdlib.h>

#include "regex/exec/multipass/lookaround.h"
#include "regex/meta/loops.h"

bool
searcher_init(struct searcher *self, const struct rx *rx)
{
	subject_init(&self->context.subject, &rx->common.alphabet, &rx->options);
	self->context.loops = loops_choose(rx->options.without);
	self->context.look_holds = lookaround_holds;
	self->context.looks = lookarounds_new(&rx->common, rx->options.without);
	return self->context.looks != NULL && captures_init(&self->captures, rx) &&
	       (self->search = search_new(&rx->plan, &self->context)) != NULL;
}

void
searcher_free(struct searcher *self)
{
	search_free(self->search);
	if (self->furthest_cache != NULL) {
		const struct tiers_plan *plan = &self->captures.rx->plan.main;

		plan->engines[plan->count - 1]->free_cache(self->furthest_cache);
	}
	lookarounds_free(self->context.looks);
	free(self->context.history.at);
	captures_free(&self->captures);
}

bool
searcher_start(struct searcher *self, const struct text *text)
{
	subject_set_text(&self->context.subject, text);
	self->context.text_bytes += (size_t)(text->end - text->begin);
	lookarounds_forget(self->context.looks);
	return search_start(self->search);
}

/* The last tier is asked, since it declines nothing. */
bool
searcher_furthest(struct searcher *self, struct line line, const char **stop)
{
	const struct tiers_plan *plan = &self->captures.rx->plan.main;
	const struct regex_engine *engine = plan->engines[plan->count - 1];
	struct attempt attempt = { .from = line.start, .hold = line.end, .stop = line.start };

	*stop = NULL;
	if (engine->furthest == NULL)
		return true;
	if (self->furthest_cache == NULL)
		self->furthest_cache = engine->new_cache(
		    &plan->program, plan->shared[plan->count - 1], &self->context);
	if (self->furthest_cache == NULL ||
	    engine->furthest(self->furthest_cache, &self->context, &attempt) == OUTCOME_NO_MEMORY)
		return false;
	*stop = attempt.stop;
	return true;
}

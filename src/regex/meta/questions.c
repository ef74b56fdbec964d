/* questions.c: what a matcher can tell of its last match, and of its work. */
#include "regex/exec/loops.h"
#include "regex/meta/matcher.h"

const struct rx_match *
rx_match(const struct rx_matcher *self)
{
	return &self->core.captures.match;
}

const struct rx_event *
rx_events(const struct rx_matcher *self, size_t *count)
{
	*count = self->core.captures.events.count;
	return self->core.captures.events.at;
}

enum rx_status
rx_captures(struct rx_matcher *self, size_t field, const struct span **captures, size_t *count)
{
	self->core.captures.spans[0] = self->core.captures.match.spans[0];
	if (!captures_list_history(&self->core.captures, field))
		return RX_NO_MEMORY;
	*captures = self->core.captures.history.at;
	*count = self->core.captures.history.count;
	return RX_OK;
}

enum rx_status
rx_furthest(struct rx_matcher *self, struct line line, const char **stop)
{
	bool is_copied = self->boms.cuts.count > 0;
	const char *reached;

	*stop = line.start;
	if (is_copied) {
		line.start = bom_find_in_copy(&self->boms, line.start);
		line.end = bom_find_in_copy(&self->boms, line.end);
	}
	if (!searcher_furthest(&self->core, line, &reached))
		return RX_NO_MEMORY;
	if (reached != NULL)
		*stop = is_copied ? bom_restore(&self->boms, reached) : reached;
	return RX_OK;
}

const char *
rx_engine_used(const struct rx_matcher *self)
{
	return strategy_engine(&self->rx->plan.strategy)->name;
}

struct rx_work
rx_work(const struct rx_matcher *self)
{
	const struct tiers_plan *tiers = &search_plan_in_front(&self->rx->plan)->main;
	struct rx_work work = { .steps = self->core.context.steps,
		                .has_prefilter = search_prefilter(self->core.search) != NULL,
		                .vectors = self->core.context.loops->name };

	for (size_t tier = 1; tier < tiers->count; tier++)
		if (self->core.context.fallback_steps[tier] > 0)
			work.fallbacks[work.fallback_count++] =
			    (struct rx_fallback){ tiers->engines[tier]->name,
				                  self->core.context.fallback_steps[tier] };
	return work;
}

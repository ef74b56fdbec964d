#include "regex/rules/union.h"

#include "regex/prefilter/teddy.h"

enum {
	MOST_POSITIONS = 20000,
	STRETCH = 1 << 16, /* in bytes */
	FORGETTING = 64,   /* a cost that is not measured again shrinks by one part in so many */

	CYCLES_PER_NANOSECOND = 3,

	/* Rough times, in nanoseconds. The first three are for a KiB. */
	PREFILTER_COST = 200,
	GATE_COST = 650,
	UNFILTERED_COST = 1800,
	ATTEMPT_COST = 20,
	LINE_COST = 80,   /* a line that the gate shows to match */
	MATCH_COST = 500, /* a match whose span the rules have to find */
};

static bool
is_small(const struct rule_set *set)
{
	return set->positions <= MOST_POSITIONS && !set->may_backtrack &&
	       set->rx->fields.count <= 1 && !set->rx->tracks_tree;
}

/* Ends the stretch, which had so many bytes. */
static void
update_costs(struct rule_union *self, const struct rule_set *set, size_t bytes, size_t finder_work)
{
	uint64_t for_each = set->rx->fields.count > 0 ? MATCH_COST : LINE_COST;
	size_t cost_of_matches = (size_t)(1024 * for_each * self->matches / bytes);

	if (self->is_in_use) {
		self->union_cost = PREFILTER_COST + (size_t)(UINT64_C(1024) * self->work / bytes);
		self->finder_cost -= self->finder_cost / FORGETTING;
	} else {
		self->finder_cost =
		    (size_t)(UINT64_C(1024) * (finder_work - self->finder_work) / bytes);
		self->union_cost -= self->union_cost / FORGETTING;
	}
	/* The finder reads the whole of a line, so a long one costs more than its matches tell. */
	self->rules_cost = GATE_COST + MAX(cost_of_matches, self->finder_cost);
	self->since += bytes;
	self->finder_work = finder_work;
	self->matches = self->work = 0;
}

/* Starts the union on the text. False if memory is short. */
static bool
start_union(const struct rule_union *self, struct rule_pool *pool)
{
	rule_pool_start(pool, &self->context->subject.text);
	pool->attempts = 0;
	return rule_pool_prepare(pool, pool->set->all) == RX_OK;
}

/* Whether the union is likely to be quicker. If so, it has been started. */
static bool
start_if_quicker(const struct rule_union *self, struct rule_pool *pool)
{
	const struct rule_set *set = pool->set;

	if (self->union_cost > self->rules_cost)
		return false;
	if (self->rules_cost > UNFILTERED_COST)
		return start_union(self, pool);
	if (set->count > MOST_LITERALS || !start_union(self, pool))
		return false;

	const struct prefilter *filter =
	    search_prefilter(pool->rules[set->all].matcher->core.search);

	return filter != NULL &&
	       filter->cost / CYCLES_PER_NANOSECOND < MAX(self->rules_cost, GATE_COST);
}

void
rule_union_start(struct rule_union *self, struct rule_pool *pool, size_t finder_work)
{
	const struct rule_set *set = pool->set;
	const struct text *text = &self->context->subject.text;
	size_t total = self->context->text_bytes;
	size_t stretch = total - (size_t)(text->end - text->begin) - self->since;

	if (!is_small(set) || rule_pool_is_thrashing(pool, set->all)) {
		self->is_in_use = false;
	} else if (set->rx->options.without & RX_WITHOUT_WARM_UP) { /* tests are to see both ways */
		self->is_in_use = total % 4 == 0 && start_union(self, pool);
	} else if (total >= STRETCH) {
		if (stretch >= STRETCH)
			update_costs(self, set, stretch, finder_work);
		self->is_in_use = start_if_quicker(self, pool);
	}
}

void
rule_union_note_search(struct rule_union *self, struct rule_pool *pool)
{
	self->work += pool->steps + pool->steps / 2 + ATTEMPT_COST * pool->attempts;
	pool->attempts = 0;
	self->is_in_use = !rule_pool_is_thrashing(pool, pool->set->all);
}

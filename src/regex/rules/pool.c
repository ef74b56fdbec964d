#include "regex/rules/pool.h"

#include <stdlib.h>

enum {
	CACHES = 20 << 20, /* the budget of all threads together, in bytes */
	TINY_CACHES = 32 << 10,
	BYTES_PER_STATE = 64, /* about what a closure takes for each state of a TNFA */
};

static void
free_matcher(struct rule_matcher *self)
{
	searcher_free(&self->core);
	free(self);
}

/* NULL if memory is short. */
static struct rule_matcher *
new_matcher(const struct rx *rx)
{
	struct rule_matcher *self = calloc(1, sizeof *self);

	if (self == NULL)
		return NULL;

	size_t per_state =
	    rx->plan.main.engines[0]->backtracks ? 3 * BYTES_PER_STATE : BYTES_PER_STATE;

	self->fixed_memory = 2 * sizeof *self + rx->plan.main.program.nfa.states.count * per_state +
	                     rx->fields.count * sizeof(struct span) +
	                     rx->group_count * sizeof(const char *);
	if (searcher_init(&self->core, rx))
		return self;
	free_matcher(self);
	return NULL;
}

bool
rule_pool_init(struct rule_pool *self, const struct rule_set *set)
{
	*self = (struct rule_pool){ .set = set };
	self->rules = calloc(set->rules.count, sizeof *self->rules);
	atomic_fetch_add_explicit(set->searches, 1, memory_order_relaxed);
	return self->rules != NULL;
}

static void
drop(struct rule_pool *self, size_t place)
{
	uint32_t rule = self->live.at[place];

	self->memory -= self->rules[rule].matcher->memory;
	free_matcher(self->rules[rule].matcher);
	self->rules[rule].matcher = NULL;
	self->live.at[place] = self->live.at[--self->live.count];
}

/* Drops the matchers that take `least` bytes or more. */
static void
drop_largest(struct rule_pool *self, size_t least)
{
	for (size_t place = self->live.count; place-- > 0;)
		if (self->rules[self->live.at[place]].matcher->memory >= least)
			drop(self, place);
}

void
rule_pool_drop(struct rule_pool *self, uint32_t rule)
{
	for (size_t place = self->live.count; place-- > 0;)
		if (self->live.at[place] == rule)
			drop(self, place);
}

void
rule_pool_free(struct rule_pool *self)
{
	drop_largest(self, 0);
	free(self->rules);
	free(self->live.at);
	atomic_fetch_sub_explicit(self->set->searches, 1, memory_order_relaxed);
}

void
rule_pool_start(struct rule_pool *self, const struct text *text)
{
	size_t budget = self->set->rx->options.without & RX_WITHOUT_WARM_UP ? TINY_CACHES : CACHES;
	size_t searches = atomic_load_explicit(self->set->searches, memory_order_relaxed);

	for (size_t least = self->memory / 2; self->memory * searches > budget; least /= 2)
		drop_largest(self, least);
	self->text = *text;
	self->text_number++;
}

enum rx_status
rule_pool_prepare(struct rule_pool *self, uint32_t rule)
{
	if (self->rules[rule].matcher == NULL) {
		const struct rx *rx;
		enum rx_status status = rule_set_automaton(self->set, rule, &rx);

		if (status != RX_OK)
			return status;
		if (!ARRAY_RESERVE(&self->live, self->live.count + 1) ||
		    (self->rules[rule].matcher = new_matcher(rx)) == NULL)
			return RX_NO_MEMORY;
		self->live.at[self->live.count++] = rule;
		self->rules[rule].lacks_dfa = rx->plan.main.engines[0]->backtracks;
	}

	struct rule_matcher *matcher = self->rules[rule].matcher;

	if (matcher->text_number != self->text_number) {
		matcher->text_number = self->text_number;
		searcher_start(&matcher->core, &self->text);
	}
	return RX_OK;
}

static void
account_for(struct rule_pool *self, uint32_t rule)
{
	struct rule_matcher *matcher = self->rules[rule].matcher;
	size_t memory = matcher->fixed_memory + matcher->core.context.cache_bytes;

	if (!rule_pool_is_thrashing(self, rule))
		self->rules[rule].excess +=
		    (ptrdiff_t)(memory - MIN(memory, matcher->memory)) -
		    (ptrdiff_t)(matcher->core.context.steps / STEPS_PER_GROWTH);
	self->memory += memory - matcher->memory;
	self->steps += matcher->core.context.steps;
	self->attempts += matcher->core.context.attempts;
	matcher->memory = memory;
	matcher->core.context.steps = matcher->core.context.attempts = 0;
}

enum rx_status
rule_pool_find(struct rule_pool *self, uint32_t rule, const char *from)
{
	enum rx_status status = rule_pool_prepare(self, rule);

	if (status != RX_OK)
		return status;

	struct rule_matcher *matcher = self->rules[rule].matcher;
	const struct rx *rx = matcher->core.captures.rx;
	struct attempt attempt = { .from = from };
	enum attempt_outcome outcome = search_next(matcher->core.search, &attempt);

	account_for(self, rule);
	if (outcome == OUTCOME_LINE_END)
		return RX_NONE;
	if (outcome != OUTCOME_MATCH)
		return outcome == OUTCOME_GAVE_UP ? RX_GAVE_UP : RX_NO_MEMORY;
	matcher->stop = attempt.stop;
	if (rx->fields.count == 0)
		return RX_OK;
	matcher->kept = attempt.registers[rx->tags.keep].at;
	return captures_read(&matcher->core.captures, &matcher->core.context, attempt.registers)
	           ? RX_OK
	           : RX_NO_MEMORY;
}

enum rx_status
rule_pool_furthest(struct rule_pool *self, uint32_t rule, struct line line, const char **stop)
{
	enum rx_status status = rule_pool_prepare(self, rule);
	const char *reached;

	if (status != RX_OK)
		return status;
	if (!searcher_furthest(&self->rules[rule].matcher->core, line, &reached))
		return RX_NO_MEMORY;
	if (reached != NULL)
		*stop = MAX(*stop, reached);
	account_for(self, rule);
	return RX_OK;
}

/*
 * search.c: the engine for a rule set. An attempt takes the next line that may match, and of its
 * candidates (select.h) runs those whose next start comes first.
 *
 * Linear time
 *
 * A rule whose starts are known exactly is run only where it wins or ties. Any other has to be run
 * to find out, and another rule's match may then overlap what it found: with ab and b(?:cab)*$
 * on cabcab..., again and again. Once too much has been thrown away, the one automaton of all
 * patterns takes the rest of the line.
 */
#include <assert.h>
#include <stdlib.h>

#include "regex/rules/select.h"

enum {
	/* Discarded matches may take FREE_WASTE bytes plus MOST_WASTE times the line's length. */
	FREE_WASTE = 1 << 16,
	MOST_WASTE = 64,
};

static void
free_cache(void *cache)
{
	struct rule_search *self = cache;

	rule_gate_free(&self->gate);
	rule_gate_free(&self->side_gate);
	rule_finder_free(self->literals);
	position_finder_free(self->positions);
	rule_pool_free(&self->pool);
	flat_line_free(&self->flat);
	free(self->selected.at);
	free(self->candidates.at);
	free(self->registers);
	free(self);
}

static void *
new_cache(const struct regex_program *program, const void *shared, struct match_context *context)
{
	const struct rule_set *set = shared;
	struct rule_search *self = calloc(1, sizeof *self);

	(void)program;
	if (self == NULL)
		return NULL;
	self->set = set;
	self->all.context = context;
	rule_gate_init(&self->gate, set, &set->numbers);
	rule_gate_init(&self->side_gate, set, &set->without_literal);
	self->literals = rule_finder_new(set->index);
	self->positions = position_finder_new(&set->code);
	self->registers =
	    calloc(REG_RULE_FIELDS + 2 * set->rx->fields.count, sizeof *self->registers);
	if (rule_pool_init(&self->pool, set) && self->literals != NULL && self->positions != NULL &&
	    self->registers != NULL)
		return self;
	free_cache(self);
	return NULL;
}

static void
start_text(void *cache)
{
	struct rule_search *self = cache;

	self->line.start = NULL;
	rule_gate_start(&self->gate);
	rule_gate_start(&self->side_gate);
	rule_union_start(&self->all, &self->pool, position_finder_work(self->positions));
}

/* A rule that gives up does not keep another from showing that the line matches. */
static enum rx_status
find_any(struct rule_search *self)
{
	enum rx_status verdict = RX_NONE;

	for (size_t i = 0; i < self->candidates.count; i++) {
		enum rx_status status =
		    rule_pool_find(&self->pool, self->candidates.at[i].rule, self->line.start);

		if (status == RX_GAVE_UP)
			verdict = status;
		else if (status != RX_NONE)
			return status;
	}
	return verdict;
}

/* Moves the candidates on to `from`, and drops those that have no start left. */
static void
advance(struct rule_search *self, const char *from)
{
	for (size_t i = self->candidates.count; i-- > 0;) {
		struct rule_candidate *candidate = &self->candidates.at[i];

		if (candidate->start != NULL && candidate->start < from) {
			if (candidate->end != NULL && candidate->end > from)
				self->waste += (size_t)(candidate->end - from);
			candidate->end = NULL;
			candidate->start =
			    candidate->starts == ANYWHERE
			        ? from
			        : position_finder_next(self->positions, candidate->starts, from);
		}
		if (candidate->start == NULL)
			*candidate = self->candidates.at[--self->candidates.count];
	}
}

/* See "Linear time". False if memory is short. */
static bool
limit_waste(struct rule_search *self, const char *from)
{
	const struct rule_set *set = self->set;
	size_t allowed = set->rx->options.without & RX_WITHOUT_WARM_UP
	                     ? 0
	                     : FREE_WASTE + MOST_WASTE * line_size(self);

	if (self->waste <= allowed || set->all == NO_RULE || self->candidates.count == 0)
		return true;

	enum rx_status status = rule_pool_prepare(&self->pool, set->all);

	self->waste = 0;
	if (status == RX_OK) {
		self->candidates.at[0] =
		    (struct rule_candidate){ set->all, ANYWHERE, .start = from };
		self->candidates.count = 1;
	}
	return status != RX_NO_MEMORY;
}

/*
 * The length of the candidate's match if its start alone tells that, as for a word from a list;
 * else 0, and its automaton has to run.
 */
static size_t
known_length(const struct rule_search *self, const struct rule_candidate *candidate)
{
	return candidate->starts != ANYWHERE ? self->set->rules.at[candidate->rule].length : 0;
}

/* Has the candidate's matcher find its next match. RX_OK also if there is none. */
static enum rx_status
run_candidate(struct rule_search *self, struct rule_candidate *candidate)
{
	size_t length = known_length(self, candidate);

	if (length > 0) {
		candidate->end = flat_line_place(
		    &self->flat, flat_line_index(&self->flat, candidate->start) + length);
		return RX_OK;
	}

	enum rx_status status = rule_pool_find(&self->pool, candidate->rule, candidate->start);

	candidate->start = NULL;
	if (status != RX_OK)
		return status == RX_NONE ? RX_OK : status;

	const struct span *match = self->pool.rules[candidate->rule].matcher->core.captures.spans;

	candidate->start = match->start;
	candidate->end = match->end;
	return RX_OK;
}

/*
 * Whether one candidate is to be looked at before another. A candidate that has not been run may
 * prove the longest, so if the longest is wanted, it comes before those that have been.
 */
static bool
comes_before(const struct rule_candidate *one, const struct rule_candidate *other, bool longest)
{
	if (one->start != other->start)
		return one->start < other->start;
	if (longest && one->end != other->end)
		return one->end == NULL || (other->end != NULL && one->end > other->end);
	return one->rule < other->rule;
}

/* NULL if none has a start left. */
static struct rule_candidate *
first_candidate(const struct rule_search *self)
{
	bool longest = self->set->rx->options.policy != RX_GREEDY;
	struct rule_candidate *first = NULL;

	for (size_t i = 0; i < self->candidates.count; i++) {
		struct rule_candidate *candidate = &self->candidates.at[i];

		if (candidate->start != NULL &&
		    (first == NULL || comes_before(candidate, first, longest)))
			first = candidate;
	}
	return first;
}

/*
 * Whether another branch of the same alternation may match at the same place, where the order of
 * the branches does not tell which wins.
 */
static bool
has_open_tie(const struct rule_search *self, const struct rule_candidate *best)
{
	const struct rule *rules = self->set->rules.at;
	uint32_t whole = rules[best->rule].whole;

	for (size_t i = 0; whole != NO_RULE && i < self->candidates.count; i++) {
		const struct rule_candidate *other = &self->candidates.at[i];

		if (other != best && other->start == best->start &&
		    rules[other->rule].whole == whole)
			return true;
	}
	return false;
}

/* Puts a candidate's match into the registers. False if memory is short. */
static bool
hand_over(struct rule_search *self, struct match_context *context,
          const struct rule_candidate *winner)
{
	union tag_register *registers = self->registers;

	registers[REG_PATTERN].number = self->set->rules.at[winner->rule].pattern;
	registers[REG_RULE_KEEP].at = NULL;
	registers[REG_RULE_FIELDS].at = winner->start;
	registers[REG_RULE_FIELDS + 1].at = winner->end;
	if (known_length(self, winner) > 0)
		return true;

	const struct rule_matcher *matcher = self->pool.rules[winner->rule].matcher;
	const struct rx_match *match = &matcher->core.captures.match;
	const struct rx_event *events = matcher->core.captures.events.at;

	registers[REG_PATTERN].number += match->pattern;
	registers[REG_RULE_KEEP].at = matcher->kept;
	for (size_t field = 1; field < self->set->rx->fields.count; field++) {
		registers[REG_RULE_FIELDS + 2 * field].at = match->spans[field].start;
		registers[REG_RULE_FIELDS + 2 * field + 1].at = match->spans[field].end;
	}
	registers[REG_HISTORY].number = context->history.count = 0;
	for (size_t i = 0; i < matcher->core.captures.events.count; i++)
		if (!context_append(context, &registers[REG_HISTORY],
		                    2 * events[i].group + events[i].closes, events[i].at))
			return false;
	return true;
}

static enum rx_status
find_best(struct rule_search *self, struct match_context *context, struct attempt *attempt)
{
	struct rule_candidate *best, whole;
	enum rx_status status = RX_OK;

	advance(self, attempt->from);
	if (!limit_waste(self, attempt->from))
		return RX_NO_MEMORY;
	while ((best = first_candidate(self)) != NULL && best->end == NULL)
		if ((status = run_candidate(self, best)) != RX_OK)
			return status;
	if (best == NULL)
		return RX_NONE;
	if (has_open_tie(self, best)) {
		whole = (struct rule_candidate){ self->set->rules.at[best->rule].whole, ANYWHERE,
			                         .start = best->start };
		if ((status = run_candidate(self, &whole)) != RX_OK)
			return status;
		assert(whole.start == best->start);
		best = &whole;
	}
	attempt->stop = best->end;
	return hand_over(self, context, best) ? RX_OK : RX_NO_MEMORY;
}

/* Finds the next match in the whole text: see union.h. */
static enum rx_status
find_by_union(struct rule_search *self, struct match_context *context, struct attempt *attempt)
{
	uint32_t all = self->set->all;
	enum rx_status status = rule_pool_find(&self->pool, all, attempt->from);

	rule_union_note_search(&self->all, &self->pool);
	attempt->stop =
	    status == RX_OK ? self->pool.rules[all].matcher->stop : context->subject.limit - 1;
	if (status != RX_OK || !wants_spans(self))
		return status;

	const struct span *match = self->pool.rules[all].matcher->core.captures.spans;
	struct rule_candidate winner = { all, ANYWHERE, match->start, match->end };

	attempt->stop = match->end;
	return hand_over(self, context, &winner) ? RX_OK : RX_NO_MEMORY;
}

static enum rx_status
find_by_rules(struct rule_search *self, struct match_context *context, struct attempt *attempt)
{
	enum rx_status status = RX_NONE;

	if (self->line.start == NULL || attempt->from > self->line.end)
		status = rule_select_line(self, &context->subject, attempt->from);
	attempt->stop = self->line.end;
	if (status != RX_NONE || self->candidates.count == 0)
		return status;
	return wants_spans(self) ? find_best(self, context, attempt) : find_any(self);
}

static enum attempt_outcome
attempt_line(void *cache, struct match_context *context, struct attempt *attempt)
{
	struct rule_search *self = cache;
	enum rx_status status =
	    (self->all.is_in_use ? find_by_union : find_by_rules)(self, context, attempt);

	attempt->registers = self->registers;
	self->all.matches += status == RX_OK;
	context->steps += self->pool.steps;
	self->pool.steps = 0;
	return status == RX_OK        ? OUTCOME_MATCH
	       : status == RX_NONE    ? OUTCOME_LINE_END
	       : status == RX_GAVE_UP ? OUTCOME_GAVE_UP
	                              : OUTCOME_NO_MEMORY;
}

/* All rules are asked: one may come furthest even though the line lacks its literals. */
static enum attempt_outcome
find_furthest(void *cache, struct match_context *context, struct attempt *attempt)
{
	struct rule_search *self = cache;
	const struct rule_set *set = self->set;
	uint32_t first = set->all != NO_RULE ? set->all : 0;
	uint32_t end = set->all != NO_RULE ? set->all + 1 : set->count;

	self->all.is_in_use = false; /* the pool is about to leave the whole text */
	rule_enter_line(self, &context->subject, attempt->from);
	attempt->stop = attempt->from;
	for (uint32_t rule = first; rule < end; rule++) {
		if (rule_pool_furthest(&self->pool, rule, self->line, &attempt->stop) ==
		    RX_NO_MEMORY)
			return OUTCOME_NO_MEMORY;
		rule_pool_drop(&self->pool, rule);
	}
	return OUTCOME_LINE_END;
}

const struct regex_engine rules_engine = {
	.name = "rules",
	.free_shared = rule_set_free,
	.new_cache = new_cache,
	.free_cache = free_cache,
	.start = start_text,
	.attempt = attempt_line,
	.furthest = find_furthest,
};

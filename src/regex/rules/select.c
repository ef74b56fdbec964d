/*
 * select.c: the required literals and the gates select rules, and then the position finder rules
 * out those that have no start in the line.
 *
 * Hot rules
 *
 * The position finder has nothing to build, but a long rule that is selected on many lines is
 * quicker on its automaton alone. So each rule adds up the time that skipping the finder would have
 * saved. It becomes *hot*, and skips the finder, once that sum pays for compiling its automaton and
 * for the growth of its cache.
 */
#include "regex/rules/select.h"

enum {
	PIECE_OVERLAP = 2 * LONGEST_ATOM * UTF8_LONGEST,

	/* Rough times, as position_finder_work counts them. */
	RUN_COST = 60,        /* starting an automaton on a line */
	BYTE_COST = 2,        /* reading a byte with it */
	BUILD_COST = 1 << 17, /* compiling it */
	GROWTH_COST = 2,      /* adding a byte to its cache */

	LONGEST_HOT_LINE = 2048,
};

static bool
scan_for_literals(struct rule_search *self, const struct subject *subject)
{
	for (const char *at = self->line.start, *end = self->line.end;;) {
		const char *stop =
		    end - at <= LONGEST_FLAT ? end : subject_align(subject, at + LONGEST_FLAT);

		if (!flat_line_set(&self->flat, subject, at, stop))
			return false;
		rule_finder_read(self->literals, &self->flat);
		if (stop == end)
			return rule_finder_select(self->literals, &self->selected);
		at = subject_align(subject, stop - PIECE_OVERLAP);
	}
}

static bool
select_all(struct rule_search *self, const rule_numbers *rules, size_t first, size_t end)
{
	for (size_t i = first; i < end; i++)
		if (!ARRAY_PUSH(&self->selected, rules->at[i]))
			return false;
	return true;
}

/* Adds to `selected`, or returns RX_OK if only the line is wanted and a gate has matched in it. */
static enum rx_status
select_without_literals(struct rule_search *self)
{
	const struct rule_set *set = self->set;

	for (size_t i = 0; i < set->gates.count; i++) {
		const struct rule_gate *gate = &set->gates.at[i];

		if (!rule_pool_is_thrashing(&self->pool, gate->rule)) {
			enum rx_status status =
			    rule_pool_find(&self->pool, gate->rule, self->line.start);

			if (status == RX_NONE)
				continue;
			if (status != RX_OK || !wants_spans(self))
				return status;
		}
		if (!select_all(self, &set->gated, gate->first, gate->end))
			return RX_NO_MEMORY;
	}
	return select_all(self, &set->ungated, 0, set->ungated.count) ? RX_NONE : RX_NO_MEMORY;
}

static bool
is_hot(const struct rule_search *self, uint32_t rule)
{
	const struct rule_usage *usage = &self->pool.rules[rule];
	ptrdiff_t cost = self->set->rx->options.without & RX_WITHOUT_WARM_UP ? 0 : BUILD_COST;

	return usage->saving > cost + GROWTH_COST * MAX(usage->excess, 0) &&
	       line_size(self) <= LONGEST_HOT_LINE && !self->set->rules.at[rule].backtracks &&
	       !usage->lacks_dfa && !rule_pool_is_thrashing(&self->pool, rule);
}

/* As position_finder_run, and it moves the candidate to its first start. */
static enum rx_status
find_starts(struct rule_search *self, struct rule_candidate *candidate)
{
	const struct position_program *program = &self->set->rules.at[candidate->rule].program;
	size_t before = position_finder_work(self->positions);
	size_t spared = RUN_COST + BYTE_COST * line_size(self);

	if (!self->has_positions && !position_finder_start(self->positions, &self->flat))
		return RX_NO_MEMORY;
	self->has_positions = true;

	enum rx_status status = position_finder_run(self->positions, program, &candidate->starts);

	if (status == RX_OK && wants_spans(self)) {
		candidate->start =
		    position_finder_next(self->positions, candidate->starts, self->line.start);
		if (candidate->start == self->line.start)
			spared = 0;
	}
	self->pool.rules[candidate->rule].saving +=
	    (ptrdiff_t)(position_finder_work(self->positions) - before) - (ptrdiff_t)spared;
	return status;
}

/*
 * For when only the line is wanted: the hot rules go first, since one of them usually matches, and
 * then no other need run. Those that fail are no longer selected.
 */
static enum rx_status
try_hot_rules(struct rule_search *self)
{
	for (size_t i = self->selected.count; i-- > 0;) {
		uint32_t rule = self->selected.at[i];

		if (!is_hot(self, rule))
			continue;

		enum rx_status status = rule_pool_find(&self->pool, rule, self->line.start);

		if (status != RX_NONE)
			return status;
		self->selected.at[i] = self->selected.at[--self->selected.count];
	}
	return RX_NONE;
}

/* Makes candidates of the selected rules that may match. RX_OK is as for rule_select_candidates. */
static enum rx_status
sift_selected(struct rule_search *self)
{
	for (size_t i = 0; i < self->selected.count; i++) {
		uint32_t rule = self->selected.at[i];
		struct rule_candidate candidate = { rule, ANYWHERE, .start = self->line.start };
		enum rx_status status = line_size(self) > LONGEST_FLAT || is_hot(self, rule)
		                            ? RX_GAVE_UP
		                            : find_starts(self, &candidate);

		if (status == RX_OK && !wants_spans(self) &&
		    self->set->rules.at[rule].program.is_exact)
			return RX_OK;
		if (status == RX_NO_MEMORY ||
		    (status != RX_NONE && !ARRAY_PUSH(&self->candidates, candidate)))
			return RX_NO_MEMORY;
	}
	return RX_NONE;
}

void
rule_enter_line(struct rule_search *self, const struct subject *subject, const char *start)
{
	struct text text = subject->text;

	self->line = subject_rest_of_line(subject, start);
	text.begin = self->line.start;
	text.end = self->line.next;
	rule_pool_start(&self->pool, &text);
	self->has_positions = false;
	self->selected.count = self->candidates.count = self->waste = 0;
}

enum rx_status
rule_select_candidates(struct rule_search *self, const struct subject *subject)
{
	if (!scan_for_literals(self, subject))
		return RX_NO_MEMORY;

	enum rx_status status = select_without_literals(self);

	if (status == RX_NONE && !wants_spans(self))
		status = try_hot_rules(self);
	return status == RX_NONE ? sift_selected(self) : status;
}

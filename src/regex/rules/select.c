/*
 * select.c: the gate or else the required literals select rules, and then the position finder
 * rules out those that have no start in the line.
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
	SELECT_COST = 40,     /* looking at a rule that is selected */
	RUN_COST = 60,        /* starting an automaton on a line */
	BYTE_COST = 2,        /* reading a byte with it, or with the index */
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

/* Whether the reports show that the line matches, and that is all that is wanted. */
static bool
settles_line(const struct rule_search *self, const struct gate_window *window,
             const struct gate_report *report)
{
	while (report != NULL && !report->rule->is_exact)
		report = gate_report_next(window, report);
	return report != NULL && !wants_spans(self);
}

static bool
select_reported(struct rule_search *self, const struct gate_window *window,
                const struct gate_report *report)
{
	for (; report != NULL; report = gate_report_next(window, report))
		if (!ARRAY_PUSH(&self->selected, report->rule->number))
			return false;
	return true;
}

/* Adds to `selected`, and returns RX_NONE. RX_OK is as for rule_select_line. */
static enum rx_status
select_without_literal(struct rule_search *self, const struct subject *subject)
{
	const rule_numbers *rules = &self->set->without_literal;
	const char *at = self->line.start;
	enum rx_status status = rule_gate_cover(&self->side_gate, subject, at);

	if (status == RX_OK) {
		const struct gate_window *window = rule_gate_window(&self->side_gate);
		const struct gate_report *report = gate_window_find(window, &at);

		if (at > self->line.end)
			return RX_NONE;
		if (settles_line(self, window, report))
			return RX_OK;
		return select_reported(self, window, report) ? RX_NONE : RX_NO_MEMORY;
	}
	for (size_t i = 0; i < rules->count; i++)
		if (!ARRAY_PUSH(&self->selected, rules->at[i]))
			return RX_NO_MEMORY;
	/* Otherwise the main gate is much the same, and this one would only repeat its work. */
	if (2 * rules->count < self->set->count)
		rule_gate_credit(&self->side_gate, rules->count * (SELECT_COST + RUN_COST),
		                 line_size(self));
	return status;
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

/* Makes candidates of the selected rules that may match. RX_OK is as for rule_select_line. */
static enum rx_status
sift_selected(struct rule_search *self)
{
	enum rx_status verdict = wants_spans(self) ? RX_NONE : try_hot_rules(self);

	for (size_t i = 0; i < self->selected.count && verdict == RX_NONE; i++) {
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
	return verdict;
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

/* The time that the position finder and the automata have taken, apart from earlier attempts'. */
static size_t
time_spent(const struct rule_search *self)
{
	return position_finder_work(self->positions) + BYTE_COST * self->pool.steps +
	       SELECT_COST * self->selected.count;
}

static enum rx_status
select_by_index(struct rule_search *self, const struct subject *subject, const char *start)
{
	rule_enter_line(self, subject, start);

	size_t before = time_spent(self);
	enum rx_status status =
	    scan_for_literals(self, subject) ? select_without_literal(self, subject) : RX_NO_MEMORY;

	if (status == RX_NONE)
		status = sift_selected(self);
	rule_gate_credit(&self->gate, time_spent(self) - before + BYTE_COST * line_size(self),
	                 (size_t)(self->line.next - start));
	return status;
}

static enum rx_status
select_by_gate(struct rule_search *self, const struct subject *subject, const char *at)
{
	const struct gate_window *window = rule_gate_window(&self->gate);
	const struct gate_report *report = gate_window_find(window, &at);

	if (report == NULL || settles_line(self, window, report)) {
		/* Only the end of the line matters: of the one that matches, or of the last. */
		rule_enter_line(self, subject, report != NULL ? at : window->end - 1);
		return report != NULL ? RX_OK : RX_NONE;
	}
	rule_enter_line(self, subject, subject_line_start(subject, at));

	size_t before = time_spent(self);

	if (!select_reported(self, window, report) ||
	    (line_size(self) <= LONGEST_FLAT &&
	     !flat_line_set(&self->flat, subject, self->line.start, self->line.end)))
		return RX_NO_MEMORY;

	enum rx_status status = sift_selected(self);

	rule_gate_charge(&self->gate, time_spent(self) - before);
	return status;
}

enum rx_status
rule_select_line(struct rule_search *self, const struct subject *subject, const char *from)
{
	const char *start = subject_line_start(subject, from);
	enum rx_status status = rule_gate_cover(&self->gate, subject, start);

	return status == RX_OK     ? select_by_gate(self, subject, start)
	       : status == RX_NONE ? select_by_index(self, subject, start)
	                           : status;
}

/* matcher.c: successive matches of a text, and their fields. */
#include <stdlib.h>

#include "base/inline.h"
#include "regex/exec/backtrack/backtrack.h"
#include "regex/exec/literal/literal_set.h"
#include "regex/exec/multipass/lookaround.h"
#include "regex/exec/pike/pike.h"
#include "regex/meta/bom.h"
#include "regex/meta/compiled.h"
#include "regex/meta/loops.h"

struct rx_matcher {
	const struct rx *rx;
	struct regex_search *search;
	struct backtracker *backtracker;
	struct pike *prober; /* for rx_furthest */

	const char *from;      /* where the next search starts */
	const char *last_end;  /* of the last match */
	const char *inside;    /* a position in its line */
	struct line line;      /* the last one asked for; its start is NULL until that is needed */
	const char *candidate; /* the end of the line that the backtracker is in */

	struct rx_match match;
	struct rx_span *spans, *spans_end;
	const struct field_binding *plain_bindings; /* by field, or NULL */
	ARRAY(struct rx_event) events;
	ARRAY(struct rx_span) captures;
	const char **opened; /* by group, while captures are listed */
	struct match_context context;

	const struct simd_loops *loops;
	bool finds_runs;
	struct class_runs runs;

	enum rx_status (*next)(struct rx_matcher *); /* for the text at hand */
	struct bom_cutter boms;
};

static enum rx_status next_in_text(struct rx_matcher *), next_in_copy(struct rx_matcher *);

/* Whether an automaton matches one pattern, and each field is just two of its registers. */
static bool
has_plain_fields(const struct rx *rx)
{
	return rx->strings == NULL && !rx->backtracks && rx->count == 1 && rx->fields.count > 0 &&
	       rx->patterns->binding_count == rx->fields.count && !rx->tags.history &&
	       rx->tags.keep == REG_UNSET;
}

struct rx_matcher *
rx_matcher_new(const struct rx *rx)
{
	struct rx_matcher *self = calloc(1, sizeof *self);

	if (self == NULL)
		return NULL;
	self->rx = rx;
	subject_init(&self->context.subject, &rx->common.alphabet, &rx->options);
	self->context.looks = lookarounds_new(&rx->common, rx->options.without);
	self->context.look_holds = lookaround_holds;
	self->match.spans = self->spans = calloc(rx->fields.count + 1, sizeof *self->spans);
	self->opened = calloc(rx->group_count + 1, sizeof *self->opened);
	if (self->spans != NULL && has_plain_fields(rx)) {
		self->plain_bindings = rx->patterns->bindings;
		self->spans_end = self->spans + rx->fields.count;
		self->finds_runs =
		    runs_plan(&self->runs, rx->program.tree, rx->fields.count - 1, &rx->options);
		self->loops = loops_choose(rx->options.without);
	}
	if (self->context.looks != NULL && self->spans != NULL && self->opened != NULL &&
	    (rx->program.tree == NULL ||
	     (self->search = search_new(&rx->program, &self->context))) &&
	    (!rx->backtracks || (self->backtracker = backtracker_new(&rx->exact, &rx->options))))
		return self;
	rx_matcher_free(self);
	return NULL;
}

void
rx_matcher_free(struct rx_matcher *self)
{
	if (self == NULL)
		return;
	search_free(self->search);
	backtracker_free(self->backtracker);
	pike_free(self->prober);
	lookarounds_free(self->context.looks);
	free(self->context.history.at);
	free(self->spans);
	free(self->events.at);
	free(self->captures.at);
	free(self->opened);
	bom_cutter_free(&self->boms);
	free(self);
}

const struct rx_match *
rx_match(const struct rx_matcher *self)
{
	return &self->match;
}

const char *
rx_engine_used(const struct rx_matcher *self)
{
	if (self->rx->strings != NULL)
		return "strings";
	if (self->finds_runs)
		return "runs";
	return rx_engine_names[self->rx->backtracks ? RX_BACKTRACK
	                                            : search_engine_used(self->search)];
}

size_t
rx_steps(const struct rx_matcher *self)
{
	return self->context.steps;
}

static enum rx_status
lack_memory(struct rx_matcher *self)
{
	(void)self;
	return RX_NO_MEMORY;
}

void
rx_start(struct rx_matcher *self, const struct text *text)
{
	self->next = next_in_text;
	if (self->rx->cuts_boms && !bom_cut(&self->boms, text, self->rx->options.one_subject)) {
		self->next = lack_memory;
	} else if (self->boms.cuts.count > 0) {
		self->next = next_in_copy;
		text = &self->boms.copy;
	}
	subject_set_text(&self->context.subject, text);
	self->from = text->begin;
	self->last_end = self->line.end = self->candidate = NULL;
	runs_restart(&self->runs, text);
	lookarounds_forget(self->context.looks);
	if (self->search != NULL)
		search_start(self->search);
}

static inline void
find_line_end(struct rx_matcher *self)
{
	if (self->line.end == NULL || self->inside > self->line.end) {
		self->line = subject_rest_of_line(&self->context.subject, self->inside);
		self->line.start = NULL;
	}
}

struct line
rx_line(struct rx_matcher *self)
{
	find_line_end(self);
	if (self->line.start == NULL)
		self->line.start = subject_line_start(&self->context.subject, self->inside);
	return self->next == next_in_copy ? bom_restore_line(&self->boms, self->line) : self->line;
}

void
rx_skip_line(struct rx_matcher *self)
{
	find_line_end(self);
	self->from = subject_next_line(&self->context.subject, self->line.end);
}

/* The filter, if there is one, finds a line, and the backtracker looks at it closely. */
static enum attempt_outcome
backtrack(struct rx_matcher *self, struct attempt *attempt)
{
	const struct subject *subject = &self->context.subject;

	for (; attempt->from < subject->limit;
	     attempt->from = subject_next_line(subject, self->candidate)) {
		enum attempt_outcome outcome;

		if (self->candidate == NULL || attempt->from > self->candidate) {
			if (self->search != NULL) {
				if ((outcome = search_next(self->search, attempt)) != OUTCOME_MATCH)
					return outcome;
				attempt->from = subject_line_start(subject, attempt->stop);
			}
			self->candidate = subject_rest_of_line(subject, attempt->from).end;
			backtracker_begin_line(self->backtracker, self->candidate);
		}
		outcome = backtracker_attempt(self->backtracker, &self->context, attempt);
		if (outcome != OUTCOME_LINE_END)
			return outcome;
	}
	return OUTCOME_LINE_END;
}

static bool
list_events(struct rx_matcher *self, size_t history)
{
	const struct history_node *nodes = self->context.history.at;
	size_t count = 0;

	for (size_t node = history; node != 0; node = nodes[node - 1].before)
		count++;
	if (!ARRAY_RESERVE(&self->events, count))
		return false;
	self->events.count = count;
	for (size_t node = history; node != 0; node = nodes[node - 1].before)
		self->events.at[--count] =
		    (struct rx_event){ nodes[node - 1].at, nodes[node - 1].mark / 2,
			               nodes[node - 1].mark % 2 };
	return true;
}

static inline struct rx_span
span_of(const struct field_binding *binding, const union tag_register *registers)
{
	const char *close = registers[binding->close.tag].at;

	if (close == NULL)
		return (struct rx_span){ NULL, NULL };
	return (struct rx_span){ registers[binding->open.tag].at - binding->open.back,
		                 close - binding->close.back };
}

/* Replays the closings of the groups that are still set, so that the last one stays. */
static void
resolve_shared_names(struct rx_matcher *self, const struct parsed_pattern *pattern,
                     const union tag_register *registers)
{
	for (const struct rx_event *event = self->events.at;
	     event < self->events.at + self->events.count; event++) {
		for (size_t i = 0; event->closes && i < pattern->binding_count; i++) {
			const struct field_binding *binding = &pattern->bindings[i];

			if (binding->group == event->group &&
			    span_of(binding, registers).end != NULL)
				self->spans[binding->field] = span_of(binding, registers);
		}
	}
}

/* For several patterns, rival groups, histories and \K. False if memory is short. */
static bool
read_any_fields(struct rx_matcher *self, const union tag_register *registers)
{
	const struct rx *rx = self->rx;
	size_t number = self->match.pattern = rx->count > 1 ? registers[REG_PATTERN].number : 0;
	const struct parsed_pattern *pattern = &rx->patterns[number];
	const struct field_binding *end = pattern->bindings + pattern->binding_count;
	struct rx_span *spans = self->spans;

	for (const struct field_binding *binding = pattern->bindings; binding < end; binding++) {
		struct rx_span span = span_of(binding, registers);

		if (!binding->has_rival ||
		    (uintptr_t)span.end >= (uintptr_t)spans[binding->field].end)
			spans[binding->field] = span;
	}
	if (!rx->tags.history)
		return true;
	if (!list_events(self, registers[REG_HISTORY].number))
		return false;
	if (pattern->needs_history)
		resolve_shared_names(self, pattern, registers);
	return true;
}

/* Moves on past the match at hand. False if it does not count: it is empty and touches the last. */
static inline bool
pass_match(struct rx_matcher *self)
{
	struct rx_span whole = self->spans[0];
	const char *last_end = self->last_end;

	self->from = self->last_end = whole.end;
	if (whole.start != whole.end)
		return true;
	self->from += subject_read(&self->context.subject, whole.end).width;
	return whole.end != last_end;
}

static enum attempt_outcome
find_string(struct rx_matcher *self, struct attempt *attempt)
{
	const struct subject *subject = &self->context.subject;

	if (attempt->from >= subject->limit ||
	    !strings_find(self->rx->strings, &subject->text, attempt->from,
	                  self->rx->fields.count == 0, self->spans, &self->match.pattern))
		return OUTCOME_LINE_END;
	attempt->stop = self->spans->end;
	return OUTCOME_MATCH;
}

/* For an attempt that leaves no fields to read. */
static enum rx_status
conclude(struct rx_matcher *self, enum attempt_outcome outcome, const struct attempt *attempt)
{
	if (outcome == OUTCOME_NO_MEMORY)
		return RX_NO_MEMORY;
	if (outcome == OUTCOME_LINE_END) {
		self->from = self->context.subject.limit;
		return RX_NONE;
	}
	self->inside = attempt->stop;
	rx_skip_line(self);
	return outcome == OUTCOME_MATCH ? RX_OK : RX_GAVE_UP;
}

static OUT_OF_LINE enum rx_status
next_of_any_kind(struct rx_matcher *self)
{
	const struct rx *rx = self->rx;
	const char *kept = NULL;

	do {
		struct attempt attempt = { .from = self->from };
		enum attempt_outcome outcome = rx->strings != NULL ? find_string(self, &attempt)
		                               : rx->backtracks
		                                   ? backtrack(self, &attempt)
		                                   : search_next(self->search, &attempt);

		if (outcome != OUTCOME_MATCH || rx->fields.count == 0)
			return conclude(self, outcome, &attempt);
		self->inside = attempt.stop;
		if (rx->strings != NULL)
			continue;
		kept = attempt.registers[rx->tags.keep].at;
		if (!read_any_fields(self, attempt.registers))
			return RX_NO_MEMORY;
	} while (!pass_match(self));
	if (kept != NULL)
		self->spans[0].start = kept;
	return RX_OK;
}

/* The usual case has a loop of its own, which takes half the instructions. */
static OUT_OF_LINE enum rx_status
next_with_plain_fields(struct rx_matcher *self)
{
	do {
		struct attempt attempt = { .from = self->from };
		enum attempt_outcome outcome = search_next(self->search, &attempt);

		if (outcome != OUTCOME_MATCH)
			return conclude(self, outcome, &attempt);
		self->inside = attempt.stop;

		const struct field_binding *binding = self->plain_bindings;

		for (struct rx_span *span = self->spans, *end = self->spans_end; span < end; span++)
			*span = span_of(binding++, attempt.registers);
	} while (!pass_match(self));
	return RX_OK;
}

static inline enum rx_status
take_run(struct rx_matcher *self)
{
	struct rx_span whole = { self->runs.next[0], self->runs.next[1] };

	self->runs.next += 2;
	self->from = self->inside = whole.end;
	for (struct rx_span *span = self->spans, *end = self->spans_end; span < end; span++)
		*span = whole;
	return RX_OK;
}

/* For when the list is at its end, or a line's runs have been skipped. */
static OUT_OF_LINE enum rx_status
next_run_after_pause(struct rx_matcher *self)
{
	struct class_runs *runs = &self->runs;
	const char *end = self->context.subject.text.end;

	while (runs->next < runs->end && *runs->next < self->from)
		runs->next += 2;
	if (runs->next == runs->end && (runs->reached = MAX(runs->reached, self->from)) < end)
		self->loops->list_runs(runs, end);
	if (runs->next < runs->end)
		return take_run(self);
	if (runs->reached >= end)
		return RX_NONE;
	self->from = runs->reached;
	return next_with_plain_fields(self);
}

static enum rx_status
next_in_text(struct rx_matcher *self)
{
	if (self->finds_runs)
		return self->runs.next < self->runs.end && *self->runs.next >= self->from
		           ? take_run(self)
		           : next_run_after_pause(self);
	return self->plain_bindings != NULL ? next_with_plain_fields(self) : next_of_any_kind(self);
}

static enum rx_status
next_in_copy(struct rx_matcher *self)
{
	enum rx_status status = next_in_text(self);

	for (size_t i = 0; status == RX_OK && i < self->rx->fields.count; i++)
		self->spans[i] = (struct rx_span){ bom_restore(&self->boms, self->spans[i].start),
			                           bom_restore(&self->boms, self->spans[i].end) };
	for (size_t i = 0; status == RX_OK && i < self->events.count; i++)
		self->events.at[i].at = bom_restore(&self->boms, self->events.at[i].at);
	return status;
}

enum rx_status
rx_next(struct rx_matcher *self)
{
	return self->next(self);
}

const struct rx_event *
rx_events(const struct rx_matcher *self, size_t *count)
{
	*count = self->events.count;
	return self->events.at;
}

static bool
is_field(const struct parsed_pattern *pattern, uint32_t group, const struct tracked_field *field)
{
	return rx_is_group(&pattern->parsed, group, field->group);
}

enum rx_status
rx_captures(struct rx_matcher *self, size_t field, const struct rx_span **captures, size_t *count)
{
	const struct rx *rx = self->rx;
	const struct rx_span *enclosed = NULL; /* the last capture, until the field opens again */

	self->captures.count = 0;
	if (field == 0 && !ARRAY_PUSH(&self->captures, self->spans[0]))
		return RX_NO_MEMORY;
	for (size_t i = 0; i < self->events.count; i++) {
		const struct rx_event *event = &self->events.at[i];
		struct rx_span span = { self->opened[event->group], event->at };

		if (!is_field(&rx->patterns[self->match.pattern], event->group,
		              &rx->fields.at[field]))
			continue;
		if (!event->closes) {
			self->opened[event->group] = event->at;
			enclosed = NULL;
			continue;
		}
		/* Two groups of one name, one just inside the other, make one capture. */
		if (enclosed != NULL && enclosed->start == span.start && enclosed->end == span.end)
			continue;
		if (!ARRAY_PUSH(&self->captures, span))
			return RX_NO_MEMORY;
		enclosed = &self->captures.at[self->captures.count - 1];
	}
	*captures = self->captures.at;
	*count = self->captures.count;
	return RX_OK;
}

static enum rx_status
find_furthest(struct rx_matcher *self, struct line line, const char **stop)
{
	struct attempt attempt = { .from = line.start, .hold = line.end };
	enum attempt_outcome outcome = OUTCOME_LINE_END;

	*stop = line.start;
	if (self->rx->backtracks) {
		backtracker_begin_line(self->backtracker, line.end);
		outcome = backtracker_furthest(self->backtracker, &self->context, &attempt);
		*stop = attempt.stop;
		backtracker_begin_line(self->backtracker, self->candidate);
	} else if (self->rx->strings == NULL) {
		if (self->prober == NULL &&
		    (self->prober = pike_new(&self->rx->program.nfa)) == NULL)
			return RX_NO_MEMORY;
		pike_forget(self->prober);
		outcome = pike_attempt(self->prober, &self->context, &attempt);
		*stop = pike_furthest(self->prober);
	}
	return outcome == OUTCOME_NO_MEMORY ? RX_NO_MEMORY : RX_OK;
}

enum rx_status
rx_furthest(struct rx_matcher *self, struct line line, const char **stop)
{
	if (self->next != next_in_copy)
		return find_furthest(self, line, stop);
	line.start = bom_find_in_copy(&self->boms, line.start);
	line.end = bom_find_in_copy(&self->boms, line.end);

	enum rx_status status = find_furthest(self, line, stop);

	*stop = bom_restore(&self->boms, *stop);
	return status;
}

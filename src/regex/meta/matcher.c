/* matcher.c: the successive matches of a text, and the lines that they are in. */
#include <assert.h>
#include <stdlib.h>

#include "base/inline.h"
#include "regex/exec/multipass/lookaround.h"
#include "regex/meta/bom.h"
#include "regex/meta/captures.h"
#include "regex/meta/loops.h"

typedef enum rx_status next_function(struct rx_matcher *);

struct rx_matcher {
	next_function *next;         /* for the text at hand */
	next_function *next_in_text; /* for one that is searched where it lies */
	const struct rx *rx;
	struct regex_search *search;
	struct match_captures captures;

	const char *from;     /* where the next search starts */
	const char *last_end; /* of the last match */
	const char *inside;   /* a position in its line */
	struct line line;     /* the last one asked for; its start is NULL until that is needed */

	void *furthest_cache; /* for rx_furthest, which must not disturb the search; or NULL */
	struct bom_cutter boms;
	struct match_context context;
	struct match_batch batch;
};

/* Lines */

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
	return self->boms.cuts.count > 0 ? bom_restore_line(&self->boms, self->line) : self->line;
}

void
rx_skip_line(struct rx_matcher *self)
{
	find_line_end(self);
	self->from = subject_next_line(&self->context.subject, self->line.end);
}

/* The ways to the next match. rx_matcher_new takes the fastest that serves the rx. */

/* Moves on past the match at hand. False if it does not count: it is empty and touches the last. */
static inline bool
pass_match(struct rx_matcher *self)
{
	struct rx_span whole = self->captures.spans[0];
	const char *last_end = self->last_end;

	self->from = self->last_end = whole.end;
	if (whole.start != whole.end)
		return true;
	self->from += subject_read(&self->context.subject, whole.end).width;
	return whole.end != last_end;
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

static enum rx_status
next_line(struct rx_matcher *self)
{
	struct attempt attempt = { .from = self->from };

	return conclude(self, search_next(self->search, &attempt), &attempt);
}

static enum rx_status
next_with_any_fields(struct rx_matcher *self)
{
	const char *kept;

	do {
		struct attempt attempt = { .from = self->from };
		enum attempt_outcome outcome = search_next(self->search, &attempt);

		if (outcome != OUTCOME_MATCH)
			return conclude(self, outcome, &attempt);
		self->inside = attempt.stop;
		kept = attempt.registers[self->rx->tags.keep].at;
		if (!captures_read(&self->captures, &self->context, attempt.registers))
			return RX_NO_MEMORY;
	} while (!pass_match(self));
	if (kept != NULL)
		self->captures.spans[0].start = kept;
	return RX_OK;
}

static enum rx_status
next_with_plain_fields(struct rx_matcher *self)
{
	do {
		struct attempt attempt = { .from = self->from };
		enum attempt_outcome outcome = search_next(self->search, &attempt);

		if (outcome != OUTCOME_MATCH)
			return conclude(self, outcome, &attempt);
		self->inside = attempt.stop;
		captures_read_plain(&self->captures, attempt.registers);
	} while (!pass_match(self));
	return RX_OK;
}

static inline enum rx_status
take_from_batch(struct rx_matcher *self)
{
	struct rx_span whole = { self->batch.next[0], self->batch.next[1] };

	self->batch.next += 2;
	self->from = self->inside = whole.end;
	for (struct rx_span *span = self->captures.spans, *end = self->captures.spans_end;
	     span < end; span++)
		*span = whole;
	return RX_OK;
}

/* For when the batch is used up, or rx_skip_line has passed some of it. */
static OUT_OF_LINE enum rx_status
next_after_refill(struct rx_matcher *self)
{
	const struct search_plan *plan = &self->rx->plan;
	struct match_batch *batch = &self->batch;
	const char *end = self->context.subject.text.end;

	while (batch->next < batch->end && *batch->next < self->from)
		batch->next += 2;
	if (batch->next == batch->end && (batch->reached = MAX(batch->reached, self->from)) < end)
		plan->strategy.lister->list(plan->lister_shared, &self->context, batch);
	if (batch->next < batch->end)
		return take_from_batch(self);
	if (batch->reached >= end)
		return RX_NONE;
	self->from = batch->reached;
	return next_with_plain_fields(self);
}

static enum rx_status
next_in_batch(struct rx_matcher *self)
{
	return self->batch.next < self->batch.end && *self->batch.next >= self->from
	           ? take_from_batch(self)
	           : next_after_refill(self);
}

/* For a text that is searched in a copy without its BOMs. */
static enum rx_status
next_in_copy(struct rx_matcher *self)
{
	struct match_captures *captures = &self->captures;
	enum rx_status status = self->next_in_text(self);

	if (status != RX_OK)
		return status;
	for (struct rx_span *span = captures->spans; span < captures->spans_end; span++)
		*span = (struct rx_span){ bom_restore(&self->boms, span->start),
			                  bom_restore(&self->boms, span->end) };
	for (size_t i = 0; i < captures->events.count; i++)
		captures->events.at[i].at = bom_restore(&self->boms, captures->events.at[i].at);
	return RX_OK;
}

/* For a text that could not be copied. */
static enum rx_status
next_without_memory(struct rx_matcher *self)
{
	(void)self;
	return RX_NO_MEMORY;
}

enum rx_status
rx_next(struct rx_matcher *self)
{
	return self->next(self);
}

/* Making and starting */

static next_function *
choose_next(const struct rx *rx)
{
	if (rx->fields.count == 0)
		return next_line;
	if (rx->plain_bindings == NULL)
		return next_with_any_fields;
	return rx->plan.strategy.lister != NULL ? next_in_batch : next_with_plain_fields;
}

struct rx_matcher *
rx_matcher_new(const struct rx *rx)
{
	struct rx_matcher *self = calloc(1, sizeof *self);

	assert(rx->plan.main.count > 0); /* it is compiled */
	if (self == NULL)
		return NULL;
	self->rx = rx;
	self->next_in_text = choose_next(rx);
	subject_init(&self->context.subject, &rx->common.alphabet, &rx->options);
	self->context.loops = loops_choose(rx->options.without);
	self->context.look_holds = lookaround_holds;
	self->context.looks = lookarounds_new(&rx->common, rx->options.without);
	if (self->context.looks != NULL && captures_init(&self->captures, rx) &&
	    (self->search = search_new(&rx->plan, &self->context)) != NULL)
		return self;
	rx_matcher_free(self);
	return NULL;
}

/* The one that declines nothing. */
static const struct regex_engine *
last_engine(const struct rx *rx)
{
	return rx->plan.main.engines[rx->plan.main.count - 1];
}

void
rx_matcher_free(struct rx_matcher *self)
{
	if (self == NULL)
		return;
	search_free(self->search);
	if (self->furthest_cache != NULL)
		last_engine(self->rx)->free_cache(self->furthest_cache);
	lookarounds_free(self->context.looks);
	free(self->context.history.at);
	captures_free(&self->captures);
	bom_cutter_free(&self->boms);
	free(self);
}

void
rx_start(struct rx_matcher *self, const struct text *text)
{
	assert(text->begin <= text->end && text->terminator == self->rx->options.terminator);
	self->next = self->next_in_text;
	if (self->rx->cuts_boms && !bom_cut(&self->boms, text, self->rx->options.one_subject)) {
		self->next = next_without_memory;
	} else if (self->boms.cuts.count > 0) {
		self->next = next_in_copy;
		text = &self->boms.copy;
	}
	subject_set_text(&self->context.subject, text);
	self->context.text_bytes += (size_t)(text->end - text->begin);
	self->from = self->batch.reached = text->begin;
	self->last_end = self->line.end = NULL;
	self->batch.next = self->batch.end = self->batch.bounds;
	lookarounds_forget(self->context.looks);
	search_start(self->search);
}

/* Questions */

const struct rx_match *
rx_match(const struct rx_matcher *self)
{
	return &self->captures.match;
}

const struct rx_event *
rx_events(const struct rx_matcher *self, size_t *count)
{
	*count = self->captures.events.count;
	return self->captures.events.at;
}

enum rx_status
rx_captures(struct rx_matcher *self, size_t field, const struct rx_span **captures, size_t *count)
{
	if (!captures_list_history(&self->captures, field))
		return RX_NO_MEMORY;
	*captures = self->captures.history.at;
	*count = self->captures.history.count;
	return RX_OK;
}

enum rx_status
rx_furthest(struct rx_matcher *self, struct line line, const char **stop)
{
	const struct tiers_plan *plan = &self->rx->plan.main;
	const struct regex_engine *engine = last_engine(self->rx);
	struct attempt attempt = { .from = line.start, .hold = line.end };
	bool is_copied = self->boms.cuts.count > 0;

	*stop = line.start;
	if (engine->furthest == NULL)
		return RX_OK;
	if (self->furthest_cache == NULL)
		self->furthest_cache = engine->new_cache(
		    &plan->program, plan->shared[plan->count - 1], &self->context);
	if (is_copied) {
		attempt.from = bom_find_in_copy(&self->boms, line.start);
		attempt.hold = bom_find_in_copy(&self->boms, line.end);
	}
	if (self->furthest_cache == NULL ||
	    engine->furthest(self->furthest_cache, &self->context, &attempt) == OUTCOME_NO_MEMORY)
		return RX_NO_MEMORY;
	*stop = is_copied ? bom_restore(&self->boms, attempt.stop) : attempt.stop;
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
	struct rx_work work = { .steps = self->context.steps,
		                .has_prefilter = search_has_prefilter(self->search) };

	for (size_t tier = 1; tier < tiers->count; tier++)
		if (self->context.fallback_steps[tier] > 0)
			work.fallbacks[work.fallback_count++] =
			    (struct rx_fallback){ tiers->engines[tier]->name,
				                  self->context.fallback_steps[tier] };
	return work;
}

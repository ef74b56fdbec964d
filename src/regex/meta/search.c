#include "regex/meta/search.h"

#include <stdlib.h>

#include "base/inline.h"
#include "regex/meta/adaptive_columns.h"
#include "regex/meta/adaptive_prefilter.h"
#include "regex/prefilter/skeleton.h"

enum {
	SPARE_MISSES = 256,  /* how many more misses than hits the anchored variant may have */
	MOST_REREADS = 8,    /* how often each byte may be read again, on average */
	FREE_REREADS = 4096, /* bytes that may be read again on top of that */

	/* Behind columns, no prefilter is planned until attempts have taken so many steps. */
	FEW_STEPS = 64 << 10,
};

/* Notices when the matches of a line keep reading the same text: see "Doomed threads" in pike.c. */
struct reread_guard {
	const char *last_stop;    /* where the attempt that found the last match stopped reading */
	const char *since;        /* where the count began */
	size_t count;             /* bytes that were read again since then */
	const char *linear_until; /* attempts before this go to the last tier */
};

struct anchored_variant {
	struct tiers tiers; /* their plan is NULL if there is no variant, or it was dropped */
	size_t hits, misses;
	struct skeleton skeleton;
	const char *checked_until; /* the end of the line last checked for the skeleton; or NULL */
};

struct line_filter {
	struct regex_search *search; /* or NULL */
	const char *line_end; /* the end of the last line that the filter let through; or NULL */
};

struct regex_search {
	const struct search_plan *plan;
	struct match_context *context;
	bool is_anchored;
	struct tiers tiers;
	struct reread_guard rereads;
	struct anchored_variant variant;
	struct line_filter lines;
	struct adaptive_prefilter prefilter;
	struct adaptive_columns adaptive_columns;
	struct columns *columns; /* those that list the matches of the current text; or NULL */
};

void
search_plan_free(struct search_plan *plan)
{
	tiers_plan_free(&plan->main);
	tiers_plan_free(&plan->anchored);
	if (plan->lister_shared != NULL)
		plan->strategy.lister->free_shared(plan->lister_shared);
	if (plan->line_filter != NULL)
		search_plan_free(plan->line_filter);
}

/* A pattern for a whole line is first tried with a row for each line, even if it has no ^. */
bool
search_plan_columns(const struct search_plan *plan, struct column_pattern *pattern,
                    enum row_kind *first)
{
	*pattern = (struct column_pattern){ &plan->main.program, plan->bindings,
		                            plan->binding_count, plan->field_count };
	*first = plan->main.program.anchored || plan->strategy.anchored_variant
	             ? ROWS_AT_LINES
	             : ROWS_AT_CANDIDATES;
	return plan->strategy.columns && plan->field_count <= MOST_COLUMN_FIELDS &&
	       (plan->bindings != NULL || plan->main.program.nfa.goal == GOAL_LINE);
}

struct regex_search *
search_new(const struct search_plan *plan, struct match_context *context)
{
	struct regex_search *self = calloc(1, sizeof *self);
	struct column_pattern pattern;
	enum row_kind rows;

	if (self == NULL)
		return NULL;
	self->plan = plan;
	self->context = context;
	self->is_anchored = plan->main.program.anchored;
	self->prefilter.tiers = &self->tiers;
	self->prefilter.is_allowed = plan->strategy.prefilter;
	if (search_plan_columns(plan, &pattern, &rows))
		adaptive_columns_init(&self->adaptive_columns, pattern, rows);
	if (plan->anchored.count > 0)
		skeleton_add(&self->variant.skeleton, plan->main.program.hir);
	if (tiers_init(&self->tiers, &plan->main, context) &&
	    (plan->anchored.count == 0 ||
	     tiers_init(&self->variant.tiers, &plan->anchored, context)) &&
	    (plan->line_filter == NULL ||
	     (self->lines.search = search_new(plan->line_filter, context)) != NULL))
		return self;
	search_free(self);
	return NULL;
}

void
search_free(struct regex_search *self)
{
	if (self == NULL)
		return;
	tiers_free(&self->tiers);
	tiers_free(&self->variant.tiers);
	search_free(self->lines.search);
	adaptive_prefilter_free(&self->prefilter);
	adaptive_columns_free(&self->adaptive_columns);
	free(self);
}

bool
search_start(struct regex_search *self)
{
	const char *begin = self->context->subject.text.begin;

	self->rereads = (struct reread_guard){ begin, begin, 0, begin };
	tiers_start(&self->tiers);
	self->columns = adaptive_columns_start(&self->adaptive_columns, self->context);
	if (self->columns == NULL || self->context->steps > FEW_STEPS)
		adaptive_prefilter_start(&self->prefilter);
	if (self->variant.tiers.plan != NULL) {
		self->variant.checked_until = NULL;
		tiers_start(&self->variant.tiers);
		if (self->tiers.is_tuned && !self->variant.tiers.is_tuned)
			tiers_tune(&self->variant.tiers, false);
	}
	if (self->lines.search != NULL) {
		self->lines.line_end = NULL;
		search_start(self->lines.search);
	}
	return self->columns != NULL || self->plan->strategy.lister != NULL;
}

void
search_list(struct regex_search *self, struct match_list *list)
{
	if (self->columns != NULL)
		columns_list(self->columns, list);
	else
		self->plan->strategy.lister->list(self->plan->lister_shared, self->context, list);
}

const struct prefilter *
search_prefilter(const struct regex_search *self)
{
	return (self->lines.search != NULL ? self->lines.search : self)->prefilter.filter;
}

/* A search is about to start at `from`, before the place where the last one stopped reading. */
static OUT_OF_LINE void
count_rereads(struct regex_search *self, const char *from)
{
	struct reread_guard *guard = &self->rereads;
	size_t allowed = MOST_REREADS * (size_t)(guard->last_stop - guard->since) + FREE_REREADS;

	if (self->tiers.plan->program.options->without & RX_WITHOUT_WARM_UP)
		allowed = 2;
	guard->count += (size_t)(guard->last_stop - from);
	if (guard->count > allowed && from >= guard->linear_until) {
		guard->linear_until = subject_rest_of_line(&self->context->subject, from).end + 1;
		guard->since = from;
		guard->count = 0;
	}
}

/* Sets `from` and `hold` for the next attempt, at `at` or later. False if no match can follow. */
static ALWAYS_INLINE bool
place_attempt(struct regex_search *self, struct attempt *attempt, const char *at, const char *end,
              bool may_skip)
{
	const struct subject *subject = &self->context->subject;

	for (; at < end; at = subject_line_after(subject, at)) {
		attempt->hold = subject->limit;
		if (may_skip && self->prefilter.filter != NULL &&
		    at >= self->rereads.linear_until &&
		    (at = adaptive_prefilter_find(&self->prefilter, self->context, at,
		                                  &attempt->hold)) == NULL)
			return false;
		attempt->from = attempt->stop = at;
		if (!self->is_anchored)
			return true;
		attempt->hold = at;
		if (subject_read_before(subject, at).symbol == SYMBOL_EDGE)
			return true;
	}
	return false;
}

static inline enum attempt_outcome
make_attempt(struct regex_search *self, struct tiers *tiers, struct attempt *attempt)
{
	enum attempt_outcome outcome = attempt->from >= self->rereads.linear_until
	                                   ? tiers_attempt(tiers, attempt)
	                                   : tiers_attempt_last(tiers, attempt);

	self->context->attempts++;
	self->context->steps += (size_t)(attempt->stop - attempt->from);
	return outcome;
}

static OUT_OF_LINE enum attempt_outcome
attempt_anchored_first(struct regex_search *self, struct attempt *attempt)
{
	struct anchored_variant *variant = &self->variant;
	const struct subject *subject = &self->context->subject;
	const char *at = attempt->from;
	bool starts_line = subject_read_before(subject, at).symbol == SYMBOL_EDGE;

	if (starts_line) {
		struct attempt anchored = { .from = at, .hold = at, .stop = at };
		enum attempt_outcome outcome = make_attempt(self, &variant->tiers, &anchored);

		if (outcome == OUTCOME_MATCH || outcome == OUTCOME_NO_MEMORY) {
			variant->hits++;
			variant->checked_until = NULL;
			*attempt = anchored;
			return outcome;
		}
	}
	if (variant->checked_until == NULL || at > variant->checked_until) {
		variant->checked_until = subject_rest_of_line(subject, at).end;
		if (!skeleton_is_in(&variant->skeleton, at, variant->checked_until)) {
			attempt->stop = variant->checked_until;
			return OUTCOME_LINE_END;
		}
	}

	enum attempt_outcome outcome = make_attempt(self, &self->tiers, attempt);
	size_t spare =
	    self->plan->main.program.options->without & RX_WITHOUT_WARM_UP ? 2 : SPARE_MISSES;

	if ((starts_line || outcome == OUTCOME_MATCH) && ++variant->misses > variant->hits + spare)
		tiers_free(&variant->tiers);
	return outcome;
}

/* The filter finds a line that may have a match, and the tiers look at it closely. */
static OUT_OF_LINE enum attempt_outcome
next_in_filtered_lines(struct regex_search *self, struct attempt *attempt)
{
	const struct subject *subject = &self->context->subject;
	struct line_filter *lines = &self->lines;
	enum attempt_outcome outcome = OUTCOME_LINE_END;

	while (outcome == OUTCOME_LINE_END && attempt->from < subject->limit) {
		if (lines->line_end == NULL || attempt->from > lines->line_end) {
			/* In a rule set, this may be inside a line. */
			const char *from = attempt->from;

			attempt->from = subject_line_start(subject, from);
			if ((outcome = search_next(lines->search, attempt)) != OUTCOME_MATCH)
				return outcome;
			lines->line_end = subject_rest_of_line(subject, attempt->stop).end;
			attempt->from = subject_line_start(subject, attempt->stop);
			attempt->from = MAX(attempt->from, from);
		}
		attempt->hold = subject->limit;
		attempt->stop = attempt->from;
		if ((outcome = make_attempt(self, &self->tiers, attempt)) == OUTCOME_LINE_END)
			attempt->from = subject_next_line(subject, lines->line_end);
	}
	return outcome;
}

static ALWAYS_INLINE enum attempt_outcome
make_attempts(struct regex_search *self, struct attempt *attempt, const char *end, bool may_skip)
{
	const char *at = attempt->from;

	if (at < self->rereads.last_stop)
		count_rereads(self, at);
	while (place_attempt(self, attempt, at, end, may_skip)) {
		enum attempt_outcome outcome = self->variant.tiers.plan != NULL
		                                   ? attempt_anchored_first(self, attempt)
		                                   : make_attempt(self, &self->tiers, attempt);

		at = attempt->stop;
		if (outcome == OUTCOME_LINE_END) {
			at = subject_next_line(&self->context->subject, at);
		} else if (outcome != OUTCOME_IDLE) {
			self->rereads.last_stop = at;
			return outcome;
		}
	}
	return OUTCOME_LINE_END;
}

enum attempt_outcome
search_next(struct regex_search *self, struct attempt *attempt)
{
	return self->lines.search != NULL
	           ? next_in_filtered_lines(self, attempt)
	           : make_attempts(self, attempt, self->context->subject.limit, true);
}

enum attempt_outcome
search_next_before(struct regex_search *self, struct attempt *attempt, const char *end)
{
	return make_attempts(self, attempt, end, false);
}

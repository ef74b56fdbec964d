/* matcher.c: the successive matches of a text, and the lines that they are in. */
#include "regex/meta/matcher.h"

#include <assert.h>
#include <stdlib.h>

#include "base/inline.h"
#include "base/lines.h"

/* Lines */

static inline void
find_line_end(struct rx_matcher *self)
{
	if (self->line.end == NULL || self->inside > self->line.end) {
		self->line = subject_rest_of_line(&self->core.context.subject, self->inside);
		self->line.start = NULL;
	}
}

struct line
rx_line(struct rx_matcher *self)
{
	find_line_end(self);
	if (self->line.start == NULL)
		self->line.start = subject_line_start(&self->core.context.subject, self->inside);
	return self->boms.cuts.count > 0 ? bom_restore_line(&self->boms, self->line) : self->line;
}

void
rx_skip_line(struct rx_matcher *self)
{
	find_line_end(self);
	self->from = subject_next_line(&self->core.context.subject, self->line.end);
}

/* The functions that find the next match. rx_matcher_new takes the fastest that serves the rx. */

/* Moves on past the match at hand. False if it does not count: it is empty and touches the last. */
static inline bool
pass_match(struct rx_matcher *self, struct span whole)
{
	const char *last_end = self->last_end;

	self->from = self->last_end = whole.end;
	if (whole.start != whole.end)
		return true;
	self->from += subject_read(&self->core.context.subject, whole.end).width;
	return whole.end != last_end;
}

/* Turns the outcome of an attempt into a status, where there are no fields to read. */
static enum rx_status
conclude(struct rx_matcher *self, enum attempt_outcome outcome, const struct attempt *attempt)
{
	if (outcome == OUTCOME_NO_MEMORY)
		return RX_NO_MEMORY;
	if (outcome == OUTCOME_LINE_END) {
		self->from = self->core.context.subject.limit;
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

	return conclude(self, search_next(self->core.search, &attempt), &attempt);
}

/* For the empty pattern, which is how a job that only has filters selects its lines. */
static enum rx_status
next_of_all_lines(struct rx_matcher *self)
{
	const struct subject *subject = &self->core.context.subject;

	if (self->from >= subject->limit)
		return RX_NONE;
	self->line = subject_rest_of_line(subject, self->from);
	self->inside = self->from;
	self->from = subject_next_line(subject, self->line.end);
	return RX_OK;
}

/* `is_plain` is a constant in each copy: the rx has plain_bindings. */
static ALWAYS_INLINE enum rx_status
next_with_fields(struct rx_matcher *self, bool is_plain)
{
	struct match_captures *captures = &self->core.captures;
	const char *kept = NULL;

	captures->match.spans = captures->spans;
	do {
		struct attempt attempt = { .from = self->from };
		enum attempt_outcome outcome = search_next(self->core.search, &attempt);

		if (outcome != OUTCOME_MATCH)
			return conclude(self, outcome, &attempt);
		self->inside = attempt.stop;
		if (is_plain)
			captures_read_plain(captures, attempt.registers);
		else if (captures_read(captures, &self->core.context, attempt.registers))
			kept = attempt.registers[self->rx->tags.keep].at;
		else
			return RX_NO_MEMORY;
	} while (!pass_match(self, captures->spans[0]));
	if (kept != NULL)
		captures->spans[0].start = kept;
	return RX_OK;
}

static enum rx_status
next_with_any_fields(struct rx_matcher *self)
{
	return next_with_fields(self, false);
}

static enum rx_status
next_with_plain_fields(struct rx_matcher *self)
{
	return next_with_fields(self, true);
}

/* Matches that an engine lists */

static inline enum rx_status
take_from_list(struct rx_matcher *self)
{
	struct match_list *list = &self->list;

	self->core.captures.match.spans = list->next;
	self->from = self->last_end = self->inside = list->next->end;
	list->next += list->field_count;
	return RX_OK;
}

/* As next_by_search, in the lines that the lister has declined. */
static enum rx_status
next_in_declined_lines(struct rx_matcher *self)
{
	do {
		struct attempt attempt = { .from = self->from };
		enum attempt_outcome outcome =
		    search_next_before(self->core.search, &attempt, self->list.resume);

		if (outcome == OUTCOME_LINE_END)
			return RX_NONE;
		if (outcome != OUTCOME_MATCH || self->rx->fields.count == 0)
			return conclude(self, outcome, &attempt);
		self->inside = attempt.stop;
		if (!captures_read(&self->core.captures, &self->core.context, attempt.registers))
			return RX_NO_MEMORY;
	} while (!pass_match(self, self->core.captures.spans[0]));
	return RX_OK;
}

/* For when the list is used up, or rx_skip_line has passed some of it. */
static OUT_OF_LINE enum rx_status
next_after_refill(struct rx_matcher *self)
{
	struct match_list *list = &self->list;

	self->core.captures.match.spans = self->core.captures.spans;
	for (;;) {
		while (list->next < list->end && list->next->start < self->from)
			list->next += list->field_count;
		if (list->next < list->end)
			return take_from_list(self);
		self->from = MAX(self->from, list->reached);
		if (list->resume != NULL && self->from < list->resume) {
			enum rx_status status = next_in_declined_lines(self);

			if (status != RX_NONE)
				return status;
			self->from = list->resume;
		}
		if (self->from >= self->core.context.subject.limit)
			return RX_NONE;
		list->reached = self->from;
		search_list(self->core.search, list);
		if (list->next == list->end && list->resume == NULL) {
			self->from = list->reached;
			return self->next_by_search(self);
		}
	}
}

static enum rx_status
next_in_list(struct rx_matcher *self)
{
	return self->list.next < self->list.end && self->list.next->start >= self->from
	           ? take_from_list(self)
	           : next_after_refill(self);
}

/* Others */

/* For a text that is searched in a copy without its BOMs. */
static enum rx_status
next_in_copy(struct rx_matcher *self)
{
	struct match_captures *captures = &self->core.captures;
	enum rx_status status = self->next_in_text(self);

	if (status != RX_OK)
		return status;
	for (size_t i = 0; i < self->rx->fields.count; i++)
		captures->spans[i] =
		    (struct span){ bom_restore(&self->boms, captures->match.spans[i].start),
			           bom_restore(&self->boms, captures->match.spans[i].end) };
	captures->match.spans = captures->spans;
	for (size_t i = 0; i < captures->events.count; i++)
		captures->events.at[i].at = bom_restore(&self->boms, captures->events.at[i].at);
	return RX_OK;
}

/* Stands in when there was no memory to copy the text. */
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

/* Many matches at once */

/* Hands out the current match, which an engine has listed, with some of those that follow it. */
static void
take_listed(struct rx_matcher *self, size_t most, struct rx_matches *found)
{
	struct match_list *list = &self->list;

	found->count = MIN(most, (size_t)(list->end - found->spans) / found->stride);
	list->next += (found->count - 1) * found->stride;
	list->next -= found->stride;
	take_from_list(self);
}

/* With one pattern and plain fields, each match is just its spans. */
static enum rx_status
search_many(struct rx_matcher *self, size_t most, struct rx_matches *found)
{
	const struct field_binding *fields = self->rx->plain_bindings;
	size_t stride = found->stride, count = 0;
	struct span *match = self->list.room;
	struct attempt attempt;
	enum attempt_outcome outcome = OUTCOME_MATCH;

	while (count < most) {
		attempt.from = self->from;
		if ((outcome = search_next(self->core.search, &attempt)) != OUTCOME_MATCH)
			break;
		for (size_t i = 0; i < stride; i++)
			match[i] = captures_span(&fields[i], attempt.registers);
		assert(match->end != NULL); /* the whole match is always set */
		if (pass_match(self, *match))
			match += stride, count++;
	}

	enum rx_status status =
	    outcome == OUTCOME_MATCH ? RX_OK : conclude(self, outcome, &attempt);

	if (status == RX_NO_MEMORY || count == 0)
		return status;
	*found = (struct rx_matches){ self->list.room, count, stride, 0 };
	self->core.captures.match.spans = match - stride;
	self->inside = self->core.captures.match.spans->end;
	return RX_OK;
}

/* For a line that was found by a search: the end of it, and its start too if that is known. */
static inline struct span
span_in_line(struct rx_matcher *self)
{
	if (self->boms.cuts.count > 0)
		return (struct span){ rx_line(self).end, rx_line(self).end };
	return (struct span){ self->line.start != NULL ? self->line.start : self->line.end,
		              self->line.end };
}

/* For the empty pattern. The text's last line is left to next_of_all_lines, as the current one. */
static size_t
list_all_lines(struct rx_matcher *self, size_t most)
{
	struct text rest = self->core.context.subject.text;
	struct line lines[LINES_AT_ONCE];

	rest.begin = self->from;

	size_t count = lines_take(&rest, lines, MIN(most, LINES_AT_ONCE));

	self->from = rest.begin < rest.end ? rest.begin : lines[--count].start;
	for (size_t i = 0; i < count; i++)
		self->list.room[i] = (struct span){ lines[i].start, lines[i].end };
	return count;
}

static enum rx_status
search_many_lines(struct rx_matcher *self, size_t most, struct rx_matches *found)
{
	const struct subject *subject = &self->core.context.subject;
	enum rx_status status = RX_OK;
	size_t count = 0;

	if (self->next == next_of_all_lines && !subject->one_subject &&
	    self->from < subject->text.end)
		count = list_all_lines(self, most - 1);
	while (count < most && (status = self->next(self)) == RX_OK)
		self->list.room[count++] = span_in_line(self);
	*found = (struct rx_matches){ self->list.room, count, 1, 0 };
	return status == RX_NONE && count > 0 ? RX_OK : status;
}

enum rx_status
rx_next_matches(struct rx_matcher *self, size_t most, struct rx_matches *found)
{
	const struct rx *rx = self->rx;
	struct match_captures *captures = &self->core.captures;

	found->stride = self->list.field_count;
	if (most > 1 && self->next == self->search_by_many)
		return (rx->fields.count == 0 ? search_many_lines : search_many)(
		    self, MIN(most, LISTED_MATCHES), found);

	enum rx_status status = self->next(self);

	if (status != RX_OK)
		return status;
	found->spans = captures->match.spans;
	found->count = 1;
	found->pattern = captures->match.pattern;
	if (self->next == next_in_list && found->spans != captures->spans) {
		take_listed(self, most, found);
	} else if (rx->fields.count == 0) {
		*captures->spans = span_in_line(self);
		found->spans = captures->spans;
	}
	return RX_OK;
}

/* Making and starting */

static next_function *
choose_next(const struct rx *rx)
{
	const struct hir *hir = rx->plan.main.program.hir;

	if (rx->fields.count == 0)
		return hir != NULL && hir->kind == AST_SEQUENCE && hir->count == 0 &&
		               rx->options.engine == RX_AUTO
		           ? next_of_all_lines
		           : next_line;
	return rx->plain_bindings != NULL ? next_with_plain_fields : next_with_any_fields;
}

struct rx_matcher *
rx_matcher_new(const struct rx *rx)
{
	struct rx_matcher *self = calloc(1, sizeof *self);

	assert(rx->plan.main.count > 0); /* it is compiled */
	if (self == NULL)
		return NULL;
	self->rx = rx;
	self->next_by_search = choose_next(rx);
	if (!rx_may_give_up(rx) &&
	    (rx->fields.count == 0 || (rx->plain_bindings != NULL && rx->plan.bindings != NULL)))
		self->search_by_many = self->next_by_search;
	self->list.field_count = MAX(rx->fields.count, 1);
	self->list.room =
	    reallocarray(NULL, self->list.field_count, LISTED_MATCHES * sizeof *self->list.room);
	if (self->list.room != NULL && searcher_init(&self->core, rx))
		return self;
	rx_matcher_free(self);
	return NULL;
}

void
rx_matcher_free(struct rx_matcher *self)
{
	if (self == NULL)
		return;
	searcher_free(&self->core);
	free(self->list.room);
	bom_cutter_free(&self->boms);
	free(self);
}

void
rx_start(struct rx_matcher *self, const struct text *text)
{
	assert(text->begin <= text->end && text->terminator == self->rx->options.terminator);
	if (self->rx->cuts_boms && !bom_cut(&self->boms, text, self->rx->options.one_subject)) {
		self->next = next_without_memory;
		return;
	}
	if (self->boms.cuts.count > 0)
		text = &self->boms.copy;
	self->from = self->list.reached = text->begin;
	self->last_end = self->line.end = self->list.resume = NULL;
	self->list.next = self->list.end = self->list.room;
	self->next_in_text = self->next_by_search;
	if (searcher_start(&self->core, text) &&
	    (self->rx->plan.bindings != NULL || self->rx->fields.count == 0))
		self->next_in_text = next_in_list;
	self->next = self->boms.cuts.count > 0 ? next_in_copy : self->next_in_text;
}

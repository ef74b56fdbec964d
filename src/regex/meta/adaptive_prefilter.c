#include "regex/meta/adaptive_prefilter.h"

#include <stdlib.h>
#include <string.h>

enum {
	SAMPLE_BYTES = 16 << 10,

	/* A shorter input is read in less time than planning a prefilter and tuning would take. */
	LONG_INPUT = 112 << 10,

	FIRST_PAUSE = 4 << 20, /* bytes from the first sample to the second */
	LEAST_SKIPPED = 4, /* the bytes that the filter must skip for each candidate, to be kept */
};

void
adaptive_prefilter_free(struct adaptive_prefilter *self)
{
	free(self->filter);
	free(self->sample.at);
}

static void
set_filter(struct adaptive_prefilter *self, struct prefilter *filter)
{
	free(self->filter);
	self->filter = filter;
	self->candidates = self->skipped = 0;
	tiers_tune(self->tiers, filter != NULL);
}

static void
postpone_sample(struct adaptive_prefilter *self)
{
	self->sample.count = 0;
	self->sample_pause = MAX(4 * self->sample_pause, FIRST_PAUSE);
	self->sample_due =
	    self->is_allowed ? self->tiers->context->text_bytes + self->sample_pause : SIZE_MAX;
}

/* Returns whether the sample is complete. If memory is short it never is, which only costs time. */
static bool
add_to_sample(struct adaptive_prefilter *self, const struct text *text)
{
	size_t size = MIN((size_t)(text->end - text->begin), SAMPLE_BYTES - self->sample.count);

	if (self->is_allowed) {
		if (!ARRAY_RESERVE(&self->sample, self->sample.count + size + 1))
			return false;
		if (size > 0)
			memcpy(self->sample.at + self->sample.count, text->begin, size);
		self->sample.at[self->sample.count + size] = text->terminator;
	}
	self->sample.count += size + 1;
	return self->sample.count >= SAMPLE_BYTES ||
	       (self->tiers->plan->program.options->without & RX_WITHOUT_WARM_UP);
}

/* NULL if none would pay, or memory is short. */
static struct prefilter *
plan_filter(const struct adaptive_prefilter *self)
{
	const struct regex_program *program = &self->tiers->plan->program;
	struct input_sample sample = { self->sample.at, self->sample.count };
	struct prefilter *filter = self->is_allowed ? malloc(sizeof *filter) : NULL;

	if (filter != NULL &&
	    prefilter_plan(filter, program->hir, program->options, sample) == RX_OK)
		return filter;
	free(filter);
	return NULL;
}

void
adaptive_prefilter_start(struct adaptive_prefilter *self)
{
	const struct match_context *context = self->tiers->context;

	prefilter_cursor_reset(&self->cursor);
	if (!(self->tiers->plan->program.options->without & RX_WITHOUT_WARM_UP))
		self->sample_due = MAX(self->sample_due, LONG_INPUT);
	if (self->filter != NULL || context->text_bytes < self->sample_due ||
	    !add_to_sample(self, &context->subject.text))
		return;

	struct prefilter *filter = plan_filter(self);

	if (filter != NULL || !self->tiers->is_tuned)
		set_filter(self, filter);
	postpone_sample(self);
}

void
adaptive_prefilter_review(struct adaptive_prefilter *self)
{
	if (self->skipped < (size_t)PREFILTER_REVIEW * LEAST_SKIPPED) {
		set_filter(self, NULL);
		postpone_sample(self);
	}
	self->candidates = self->skipped = 0;
}

/*
 * adaptive_prefilter.h: a prefilter that is planned from a sample of the input, and dropped if it
 * keeps stopping without having skipped much. While there is none, new samples are tried at ever
 * longer intervals.
 */
#ifndef REGEX_META_ADAPTIVE_PREFILTER_H
#define REGEX_META_ADAPTIVE_PREFILTER_H

#include "regex/exec/loops.h"
#include "regex/meta/tiers.h"

enum { PREFILTER_REVIEW = 1024 }; /* candidates from one review to the next */

struct adaptive_prefilter {
	/* The engines, which are told of the first sample and of each change. */
	struct tiers *tiers;
	bool is_allowed; /* if false, samples are only counted, to tell when the input is long */
	struct prefilter *filter;   /* or NULL */
	size_t candidates, skipped; /* places found and bytes skipped since the last review */

	ARRAY(char) sample;
	/* When to sample next, and the last pause, in bytes of all texts. */
	size_t sample_due, sample_pause;

	struct prefilter_cursor cursor;
};

/*
 * Call this when the context gets a new text. Before the first call, zero the struct and set
 * `tiers` and `is_allowed`.
 */
void adaptive_prefilter_start(struct adaptive_prefilter *);
void adaptive_prefilter_free(struct adaptive_prefilter *);

/* Drops the filter if it has not paid since the last review. */
void adaptive_prefilter_review(struct adaptive_prefilter *);

/*
 * Where a match may start, from `from` on; NULL if none can. There must be a filter. Sets *hold for
 * the attempt from that place, unless this call drops the filter.
 */
static inline const char *
adaptive_prefilter_find(struct adaptive_prefilter *self, const struct match_context *context,
                        const char *from, const char **hold)
{
	const char *at = from;

	if (self->cursor.hold == NULL || from > self->cursor.hold) {
		at = context->loops->run_prefilter(self->filter, &self->cursor,
		                                   &context->subject.text, from);
		if (at == NULL)
			return NULL;
		self->skipped += (size_t)(at - from);
		if (((uint8_t)*at >= 0x80 || *at == '\n') && at != from)
			at = subject_align(&context->subject, at);
		if (++self->candidates == PREFILTER_REVIEW) {
			adaptive_prefilter_review(self);
			if (self->filter == NULL)
				return at;
		}
	}
	*hold = self->cursor.hold;
	return at;
}

#endif

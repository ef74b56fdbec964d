/*
 * trial.h: one case for the engines, run through regex.h and through the oracle. Each side writes a
 * transcript of all its matches, and the two must be the same text.
 */
#ifndef TESTS_TRIAL_H
#define TESTS_TRIAL_H

#include <string.h>

#include "base/buffer.h"
#include "regex/regex.h"

enum { TRIAL_MOST_TEXTS = 64, TRIAL_GROUPS = 12, TRIAL_FIELDS = TRIAL_GROUPS + 1 };

/* The one group name that can be tracked. Its bit in a trial's masks is TRIAL_GROUPS. */
#define TRIAL_NAME "n"

struct trial {
	const struct rx_pattern *patterns;
	size_t pattern_count;
	struct rx_options options; /* with a policy other than the default */
	enum cr_rule cr;
	bool skips_boms;

	/* They go through one matcher in turn. */
	struct rx_pattern texts[TRIAL_MOST_TEXTS];
	size_t text_count;

	/* A bit for each group; those that no pattern has are left out. With none, lines are
	 * selected. */
	unsigned tracked, histories;
	bool tree;
	bool first_only; /* of each line's matches */
};

static inline struct rx_pattern
spelled(const char *text)
{
	return (struct rx_pattern){ text, strlen(text) };
}

/* False if the oracle abstains, or a pattern is bad. */
bool trial_ask_oracle(const struct trial *, struct buffer *transcript);

/* RX_OK, or the failure. */
enum rx_status trial_ask_engine(const struct trial *, struct buffer *transcript);

/* Whether two transcripts are the same. If not, prints them and the trial on standard error. */
bool trial_compare(const struct trial *, const struct buffer *expected,
                   const struct buffer *actual);

enum trial_verdict { AGREES, DECLINES, DIFFERS };

/* Runs the trial's engine, and compares. */
enum trial_verdict trial_check(const struct trial *, const struct buffer *expected);

/* A text as the engine wants it, in memory that ends with its padding. Free its `begin`. */
struct text trial_text(struct rx_pattern, const struct rx_options *, enum cr_rule);

/* What the two sides share: the words of a transcript, with offsets into the text. */
void transcript_span(struct buffer *, const char *label, const struct text *, struct span);
void transcript_event(struct buffer *, const struct text *, struct rx_event);

#endif

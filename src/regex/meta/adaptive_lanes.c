#include "regex/meta/adaptive_lanes.h"

#include "regex/meta/loops.h"

enum {
	SMALLEST_TEXT = 32 << 10, /* in a smaller text, the lanes' lengths are too unequal */
	REVIEW_BYTES = 1 << 20,   /* bytes of text from one review to the next */
	FIRST_PAUSE = 8 << 20,

	/*
	 * For each entry of a table, making the lanes' automaton takes as long as LOAD_STEPS steps
	 * of attempts, or as much time as lanes save on LOAD_BYTES of text.
	 */
	LOAD_STEPS = 32,
	LOAD_BYTES = 256,
};

/* Costs in nanoseconds, fitted to logs on a Zen 5. Only their ratios matter. */
enum {
	COST_OF_ATTEMPT = 45,
	COST_OF_KIB_SKIPPED = 80,
	COST_OF_KIB_STEPPED = 256, /* for text that attempts step through */
	COST_OF_KIB_IN_LOOKUPS = 250,
	LOOKUP_BYTES_PER_COST = 16, /* each so many bytes of lookups add 1 to the cost above */
	COST_OF_KIB_IN_ROWS = 560,
	COST_OF_EVENT = 2,
	COST_OF_TABLE_EVENT = 4,
	COST_OF_DECODED_BYTE = 3,
};

void
adaptive_lanes_init(struct adaptive_lanes *self, unsigned without)
{
	*self = (struct adaptive_lanes){
		.loops = loops_choose_lanes(without),
		.warms_up = !(without & RX_WITHOUT_WARM_UP),
		.next_review = REVIEW_BYTES,
	};
}

void
adaptive_lanes_free(struct adaptive_lanes *self)
{
	lanes_free(self->lanes);
}

static size_t
entries_of(const struct tdfa_table *table, const struct match_context *context)
{
	return (size_t)table->row_count * context->subject.alphabet->count;
}

/* The cost of the attempts since the last review. */
static uint64_t
cost_of_attempts(const struct adaptive_lanes *self, struct attempt_counts now)
{
	return (uint64_t)(now.attempts - self->last_review.attempts) * COST_OF_ATTEMPT +
	       (uint64_t)(now.steps - self->last_review.steps) * COST_OF_KIB_STEPPED / 1024;
}

static uint64_t
cost_of_lanes(const struct lane_automaton *automaton, struct lane_counts counts)
{
	uint64_t for_kib = automaton->rows != NULL
	                       ? COST_OF_KIB_IN_ROWS
	                       : COST_OF_KIB_IN_LOOKUPS + automaton->classes *
	                                                      automaton->lookup_size /
	                                                      LOOKUP_BYTES_PER_COST;

	return for_kib * counts.steps / 1024 + (uint64_t)counts.events * COST_OF_EVENT +
	       (uint64_t)counts.decoded_bytes * COST_OF_DECODED_BYTE;
}

static void
pause_lanes(struct adaptive_lanes *self, size_t text_bytes)
{
	self->is_on = false;
	self->pause = MAX(4 * self->pause, FIRST_PAUSE);
	self->next_review = text_bytes + self->pause;
}

/* `now` counts the texts before the one at hand. */
static void
review(struct adaptive_lanes *self, struct attempt_counts now)
{
	size_t kib = (now.text_bytes - self->last_review.text_bytes) / 1024 + 1;
	uint64_t cost = cost_of_attempts(self, now);

	self->last_review = now;
	self->next_review = now.text_bytes + REVIEW_BYTES;
	if (!self->is_on) {
		self->cost_without = COST_OF_KIB_SKIPPED + cost / kib;
		self->is_on = self->cost_without > COST_OF_KIB_IN_LOOKUPS * 4 / 3;
		return;
	}

	const struct lane_automaton *automaton = lanes_automaton(self->lanes);
	struct lane_counts counts = lanes_take_counts(self->lanes);

	/* Anchored attempts meet all the same events, which only the lanes have counted. */
	uint64_t spared = automaton->pattern.anchored ? counts.events * COST_OF_TABLE_EVENT : 0;

	if (cost + cost_of_lanes(automaton, counts) > self->cost_without * kib + spared)
		pause_lanes(self, now.text_bytes);
}

/*
 * Loads the lanes' automaton if need be, and returns whether they have one. A newer table is loaded
 * once the lines that the lanes declined have cost as much as the loading will.
 */
static bool
has_automaton(struct adaptive_lanes *self, const struct tdfa_table *table,
              const struct lane_pattern *pattern, const struct match_context *context)
{
	if (self->lanes == NULL && (self->lanes = lanes_new(self->loops)) == NULL)
		return false;
	lanes_stop(self->lanes);
	if (!lanes_have_table(self->lanes, table) &&
	    (!self->is_loaded || !self->warms_up ||
	     context->steps - self->steps_at_load > LOAD_STEPS * entries_of(table, context))) {
		self->is_loaded =
		    lanes_load(self->lanes, table, pattern, &context->subject) == RX_OK;
		self->steps_at_load = context->steps;
	}
	return self->is_loaded;
}

bool
adaptive_lanes_start(struct adaptive_lanes *self, const struct tdfa_table *table,
                     const struct lane_pattern *pattern, const struct match_context *context)
{
	size_t size = (size_t)(context->subject.text.end - context->subject.text.begin);
	struct attempt_counts now = { context->text_bytes - size, context->attempts,
		                      context->steps };

	if (table == NULL)
		return false;
	if (!self->warms_up)
		return has_automaton(self, table, pattern, context);
	if (size < SMALLEST_TEXT)
		return false;
	if (now.text_bytes >= self->next_review &&
	    (self->is_on || now.text_bytes >= LOAD_BYTES * entries_of(table, context)))
		review(self, now);
	if (self->is_on && !has_automaton(self, table, pattern, context))
		pause_lanes(self, now.text_bytes);
	return self->is_on;
}

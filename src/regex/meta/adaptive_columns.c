#include "regex/meta/adaptive_columns.h"

enum {
	SMALLEST_TEXT = 4 << 10, /* a smaller one has too few rows to share the cost of a step */
	REVIEW_BYTES = 96 << 10,
	FIRST_PAUSE = 16 << 20,

	/* The bytes of input that pay for compiling one position of the pattern. */
	BYTES_FOR_POSITION = 128,
};

/* Costs in the columns' units of work, of about 25 instructions each, fitted to logs. */
enum {
	COST_OF_ATTEMPT = 14,
	COST_OF_KIB_SKIPPED = 20,
	COST_OF_KIB_STEPPED = 480,
	LEAST_COST_OF_LINES = 80, /* of a KiB, for a pattern that other ways can serve */
};

/* A plain search gets no rows at lines: attempts would have to search each that fails again. */
void
adaptive_columns_init(struct adaptive_columns *self, struct column_pattern pattern,
                      enum row_kind first)
{
	*self = (struct adaptive_columns){ pattern, .way = first };
	self->ways[ROWS_AT_LINES].is_possible = first == ROWS_AT_LINES || pattern.field_count > 0;
	self->ways[ROWS_AT_CANDIDATES].is_possible = !pattern.program->anchored;
	self->ways[WAY_OF_ATTEMPTS].is_possible = true;
}

void
adaptive_columns_free(struct adaptive_columns *self)
{
	for (size_t way = 0; way < WAY_COUNT; way++)
		columns_free(self->ways[way].columns);
}

static uint64_t
cost_of_attempts(size_t attempts, size_t steps)
{
	return (uint64_t)attempts * COST_OF_ATTEMPT + (uint64_t)steps * COST_OF_KIB_STEPPED / 1024;
}

/* The cheapest way, where one that is yet to be tried counts with the least that it could cost. */
static size_t
best_way(const struct adaptive_columns *self, const uint64_t least[WAY_COUNT])
{
	size_t best = self->way;
	uint64_t best_cost = self->ways[best].cost;

	for (size_t way = 0; way < WAY_COUNT; way++) {
		uint64_t cost = self->ways[way].cost > 0 ? self->ways[way].cost : least[way];

		if (self->ways[way].is_possible && cost < best_cost) {
			best = way;
			best_cost = cost;
		}
	}
	return best;
}

/* Here and below, `text_bytes` counts the texts before the one at hand. */
static void
start_counting(struct adaptive_columns *self, const struct match_context *context,
               size_t text_bytes)
{
	self->text_bytes = text_bytes;
	self->attempts = context->attempts;
	self->steps = context->steps;
}

static void
review(struct adaptive_columns *self, const struct match_context *context, size_t text_bytes)
{
	struct search_way *way = &self->ways[self->way];
	struct column_counts counts =
	    way->columns != NULL ? columns_take_counts(way->columns) : (struct column_counts){ 0 };
	uint64_t kib = (text_bytes - self->text_bytes) / 1024 + 1;
	uint64_t cost =
	    counts.work + (way->columns == NULL ? kib * COST_OF_KIB_SKIPPED : 0) +
	    cost_of_attempts(context->attempts - self->attempts, context->steps - self->steps);
	uint64_t least[WAY_COUNT] = {
		[ROWS_AT_LINES] = LEAST_COST_OF_LINES,
		[ROWS_AT_CANDIDATES] = COST_OF_KIB_SKIPPED,
		[WAY_OF_ATTEMPTS] = COST_OF_KIB_SKIPPED +
		                    cost_of_attempts(counts.matches, counts.matched_bytes) / kib,
	};

	if (self->way == ROWS_AT_LINES) /* candidates have to read what matches too */
		least[ROWS_AT_CANDIDATES] = MIN(counts.work, counts.matched_bytes) / kib + 1;
	start_counting(self, context, text_bytes);
	if (text_bytes >= self->trials_due) {
		for (size_t i = 0; i < WAY_COUNT; i++)
			self->ways[i].cost = 0;
		self->trial_pause = MAX(4 * self->trial_pause, FIRST_PAUSE);
		self->trials_due = text_bytes + self->trial_pause;
	}
	way->cost = cost / kib + 1;
	self->way = best_way(self, least);
}

/* The columns of the way in use, or NULL. If they cannot be made, the next way is taken. */
static struct columns *
make_columns(struct adaptive_columns *self, struct match_context *context)
{
	while (self->way != WAY_OF_ATTEMPTS) {
		struct search_way *way = &self->ways[self->way];

		if (way->is_possible && way->columns == NULL)
			way->columns =
			    columns_new(&self->pattern, (enum row_kind)self->way, context);
		if (way->columns != NULL)
			return way->columns;
		way->is_possible = false;
		self->way = self->way == ROWS_AT_CANDIDATES ? ROWS_AT_LINES : WAY_OF_ATTEMPTS;
	}
	return NULL;
}

/* For tests: the kinds of rows take turns. */
static void
alternate(struct adaptive_columns *self)
{
	size_t other = self->way == ROWS_AT_LINES ? ROWS_AT_CANDIDATES : ROWS_AT_LINES;

	if (self->ways[other].is_possible)
		self->way = other;
}

struct columns *
adaptive_columns_start(struct adaptive_columns *self, struct match_context *context)
{
	size_t size = (size_t)(context->subject.text.end - context->subject.text.begin);
	size_t text_bytes = context->text_bytes - size;

	if (self->pattern.program == NULL)
		return NULL;
	if (self->pattern.program->options->without & RX_WITHOUT_WARM_UP)
		alternate(self);
	else if (size < SMALLEST_TEXT ||
	         context->text_bytes / BYTES_FOR_POSITION < self->pattern.program->hir->positions)
		return NULL;
	else if (self->way != WAY_OF_ATTEMPTS && self->ways[self->way].columns == NULL)
		start_counting(self, context, text_bytes);
	else if (text_bytes - self->text_bytes >= REVIEW_BYTES)
		review(self, context, text_bytes);

	struct columns *columns = make_columns(self, context);

	return columns != NULL && columns_start(columns) ? columns : NULL;
}

#include "scan/pushdown.h"

#include <stdlib.h>

#include "base/system.h"

enum {
	NO_REQUIREMENT = MOST_REQUIREMENTS, /* the choice to parse every line */
	TRIAL_BYTES = 64 << 10,             /* Less text than this is too little to time. */
	LONGEST_PAUSE = 256,                /* between a choice's trials, in units of one trial */
};

/* What is known of the speed of one choice. */
struct choice_timing {
	double cost;    /* in seconds for a byte */
	double due;     /* when it is to be tried again, by the pushdown's `elapsed` */
	unsigned pause; /* 0 until it has been tried */

	double seconds; /* of the trial that is under way */
	size_t bytes;
};

struct pushdown {
	const struct requirements *requirements;
	struct rx_matcher *matchers[MOST_REQUIREMENTS]; /* each NULL until it is needed */
	struct choice_timing timings[MOST_REQUIREMENTS + 1];
	double elapsed; /* the seconds that all blocks have taken */

	/* For the block at hand */
	size_t choice;
	double started; /* 0 if there was nothing to choose */
	struct span text;
	ARRAY(struct line) lines; /* those that are not skipped */
};

unsigned
requirements_usable(const struct requirements *all, const struct schema *schema,
                    const struct notes *notes)
{
	uint64_t comparable = 0;
	unsigned usable = 0;

	if (all->watches_fit && notes_rows(notes, 0) == 0)
		return 0;
	for (size_t column = 0; column < schema->fields.count; column++) {
		const struct field_notes *field = notes_peek_field(notes, column);

		if (all->watches_fields && column >= COLUMN_FIRST_NAMED &&
		    schema->fields.at[column].mention.option != NULL && !field->is_present)
			return 0;
		if (column < 64 && field->was_comparable)
			comparable |= UINT64_C(1) << column;
	}
	for (size_t i = 0; i < all->count; i++)
		if ((all->at[i].compared_columns & ~comparable) == 0)
			usable |= 1U << i;
	return usable;
}

struct pushdown *
pushdown_new(const struct requirements *requirements)
{
	if (requirements->count == 0)
		return NULL;

	struct pushdown *self = must(calloc(1, sizeof *self));

	self->requirements = requirements;
	self->choice = NO_REQUIREMENT;
	return self;
}

void
pushdown_free(struct pushdown *self)
{
	if (self == NULL)
		return;
	for (size_t i = 0; i < MOST_REQUIREMENTS; i++)
		rx_matcher_free(self->matchers[i]);
	free(self->lines.at);
	free(self);
}

static struct rx_matcher *
start_search(struct pushdown *self, size_t index, struct text text, struct span part)
{
	if (self->matchers[index] == NULL)
		self->matchers[index] = must(rx_matcher_new(self->requirements->at[index].rx));
	text.begin = part.start;
	text.end = part.end;
	rx_start(self->matchers[index], &text);
	return self->matchers[index];
}

/*
 * Choosing. This is the "micro adaptivity" of Răducanu, Boncz and Zukowski (2013): the choice that
 * has been fastest is taken, and each other one is tried again now and then. The slower that one
 * is, the longer it waits, so all trials together take a small share of the time.
 */

static size_t
choose(const struct pushdown *self, unsigned usable)
{
	size_t best = NO_REQUIREMENT;

	usable |= 1U << NO_REQUIREMENT;
	if (self->requirements->without & RX_WITHOUT_WARM_UP) { /* Tests take each in turn. */
		size_t next = self->choice;

		do
			next = (next + 1) % (NO_REQUIREMENT + 1);
		while (!(usable >> next & 1));
		return next;
	}
	for (size_t i = 0; i <= NO_REQUIREMENT; i++) {
		if (!(usable >> i & 1))
			continue;
		if (self->timings[i].due <= self->elapsed)
			return i;
		if (self->timings[i].cost < self->timings[best].cost)
			best = i;
	}
	return best;
}

/* A trial is often slowed by something else, such as compiling. So a cost rises only by steps. */
void
pushdown_finish(struct pushdown *self)
{
	if (self == NULL || self->started == 0)
		return;

	struct choice_timing *timing = &self->timings[self->choice];
	double seconds = system_seconds() - self->started;

	self->elapsed += seconds;
	timing->seconds += seconds;
	timing->bytes += span_length(self->text);
	if (timing->bytes < TRIAL_BYTES)
		return;

	double cost = timing->seconds / (double)timing->bytes;

	timing->cost = timing->pause == 0 ? cost : MIN(cost, 1.125 * timing->cost);
	timing->pause = timing->pause == 0 ? 1 : MIN(4 * timing->pause, (unsigned)LONGEST_PAUSE);
	timing->due = self->elapsed + timing->pause * timing->cost * (double)timing->bytes;
	timing->seconds = 0;
	timing->bytes = 0;
}

/* Listing */

/* Lists the lines in [at, end) that are too long to be skipped. It reads few of the others. */
static void
add_long_lines(struct pushdown *self, const struct text *text, const char *at, const char *end)
{
	size_t longest = self->requirements->longest_skipped;

	while ((size_t)(end - at) > longest) {
		const char *start = text_line_start(text, at, at + longest);

		if (start == at) {
			ARRAY_ADD(&self->lines, text_line_from(text, at));
			start = self->lines.at[self->lines.count - 1].next;
		}
		at = start;
	}
}

static void
list_lines(struct pushdown *self, const struct block_view *view)
{
	struct rx_matcher *matcher = start_search(self, self->choice, view->text, self->text);
	const char *listed = self->text.start;

	self->lines.count = 0;
	while (engine_check(rx_next(matcher)) == RX_OK) {
		struct line line = rx_line(matcher);

		if (line.start < listed) /* It is a further line of the last record. */
			continue;
		if (view->options->by_records)
			line = view_line_from(view, view_line_before(view, listed, line.next));
		add_long_lines(self, &view->text, listed, line.start);
		ARRAY_ADD(&self->lines, line);
		listed = line.next;
	}
	add_long_lines(self, &view->text, listed, self->text.end);
}

bool
pushdown_start(struct pushdown *self, const struct block_view *view, bool takes_notes,
               struct parser_input *input)
{
	if (self == NULL)
		return false;

	const struct requirements *all = self->requirements;
	unsigned usable =
	    view->task->block.offset >= ALWAYS_CHECKED ? view->file->usable_requirements : 0;

	if (!takes_notes)
		usable = (1U << all->count) - 1;
	if (all->without & RX_WITHOUT_PREFILTER)
		usable = 0;
	self->text = (struct span){ view->result->from, view->text.end };
	self->choice = choose(self, usable);
	self->started = usable != 0 ? system_seconds() : 0;
	if (self->choice == NO_REQUIREMENT)
		return false;
	ARRAY_MAKE_ROOM(&self->lines, 1); /* so that even an empty list has an address */
	list_lines(self, view);
	input->records = self->lines.at;
	input->records_end = self->lines.at + self->lines.count;
	input->lists_lines = true;
	return true;
}

/* Reporting */

const char *
pushdown_next_parsed(const struct pushdown *self, const char *at)
{
	if (self == NULL || self->choice == NO_REQUIREMENT)
		return at;

	const struct line *line = lines_first_from(self->lines.at, self->lines.count, at);

	return line < self->lines.at + self->lines.count ? line->start : self->text.end;
}

bool
pushdown_excuses(struct pushdown *self, const struct batch *batch, struct line line)
{
	if (self == NULL || batch_offset(batch, line.start) < ALWAYS_CHECKED)
		return false;

	struct span part = { line.start, line.next };

	for (size_t i = 0; i < self->requirements->count; i++)
		if (engine_check(rx_next(start_search(self, i, batch->text, part))) == RX_NONE)
			return true;
	return false;
}

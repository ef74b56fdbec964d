/*
 * batch.h: some hundreds of successive matches of one text, as rows, with a column for each field.
 *
 *	row	client		status	.line		live
 *	0	192.0.2.1	200	17
 *	1	192.0.2.7	503	18		*
 *	2	192.0.2.1	500	20		*
 *
 * A parser fills it. A filter then shrinks the *selection* of live rows, and moves nothing. This is
 * how column stores run a query (Boncz, Zukowski and Nes, "MonetDB/X100", 2005): each step is a
 * tight loop over many rows, so that what it costs to call and to choose a step is shared by all.
 *
 * Columns are typed. A field's text is read as a number or a time when that is first asked for, and
 * at most once. A fact such as .line or .time is held as a number or a time, and is spelled as text
 * only if text is asked for. Whatever a batch gives lasts until it is cleared.
 */
#ifndef BATCH_BATCH_H
#define BATCH_BATCH_H

#include <assert.h>

#include "base/selection.h"
#include "batch/notes.h"
#include "batch/schema.h"
#include "batch/value.h"
#include "regex/regex.h"
#include "value/level/level.h"
#include "value/number/quantity.h"
#include "value/time/stamp/reader.h"

/*
 * One field's text in each row. All spans that are set have TEXT_PADDING readable bytes after
 * them.
 */
struct column {
	const struct span *text;
	const struct value_detail *details; /* NULL unless the log gives its values types */
	size_t stride;                      /* from one row to the next, in both arrays */
};

/* A column read as times, by row. */
struct times {
	uint8_t is_time[BATCH_ROWS];
	struct timestamp stamps[BATCH_ROWS]; /* In .time, a row without a time has that of 1970. */
};

struct batch {
	/* What the rows are from. The scanner sets these for each text. */
	const struct schema *schema;
	struct text text;
	uint64_t text_number; /* it changes with each new text */
	uint64_t offset;      /* of the text in its file */
	const char *file_name;
	struct stamp_reader *stamps;
	struct notes *notes;

	/* What the parser has found. Row r has its value for a slot in spans[r * stride + slot]. */
	size_t count, stride;
	const struct span *spans;
	struct value_detail *details; /* or NULL */
	struct line given_up;         /* a line after the rows that took too long; or zeros */
	bool is_last;                 /* no match follows in the text */
	bool is_unparsed;             /* each row is a line, or a run of lines, with no fields */

	struct selection live;

	/* By row */
	bool has_lines; /* see batch_lines */
	struct line lines[BATCH_ROWS];
	uint64_t line_numbers[BATCH_ROWS]; /* from 1; a stage fills them in if they are used */
	uint8_t levels[BATCH_ROWS];        /* each an enum level; likewise */
	uint32_t patterns[BATCH_ROWS];     /* from 0 */

	/* Under needs_history and needs_tree: the items of all rows, and where each list ends. */
	ARRAY(struct span) captures;
	ARRAY(size_t) capture_ends; /* by row, then by slot */
	ARRAY(struct rx_event) events;
	ARRAY(size_t) event_ends; /* by row */

	/* Storage */
	struct span *room; /* for `spans`, unless those are lent by the engine */
	row_index kept[BATCH_ROWS];
	struct line last_line;        /* the last one that batch_lines found in the text */
	struct column_cache **caches; /* by column; each NULL until it is needed */
	uint64_t generation;          /* a cache that has another is out of date */
};

/* The schema must outlive the batch. */
void batch_init(struct batch *, const struct schema *, size_t stride, bool has_details);
void batch_free(struct batch *);

/* Turns to a new text. */
void batch_start(struct batch *, const struct text *);

/* Takes over the text, the file and the notes of another batch. */
void batch_start_like(struct batch *, const struct batch *other);

static inline void
batch_clear(struct batch *batch)
{
	batch->count = batch->live.count = 0;
	batch->spans = batch->room;
	batch->given_up.start = NULL;
	batch->is_last = batch->has_lines = false;
	batch->captures.count = batch->capture_ends.count = 0;
	batch->events.count = batch->event_ends.count = 0;
	batch->generation++;
}

/* Adds a row whose match is the line, or the run of lines, and returns its spans. */
static inline struct span *
batch_add_line(struct batch *batch, struct line line)
{
	struct span *spans = &batch->room[batch->count * batch->stride];

	assert(batch->count < BATCH_ROWS);
	*spans = (struct span){ line.start, line.end };
	batch->lines[batch->count++] = line;
	batch->has_lines = true;
	return spans;
}

/* Selections */

/* Makes all rows live, once the batch is filled. */
void batch_select_all(struct batch *);

/*
 * A filter goes through the live rows, offers each to batch_keep, and then calls batch_narrow:
 *
 *	size_t kept = 0;
 *	for (size_t i = 0; i < live.count; i++)
 *		kept = batch_keep(batch, kept, live.rows[i], test(live.rows[i]));
 *	batch_narrow(batch, kept);
 */
static inline size_t
batch_keep(struct batch *batch, size_t kept, row_index row, bool passes)
{
	return row_list_add_if(batch->kept, kept, row, passes);
}

static inline void
batch_narrow(struct batch *batch, size_t kept)
{
	assert(kept <= batch->live.count);
	batch->live = (struct selection){ batch->kept, kept };
}

/* Reading. All of this is for live rows only. */

/* If the parser only tells which lines match, the match is some span inside its line. */
static inline struct span
batch_match(const struct batch *batch, size_t row)
{
	return batch->spans[row * batch->stride];
}

void batch_find_lines(struct batch *);

/* The line of each row. They are found when they are first asked for. */
static inline const struct line *
batch_lines(struct batch *batch)
{
	if (!batch->has_lines)
		batch_find_lines(batch);
	return batch->lines;
}

static inline uint64_t
batch_offset(const struct batch *batch, const char *at)
{
	return batch->offset + (uint64_t)(at - batch->text.begin);
}

/* What batch_column does for a column that is not the parser's. */
struct column batch_spell(struct batch *, size_t column);

static inline struct column
batch_column(struct batch *batch, size_t column)
{
	size_t slot = batch->schema->fields.at[column].slot;

	if (column_is_fact(column) || (batch->is_unparsed && column != COLUMN_MATCH))
		return batch_spell(batch, column);
	assert(slot < batch->stride);
	return (struct column){ batch->spans + slot,
		                batch->details != NULL ? batch->details + slot : NULL,
		                batch->stride };
}

static inline struct span
column_text(struct column column, size_t row)
{
	return column.text[row * column.stride];
}

/* NULL if the log gives its values no types. */
static inline const struct value_detail *
column_detail(struct column column, size_t row)
{
	return column.details != NULL ? &column.details[row * column.stride] : NULL;
}

static inline struct span
batch_text(struct batch *batch, size_t column, size_t row)
{
	return column_text(batch_column(batch, column), row);
}

/* The column as quantities, for those rows. An unset value is QUANTITY_NONE. */
const struct quantities *batch_quantities(struct batch *, size_t column, struct selection);

/* A value as a time, or NULL if it is not one timestamp and nothing else. */
const struct timestamp *batch_time(struct batch *, size_t column, size_t row);

/* The whole column .time, for the stage that fills it and for those that follow. */
struct times *batch_times(struct batch *);

/* Sets the row's .time. NULL means that the line has none. */
void batch_set_time(struct batch *, size_t row, const struct timestamp *);

/* All the captures of a group that has needs_history. Returns how many there are. */
size_t batch_captures(const struct batch *, size_t column, size_t row, const struct span **);

/* Where the groups of a match open and close, under needs_tree. Returns how many there are. */
size_t batch_events(const struct batch *, size_t row, const struct rx_event **);

#endif

/*
 * notes.h: the one record of what a run left out, could not read or had to change.
 *
 * Parsers, stages and modes write in the notes of the block that they work on, and print nothing.
 * A block's notes are merged into its file's when it is committed, and a file's into the run's. So
 * a block that turns out not to be wanted leaves no trace, and no warning depends on the threads.
 * run/report/ turns notes into messages.
 */
#ifndef BATCH_NOTES_H
#define BATCH_NOTES_H

#include <stdint.h>

#include "base/array.h"
#include "base/buffer.h"
#include "base/multiset.h"
#include "base/nearest.h"
#include "base/span.h"
#include "base/text.h"

enum {
	SAMPLE_BYTES = 60,
	FAILED_LINES_KEPT = 10, /* as many as --strict shows in full */
};

/* The start of a value that a message can quote. */
struct sample {
	bool is_taken;
	uint8_t length;
	char text[SAMPLE_BYTES];
};

/* The name in the log that is nearest to a name that the log lacks. Zeroed, there is none. */
struct near_name {
	char text[NEAREST_LONGEST + 1];
	size_t distance;
};

/* Lines or values that have one thing wrong with them. Zeroed, there are none. */
struct occurrences {
	uint64_t count;
	uint64_t offset;      /* of the first of them, in its file */
	struct sample sample; /* of the first */
	const char *noun;     /* what a comparison could not read the first as, such as "size" */

	/* Set as the block is committed, since the message may wait for the end of the run */
	uint64_t line;   /* the number of the first one's line */
	char place[128]; /* its FILE:LINE */

	uint64_t count_told; /* how many of them a message has counted already */
};

enum { BAD_WEIGHT, BAD_TOO_LARGE, BAD_VALUE_KINDS };

/* Values that a summary had to leave out, which is an error. */
struct bad_values {
	const char *option;        /* that wanted the first */
	struct occurrences values; /* the sample is not taken if the first was unset */
};

struct field_notes {
	/* From the parser */
	bool is_present; /* some line had the field, if only as a JSON null */
	struct near_name nearest;

	/* From the conditions that compare it as a number, size or duration */
	bool was_comparable;
	struct sample incomparable;
	const char *incomparable_noun;      /* what that sample could not be read as */
	struct occurrences not_compared;    /* those that a verdict may have hung on */
	struct occurrences unitless_values; /* bare numbers; these are not in not_compared */
	struct sample unitless;             /* a bare number that was compared with a duration */

	/* From those that compare it as a time: a zone's abbreviation with no one meaning */
	struct sample unclear_zone;
	bool told_unclear_zone;

	/* From the aggregates of a summary */
	unsigned quantity_kinds; /* a bit for each enum quantity_kind that it held */
	bool was_rounded;
	bool had_bare_number; /* one other than 0 */
	struct sample not_a_quantity;
	struct occurrences not_aggregated; /* those that are not blank */
	struct bad_values bad[BAD_VALUE_KINDS];
};

/* A line that could not be parsed because of a limit, which is an error. */
struct limit_met {
	const char *message; /* NULL if there is no such line */
	const char *line;    /* its start; only in a block's notes */
};

/* Zeroed, they are empty and ready. */
struct notes {
	uint64_t parse_failures; /* lines without a match, where those are reported */
	struct line failed_lines[FAILED_LINES_KEPT]; /* the first of them; good only as long as the
	                                                block is */
	ARRAY(uint64_t) given_up; /* the numbers of the lines that exhausted the backtracker */

	bool withheld_nuls;        /* a selected line was not printed, as it holds a NUL */
	bool converted_strays;     /* JSON got a byte that is not UTF-8 as Windows-1252 */
	const char *clashing_name; /* a line has a key like an added field, such as _line */
	struct limit_met limit_met;

	bool has_level;   /* some line has one, whether or not it was asked for */
	bool lacks_level; /* .level was asked of a line that has none */

	/* Among the lines whose time was asked for */
	struct occurrences borrowed_times; /* their entry's stamp could not be read */
	struct occurrences unclear_zones;  /* their zone's abbreviation has no one meaning */
	bool is_unsorted;                  /* the promise of --assume-sorted is broken */

	ARRAY(struct field_notes) fields; /* by column; those past the end are empty */

	/* For --stats */
	ARRAY(uint64_t) rows;     /* that the parser gave, then that each stage left */
	struct multiset patterns; /* how often each matched; a member's tag is its number */
};

void notes_clear(struct notes *);
void notes_free(struct notes *);

/* Adds notes on later lines to those on earlier ones. */
void notes_merge(struct notes *earlier, const struct notes *later);

/* The notes on a column, to write in. They last until those on another are asked for. */
struct field_notes *notes_of_field(struct notes *, size_t column);

/* The same, to read. */
const struct field_notes *notes_peek_field(const struct notes *, size_t column);

void notes_count_rows(struct notes *, size_t step, uint64_t rows);
uint64_t notes_rows(const struct notes *, size_t step);

/* Keeps the first that is offered. */
void notes_offer_limit(struct notes *, struct limit_met);

/* Counts the line or value at that offset of the file. True if it is the first so far. */
bool occurrences_add(struct occurrences *, uint64_t offset, struct span sample);

/*
 * Keeps the more telling text, and of two alike the lesser, so that their order cannot matter.
 * True if that is the new one.
 */
bool sample_offer(struct sample *, struct span text);

/* Offers a value that a comparison could not read as a `noun`. */
static inline void
notes_offer_incomparable(struct field_notes *notes, struct span text, const char *noun)
{
	if (sample_offer(&notes->incomparable, text))
		notes->incomparable_noun = noun;
}

static inline struct span
sample_text(const struct sample *sample)
{
	return (struct span){ sample->text, sample->text + sample->length };
}

/* Keeps the nearer name, and of two that are equally near the lesser. */
void near_name_offer(struct near_name *, const char *name, size_t distance);

#endif

/*
 * machine.h: the state of a batch of rows on their way through the steps. Each row waits in the
 * list of the step that it has come to. A step takes its whole list, and passes the rows on.
 *
 * A choice that stays open is a *frame*: a copy of the row, which the row then points to. The copy
 * points to the frame before it, so the frames of a row are its stack.
 */
#ifndef REGEX_EXEC_COLUMNS_MACHINE_H
#define REGEX_EXEC_COLUMNS_MACHINE_H

#include "regex/exec/columns/program.h"
#include "regex/exec/columns/rows.h"

enum {
	MOST_FRAMES = 64 * MOST_ROWS,
	LONGEST_SEGMENT = 60000, /* so that a position, and a little more, fits in 16 bits */
};

struct step_state {
	struct row_list *waiting; /* NULL if there are no rows */
	bool has_long_runs;       /* many of its last runs were longer than a short probe */
	bool has_any_runs;        /* not all of its runs have been empty */
	step_number usual_way;    /* of a fork: the one that nearly all rows took last; or 0 */
};

enum row_outcome { ROW_FAILED, ROW_MATCHED, ROW_DECLINED };

/* Whole lines of the text, each with its line end, and no CR that stands alone. */
struct segment {
	const char *base; /* positions count from here */
	size_t size;
	size_t before; /* bytes of the text before it */
	bool is_ascii, is_mostly_wide;
	bool is_plain; /* it is ASCII, and has no CR at all */
};

enum { MOST_CHUNKS = LONGEST_SEGMENT / SHUFTI_CHUNK + 2, MOST_BITMAPS = 6 };

/* For a segment with wide characters, a bit for each byte: see wide.h. The first words are 0. */
struct bitmaps {
	const struct char_class *classes[MOST_BITMAPS];
	size_t count;
	uint64_t inner[1 + MOST_CHUNKS], members[MOST_BITMAPS][1 + MOST_CHUNKS];
};

struct frames {
	uint16_t at[MOST_FRAMES];
	struct row_state states[MOST_FRAMES];
	step_number steps[MOST_FRAMES]; /* that left the choice */
};

struct machine {
	const struct column_program *program;
	const struct subject *subject;
	const struct simd_loops *loops;
	struct segment segment;
	struct bitmaps *bitmaps;

	struct step_state *states;          /* by step */
	uint64_t occupied[MOST_STEPS / 64]; /* the steps that have rows */
	struct row_pool pool;
	struct frames *frames;
	size_t frame_count;

	/* Columns for the step at hand, by the index in its list */
	uint16_t ends[MOST_ROWS], flags[MOST_ROWS], scratch[MOST_ROWS];

	/* By the row's number */
	struct row_state first_states[MOST_ROWS];
	const uint16_t *starts;
	uint16_t line_ends[MOST_ROWS];                            /* only for rows at lines */
	uint16_t piece_starts[MOST_ROWS], next_pieces[MOST_ROWS]; /* see STEP_PLACE */
	uint8_t outcomes[MOST_ROWS];
	struct span *spans; /* `stride` for each */
	size_t stride, row_count, matched_count;

	size_t work; /* about one for each row of each step, and for each further probe */
};

/* Sets up a zeroed machine. False if memory is short. Free it in any case. */
bool machine_init(struct machine *, const struct column_program *, const struct match_context *);
void machine_free(struct machine *);

static inline struct step_state *
machine_state(struct machine *self, const struct column_step *step)
{
	return &self->states[step - self->program->steps.at];
}

/* For the steps. Each takes over the list that it is given. The first two accept NULL. */

static inline void
machine_send(struct machine *self, step_number step, struct row_list *rows)
{
	struct row_list **waiting = &self->states[step].waiting;

	if (rows != NULL) {
		*waiting = *waiting == NULL ? rows : rows_join(&self->pool, *waiting, rows);
		bits_add(self->occupied, step);
	}
}

/* Sends the rows to the step's `next`, each with a frame that leads back to the step. */
void machine_send_with_choice(struct machine *, const struct column_step *, struct row_list *);

/* Sends the flagged rows to be retried, and returns the others. */
static inline struct row_list *
machine_fail_flagged(struct machine *self, struct row_list *rows)
{
	machine_send(self, STEP_RETRY, rows_take_flagged(&self->pool, &rows, self->flags));
	return rows;
}

#endif

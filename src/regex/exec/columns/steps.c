#include "regex/exec/columns/steps.h"

#include <string.h>

#include "base/inline.h"
#include "regex/exec/columns/wide.h"
#include "regex/exec/loops.h"

enum {
	WORK_OF_CALL = 16,
	WORK_OF_RETRY = 3,

	/* A batch that takes more is declined, so that its backtracking always ends soon. */
	MOST_WORK_OF_ROW = 400,
	MOST_WORK_OF_BATCH = 8000,
};

/* Fields */

static void
unset_fields(struct machine *self, const struct row_state *states, size_t count, uint64_t fields)
{
	for (; fields != 0; fields &= fields - 1) {
		struct span *spans = self->spans + __builtin_ctzll(fields);

#pragma GCC unroll 4
		for (size_t i = 0; i < count; i++)
			spans[states[i].edges / 2] = (struct span){ NULL, NULL };
	}
}

/* Runs one MARK, or two at once if `second` is not NULL, which is a constant in each copy. */
static ALWAYS_INLINE void
set_edges(struct machine *self, const struct row_list *rows, const struct column_step *first,
          const struct column_step *second)
{
	const size_t size = sizeof(const char *);
	char *one = (char *)self->spans + first->edge * size;
	char *other = second != NULL ? (char *)self->spans + second->edge * size : NULL;
	/* As numbers, since these may lie before the text. */
	uintptr_t base = (uintptr_t)self->segment.base - first->back;
	uintptr_t other_base = second != NULL ? (uintptr_t)self->segment.base - second->back : 0;

	_Static_assert(sizeof base == sizeof(const char *), "an address is written as a number");
#pragma GCC unroll 4
	for (size_t i = 0, count = rows->count; i < count; i++) {
		uintptr_t edge = base + rows->at[i], other_edge = other_base + rows->at[i];
		size_t offset = rows->states[i].edges * size;

		memcpy(one + offset, &edge, size);
		if (second != NULL)
			memcpy(other + offset, &other_edge, size);
	}
}

/* Runs the MARK steps from this one on, and returns the first other step. */
static const struct column_step *
pass_marks(struct machine *self, const struct column_step *step, const struct row_list *rows)
{
	const struct column_step *steps = self->program->steps.at;

	while (step->kind == STEP_MARK) {
		const struct column_step *next = &steps[step->next];

		if (next->kind == STEP_MARK) {
			set_edges(self, rows, step, next);
			next = &steps[next->next];
		} else {
			set_edges(self, rows, step, NULL);
		}
		step = next;
	}
	return step;
}

/* Choices */

/*
 * Flags the rows that cannot go to `next`. The result has NOT_OTHER if some row may go to `other`.
 * `has_second` is a constant in each copy.
 */
static ALWAYS_INLINE unsigned
look_up_ways(struct machine *self, const struct byte_tables *tables, const struct row_list *rows,
             bool has_second)
{
	const uint8_t *first = (const uint8_t *)self->segment.base,
	              *second = first + tables->offset;
	unsigned seen = 0;

#pragma GCC unroll 4
	for (size_t i = 0, count = rows->count; i < count; i++) {
		size_t at = rows->at[i];
		int ways = tables->first[first[at]] | (has_second ? tables->second[second[at]] : 0);

		self->flags[i] = (uint16_t)(ways >> 1);
		seen |= (unsigned)~ways;
	}
	return seen;
}

static void
fork_rows(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	const struct byte_tables *tables = step->tables;
	unsigned seen = tables->offset != 0 ? look_up_ways(self, tables, rows, true)
	                                    : look_up_ways(self, tables, rows, false);
	size_t count = rows->count;

	machine_send(self, step->other, rows_take_flagged(&self->pool, &rows, self->flags));

	size_t next = rows != NULL ? rows->count : 0;

	if (4 * count > self->row_count && step->assertion == NULL)
		machine_state(self, step)->usual_way = 8 * next >= 7 * count ? step->next
		                                       : 8 * next <= count   ? step->other
		                                                             : 0;
	if (step->leaves_choice && (seen & NOT_OTHER))
		machine_send_with_choice(self, step, rows);
	else
		machine_send(self, step->next, rows);
}

/*
 * Predicted forks
 *
 * Most forks send nearly all rows one way. If that leads to a MATCH whose first character no other
 * way can start with, then the MATCH tests all that the forks would. So the rows go straight there,
 * and only those that fail it come back to the fork.
 */

static bool
may_start_with(struct first_set starts, const struct char_class *class)
{
	return (starts.ascii[0] & class->codes[0]) != 0 ||
	       (starts.ascii[1] & class->codes[1]) != 0 ||
	       (starts.wide && class->wide != WIDE_NONE);
}

/* The next step on the usual way from a fork or a MARK; NULL from any other. */
static const struct column_step *
usual_successor(struct machine *self, const struct column_step *step)
{
	step_number next =
	    step->kind == STEP_MARK ? step->next : machine_state(self, step)->usual_way;

	return next != 0 ? &self->program->steps.at[next] : NULL;
}

/* The MATCH that the fork's rows can go straight to, or NULL. No loop is without a MATCH. */
static const struct column_step *
predict(struct machine *self, const struct column_step *fork)
{
	const struct column_step *match = fork;

	while (match != NULL && match->kind != STEP_MATCH)
		match = usual_successor(self, match);
	if (match == NULL || (match->run.class != NULL && match->run.min == 0))
		return NULL;

	const struct char_class *first =
	    match->run.class != NULL ? match->run.class : match->tail->classes[0];

	for (const struct column_step *step = fork; step != match;
	     step = usual_successor(self, step))
		if (step->kind == STEP_FORK &&
		    may_start_with(machine_state(self, step)->usual_way == step->next
		                       ? step->tables->other_starts
		                       : step->tables->next_starts,
		                   first))
			return NULL;
	return match;
}

static void
run_fork(struct machine *self, const struct column_step *fork, struct row_list *rows)
{
	const struct column_step *match = predict(self, fork);

	if (match != NULL) {
		for (const struct column_step *step = fork; step != match;)
			step = pass_marks(self, usual_successor(self, step), rows);
		if ((rows = self->loops->match_rows(self, match, rows)) == NULL)
			return;
		unset_fields(self, rows->states, rows->count, fork->unsets);
		self->work += WORK_OF_CALL + rows->count;
	}
	fork_rows(self, fork, rows);
}

/* The frame that a failed row goes back to, or 0. It skips runs that can give back no more. */
static inline size_t
frame_to_retry(const struct machine *self, size_t frame)
{
	const struct frames *frames = self->frames;

	while (frame != 0 && frames->at[frame] == frames->states[frame].floor &&
	       self->program->steps.at[frames->steps[frame]].kind == STEP_GIVE_BACK)
		frame = frames->states[frame].frame;
	return frame;
}

/* Rows that have failed alike stand together, and mostly go back to the same step. */
static void
retry(struct machine *self, const struct row_list *rows)
{
	const struct frames *frames = self->frames;
	uint16_t *chosen = self->scratch;
	size_t count = 0;

	for (size_t i = 0; self->frame_count > 1 && i < rows->count; i++) {
		chosen[count] = (uint16_t)frame_to_retry(self, rows->states[i].frame);
		count += chosen[count] != 0;
	}
	self->work += WORK_OF_RETRY * count;
	for (size_t i = 0, taken; i < count; i += taken) {
		step_number number = frames->steps[chosen[i]];
		const struct column_step *step = &self->program->steps.at[number];
		struct row_list *again = row_pool_take(&self->pool);
		uint16_t back = step->kind == STEP_GIVE_BACK;

		for (taken = 0; i + taken < count && frames->steps[chosen[i + taken]] == number;
		     taken++) {
			again->at[taken] = frames->at[chosen[i + taken]] - back;
			again->states[taken] = frames->states[chosen[i + taken]];
		}
		again->count = taken;
		unset_fields(self, again->states, taken, step->unsets);
		machine_send(self, step->other, again);
		self->work += WORK_OF_CALL / 2;
	}
}

/* Takes each row back to where its lookahead began, with the choices that it had before that. */
static void
cut(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	const struct frames *frames = self->frames;

	for (size_t i = 0; i < rows->count; i++) {
		size_t frame = rows->states[i].frame;

		for (; frames->steps[frame] != step->other; self->work++) {
			assert(frame != 0);
			frame = frames->states[frame].frame;
		}
		rows->at[i] = frames->at[frame];
		rows->states[i] = frames->states[frame];
	}
	machine_send(self, step->next, rows);
}

/* Pieces */

static void
start_piece(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	for (size_t i = 0; step->is_first_piece && i < rows->count; i++)
		rows->at[i] = rows->states[i].floor;
#pragma GCC unroll 4
	for (size_t i = 0, count = rows->count; i < count; i++)
		self->piece_starts[rows->states[i].number] = rows->at[i];
	machine_send(self, step->next, rows);
}

/* No other place for the piece could help the earlier ones, so the row's choices are dropped. */
static void
place_piece(struct machine *self, const struct column_step *step, struct row_list *rows)
{
#pragma GCC unroll 4
	for (size_t i = 0, count = rows->count; i < count; i++)
		self->flags[i] =
		    rows->at[i] > self->next_pieces[rows->states[i].number] ? FLAGGED : 0;
	if ((rows = machine_fail_flagged(self, rows)) == NULL)
		return;
#pragma GCC unroll 2
	for (size_t i = 0, count = rows->count; i < count; i++) {
		size_t number = rows->states[i].number;

		rows->at[i] = self->next_pieces[number] = self->piece_starts[number];
		rows->states[i].frame = 0;
		rows->states[i].floor = self->starts[number];
	}
	machine_send(self, step->next, rows);
}

static void
move_to_line_ends(struct machine *self, struct row_list *rows)
{
	for (size_t i = 0; i < rows->count; i++)
		rows->states[i].floor = rows->at[i];
	memcpy(rows->at, self->line_ends, rows->count * sizeof *rows->at);
	memcpy(self->next_pieces, self->line_ends, rows->count * sizeof *rows->at);
}

/* Assertions */

static void
test_assertion(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	const struct byte_tables *tables = step->tables;
	const uint8_t *base = (const uint8_t *)self->segment.base;
	bool looks_back = tables->offset < 0, is_first = looks_back && self->segment.before == 0;

	if (!looks_back && (self->segment.is_ascii || step->run.class->wide != WIDE_SOME)) {
#pragma GCC unroll 4
		for (size_t i = 0, count = rows->count; i < count; i++)
			self->flags[i] = (uint16_t)(tables->first[base[rows->at[i]]] % 2 - 1);
	} else if (!wide_test_assertion_by_bitmap(self, step, rows)) {
#pragma GCC unroll 2
		for (size_t i = 0, count = rows->count; i < count; i++) {
			const uint8_t *at = base + rows->at[i];
			int sum = is_first && at == base
			              ? BYTE_UNDECIDED
			              : tables->first[*at] + tables->second[at[-looks_back]];

			if (__builtin_expect(sum >= BYTE_UNDECIDED, false))
				sum = wide_assertion_holds(self, step, (const char *)at);
			self->flags[i] = (uint16_t)((sum & 1) - 1);
		}
	}
	machine_send(self, step->next, machine_fail_flagged(self, rows));
}

/* The order of steps */

static void
conclude(struct machine *self, const struct row_list *rows, enum row_outcome outcome)
{
	self->matched_count += outcome == ROW_MATCHED ? rows->count : 0;
#pragma GCC unroll 4
	for (size_t i = 0, count = rows->count; i < count; i++)
		self->outcomes[rows->states[i].number] = (uint8_t)outcome;
}

static void
run_step(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	self->work += WORK_OF_CALL + (step->kind > STEP_ACCEPT ? rows->count : 0);
	switch (step->kind) {
	case STEP_RETRY:
		retry(self, rows);
		row_pool_return(&self->pool, rows);
		break;
	case STEP_DECLINE:
	case STEP_ACCEPT:
		conclude(self, rows, step->kind == STEP_ACCEPT ? ROW_MATCHED : ROW_DECLINED);
		row_pool_return(&self->pool, rows);
		break;
	case STEP_ASSERT:
		test_assertion(self, step, rows);
		break;
	case STEP_FORK:
		run_fork(self, step, rows);
		break;
	case STEP_MATCH:
		machine_send(self, STEP_RETRY, self->loops->match_rows(self, step, rows));
		break;
	case STEP_PIECE:
		start_piece(self, step, rows);
		break;
	case STEP_PLACE:
		place_piece(self, step, rows);
		break;
	case STEP_CUT:
		cut(self, step, rows);
		break;
	default:
		self->loops->run_step(self, step, rows);
	}
}

/*
 * Failed rows are retried at once, and then the highest step goes first, which is the earliest in
 * the pattern. So rows that take a longer way catch up with the others, and go on with them.
 */
static size_t
next_step(const struct machine *self)
{
	if (bits_have(self->occupied, STEP_RETRY))
		return STEP_RETRY;
	for (size_t word = (self->program->steps.count + 63) / 64; word > 0; word--)
		if (self->occupied[word - 1] != 0)
			return 64 * word - 1 - (size_t)__builtin_clzll(self->occupied[word - 1]);
	return MOST_STEPS;
}

static void
run_steps(struct machine *self, size_t most_work)
{
	const struct column_step *steps = self->program->steps.at;

	for (size_t number; (number = next_step(self)) != MOST_STEPS;) {
		struct row_list *rows = self->states[number].waiting;
		const struct column_step *step = pass_marks(self, &steps[number], rows);

		self->states[number].waiting = NULL;
		bits_remove(self->occupied, number);
		if (step->kind != STEP_ACCEPT &&
		    (self->work > most_work || self->frame_count + rows->count > MOST_FRAMES))
			step = &steps[STEP_DECLINE];
		run_step(self, step, rows);
	}
}

void
steps_run(struct machine *self, const uint16_t *starts, size_t count)
{
	struct row_list *rows = row_pool_take(&self->pool);

	assert(count > 0 && count <= MOST_ROWS);
	self->starts = starts;
	self->row_count = count;
	self->matched_count = 0;
	self->frame_count = 1;
	self->frames->steps[0] = STEP_RETRY;
	memset(self->outcomes, ROW_FAILED, sizeof self->outcomes);
	memcpy(rows->at, starts, count * sizeof *starts);
	memcpy(rows->states, self->first_states, count * sizeof *rows->states);
	rows->count = count;
	if (self->program->is_from_end)
		move_to_line_ends(self, rows);
	unset_fields(self, rows->states, count, self->program->optional_fields);
	machine_send(self, self->program->entry, rows);
	run_steps(self, self->work + MOST_WORK_OF_BATCH + count * MOST_WORK_OF_ROW);
}

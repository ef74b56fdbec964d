/*
 * steps_loop.h: the steps that read runs. They are compiled once for each instruction set.
 *
 * Each is a few passes over its rows. A pass that reads the text does as little as it can for a
 * row, as a rule one *probe* of 32 or 64 bytes, so that the CPU has many rows under way at once.
 * Lengths are then compared and added by vectors, 8 or 16 rows at a time. Rows that one probe does
 * not settle get further rounds, and those with a wide character that matters are taken one by one.
 */
#ifndef REGEX_EXEC_COLUMNS_STEPS_LOOP_H
#define REGEX_EXEC_COLUMNS_STEPS_LOOP_H

#include "regex/exec/columns/wide.h"
#include "regex/simd/shufti_loop.h"

enum { SHORT_PROBE = SHUFTI_CHUNK / 2, LONG_PROBE = SHUFTI_CHUNK };

/* Part of a column. A comparison of two gives FLAGGED or 0 for each row. */
typedef uint16_t row_vector
    __attribute__((vector_size(VEC_WIDTH > 16 ? VEC_WIDTH : 16), aligned(2), may_alias));
typedef int8_t row_bytes __attribute__((vector_size(sizeof(row_vector))));

enum { VECTOR_ROWS = sizeof(row_vector) / sizeof(uint16_t) };

#define ROWS(column, index) (*(row_vector *)((column) + (index)))

/* Whether any of the first `count` rows is flagged. */
VEC_TARGET static inline bool
has_flags(uint16_t *flags, size_t count)
{
	static const uint16_t indexes[16] = {
		0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
	};
	size_t last = (count - 1) / VECTOR_ROWS * VECTOR_ROWS;
	row_vector any = ROWS(flags, last) &
	                 (row_vector)(*(const row_vector *)indexes < (uint16_t)(count - last));
	uint64_t words[sizeof any / sizeof(uint64_t)], all = 0;

	for (size_t i = 0; i < last; i += VECTOR_ROWS)
		any |= ROWS(flags, i);
	memcpy(words, &any, sizeof words);
	for (size_t i = 0; i < COUNT_OF(words); i++)
		all |= words[i];
	return all != 0;
}

VEC_TARGET static inline struct row_list *
drop_flagged(struct machine *self, struct row_list *rows)
{
	return has_flags(self->flags, rows->count) ? machine_fail_flagged(self, rows) : rows;
}

/* Probes */

/* What a seek stops at. It is a constant in each copy of a loop. */
enum seek_kind {
	TO_RUN_END,     /* the end of the run */
	TO_SPARSE_END,  /* the same, by the sparse form of its class */
	TO_GUARDS,      /* that, or a place that passes the guards */
	TO_BYTE_GUARDS, /* the same, where each guard is one byte */
};

/* A step's tests, in locals that a loop can keep in registers. */
struct probe_tests {
	struct shufti passed;
	struct sparse_set sparse;
	struct byte_test guards[2];
};

static inline enum seek_kind
kind_of_guards(const struct column_step *step)
{
	return step->guards[0].range.count == 1 && step->guards[1].range.count == 1 ? TO_BYTE_GUARDS
	                                                                            : TO_GUARDS;
}

/* With a short probe, the upper bits mean nothing. */
VEC_TARGET static ALWAYS_INLINE uint64_t
probe_set(const struct shufti *set, const char *at, ptrdiff_t width)
{
	uint64_t unmarked = 0;

#pragma GCC unroll 4
	for (ptrdiff_t i = 0; i < width; i += VEC_WIDTH)
		unmarked |= vec_bits(shufti_unmarked(set, vec_load(at + i))) << i;
	return ~(unmarked ^ set->flip);
}

VEC_TARGET static ALWAYS_INLINE uint64_t
probe_sparse_set(const struct sparse_set *set, const char *at, ptrdiff_t width)
{
	uint64_t listed = 0;

#pragma GCC unroll 4
	for (ptrdiff_t i = 0; i < width; i += VEC_WIDTH) {
		vec bytes = vec_load(at + i);

		listed |=
		    vec_bits(vec_equal(vec_lookup_ascii(vec_load_table(set->bytes), bytes), bytes))
		    << i;
	}
	return listed ^ set->flip;
}

VEC_TARGET static ALWAYS_INLINE uint64_t
probe_guards(const struct byte_test guards[2], const char *at, ptrdiff_t width, enum seek_kind kind)
{
	const char *second = at + guards[1].offset;
	uint64_t bits = 0;

	if (kind == TO_GUARDS)
		return probe_set(&guards[0].set, at, width) &
		       probe_set(&guards[1].set, second, width);
#pragma GCC unroll 4
	for (ptrdiff_t i = 0; kind == TO_BYTE_GUARDS && i < width; i += VEC_WIDTH)
		bits |= vec_bits(vec_and(
		            vec_equal(vec_load(at + i), vec_splat(guards[0].range.first)),
		            vec_equal(vec_load(second + i), vec_splat(guards[1].range.first))))
		        << i;
	return bits;
}

/* How far it is to the first stop, or `width` if the probe has none. */
VEC_TARGET static ALWAYS_INLINE size_t
probe_forward(const struct probe_tests *probe, const char *at, ptrdiff_t width, enum seek_kind kind)
{
	uint64_t passed = kind == TO_SPARSE_END ? probe_sparse_set(&probe->sparse, at, width)
	                                        : probe_set(&probe->passed, at, width);
	uint64_t stops = ~passed | probe_guards(probe->guards, at, width, kind);

	return width == SHORT_PROBE ? vec_trailing_zeros_32((uint32_t)stops)
	                            : vec_trailing_zeros(stops);
}

/*
 * Sets `ends` to where each row's run stops. The first probe has `width`, a constant in each copy.
 * If the run cannot be longer than that, no further probe is made.
 */
VEC_TARGET static ALWAYS_INLINE void
seek_forward(struct machine *self, const struct column_step *step, struct row_list *rows,
             ptrdiff_t width, enum seek_kind kind)
{
	struct probe_tests probe = { step->run.passed,
		                     step->run.sparse,
		                     { step->guards[0], step->guards[1] } };
	const char *base = self->segment.base;
	uint16_t *restrict ends = self->ends;
	size_t count = rows->count;
	uint8_t again[MOST_ROWS];

#pragma GCC unroll 4
	for (size_t i = 0; i < count; i++)
		ends[i] = (uint16_t)probe_forward(&probe, base + rows->at[i], width, kind);
	for (size_t i = 0; i < count; i += VECTOR_ROWS) {
		ROWS(self->flags, i) = (row_vector)(ROWS(ends, i) == (uint16_t)width);
		ROWS(ends, i) += ROWS(rows->at, i);
	}
	if (step->run.max <= (size_t)width || !has_flags(self->flags, count))
		return;
	count = flags_list(self->flags, count, again);
	machine_state(self, step)->has_long_runs |= 4 * count > rows->count + 8;
	for (size_t left; count > 0; count = left) {
		left = 0;
		for (size_t k = 0; k < count; k++) {
			size_t i = again[k], end = ends[i];
			size_t length = probe_forward(&probe, base + end, LONG_PROBE, kind);

			ends[i] = (uint16_t)(end + length);
			again[left] = (uint8_t)i;
			left += length / LONG_PROBE;
		}
		self->work += count + 4;
	}
}

VEC_TARGET static ALWAYS_INLINE void
seek(struct machine *self, const struct column_step *step, struct row_list *rows,
     enum seek_kind kind)
{
	if (machine_state(self, step)->has_long_runs)
		seek_forward(self, step, rows, LONG_PROBE, kind);
	else
		seek_forward(self, step, rows, SHORT_PROBE, kind);
}

/* Tails. Both functions flag the rows whose tails, which start at `ends`, fail the test. */

/* For one or two bytes: these are gathered, and then tested for many rows at once. */
VEC_TARGET static inline void
test_short_tails(struct machine *self, const struct tail *tail, size_t count)
{
	const char *base = self->segment.base;
	const uint8_t tested[2] = { UINT8_MAX, tail->tested > 1 ? UINT8_MAX : 0 };
	uint16_t *restrict pairs = self->scratch, fold, bias, bound, mask;

#pragma GCC unroll 8
	for (size_t i = 0; i < count; i++)
		memcpy(&pairs[i], base + self->ends[i], sizeof *pairs);
	memcpy(&fold, tail->fold, sizeof fold);
	memcpy(&bias, tail->bias, sizeof bias);
	memcpy(&bound, tail->bound, sizeof bound);
	memcpy(&mask, tested, sizeof mask);
	for (size_t i = 0; i < count; i += VECTOR_ROWS) {
		typedef uint8_t wrapping __attribute__((vector_size(sizeof(row_vector))));
		wrapping biased =
		    (wrapping)(ROWS(pairs, i) | fold) - (wrapping)((row_vector){ 0 } + bias);
		row_vector passed =
		    (row_vector)((row_bytes)biased < (row_bytes)((row_vector){ 0 } + bound));

		ROWS(self->flags, i) |= (row_vector)((passed & mask) != mask);
	}
}

/* `width` is a constant in each copy, and covers the tail. */
VEC_TARGET static ALWAYS_INLINE void
test_long_tails(struct machine *self, const struct tail *shared, size_t count, ptrdiff_t width)
{
	const char *base = self->segment.base;
	uint16_t *restrict results = self->scratch;
	uint32_t tested = (uint32_t)shared->tested;
	vec fold[TAIL_WIDTH / VEC_WIDTH], bias[COUNT_OF(fold)], bound[COUNT_OF(fold)];

#pragma GCC unroll 2
	for (ptrdiff_t k = 0; k * VEC_WIDTH < width; k++) {
		fold[k] = vec_load(shared->fold + k * VEC_WIDTH);
		bias[k] = vec_load(shared->bias + k * VEC_WIDTH);
		bound[k] = vec_load(shared->bound + k * VEC_WIDTH);
	}
#pragma GCC unroll 4
	for (size_t i = 0; i < count; i++) {
		const char *at = base + self->ends[i];
		uint64_t passed = 0;

#pragma GCC unroll 2
		for (ptrdiff_t k = 0; k * VEC_WIDTH < width; k++)
			passed |=
			    vec_bits(vec_in_range(vec_or(vec_load(at + k * VEC_WIDTH), fold[k]),
			                          bias[k], bound[k]))
			    << k * VEC_WIDTH;
		results[i] = width <= 16 ? (uint16_t)passed : (~(uint32_t)passed & tested) == 0;
	}

	uint16_t wanted = width <= 16 ? (uint16_t)tested : 1;

	for (size_t i = 0; i < count; i += VECTOR_ROWS)
		ROWS(self->flags, i) |= (row_vector)((ROWS(results, i) & wanted) != wanted);
}

/* MATCH */

/* Sets `ends` by the first byte of each run alone. False if that does not tell, for some row. */
VEC_TARGET static inline bool
is_settled_by_one_byte(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	struct step_state *state = machine_state(self, step);
	const uint8_t *base = (const uint8_t *)self->segment.base;
	uint16_t *bytes = self->scratch, flip = (uint16_t)step->run.passed.flip;
	size_t count = rows->count;

	if (step->run.max > 1 && (step->run.min > 0 || state->has_any_runs))
		return false;
#pragma GCC unroll 8
	for (size_t i = 0; i < count; i++)
		bytes[i] = base[rows->at[i]];
	for (size_t i = 0; i < count * sizeof *bytes; i += VEC_WIDTH) {
		vec unmarked = shufti_unmarked(&step->run.passed, vec_load((char *)bytes + i));

		memcpy((char *)self->flags + i, &unmarked, sizeof unmarked);
	}
	for (size_t i = 0; i < count; i += VECTOR_ROWS) {
		ROWS(self->flags, i) = (row_vector)(((ROWS(self->flags, i) ^ flip) & 1) == 0);
		ROWS(self->ends, i) = ROWS(rows->at, i) - ROWS(self->flags, i);
	}
	state->has_any_runs = step->run.max > 1 && has_flags(self->flags, count);
	return !state->has_any_runs;
}

/* Sets `ends` to where the runs end, and flags those that are too short. */
VEC_TARGET static void
match_runs(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	bool may_be_wide = step->run.is_undecided && !self->segment.is_ascii;
	uint16_t min = (uint16_t)step->run.min, max = (uint16_t)MIN(step->run.max, UINT16_MAX);
	size_t count = rows->count;

	if (step->run.is_rest_of_line && self->program->rows == ROWS_AT_LINES) {
#pragma GCC unroll 4
		for (size_t i = 0; i < count; i++)
			self->ends[i] = self->line_ends[rows->states[i].number];
	} else if (may_be_wide && wide_match_runs_by_bitmap(self, &step->run, rows)) {
		return;
	} else if (!is_settled_by_one_byte(self, step, rows)) {
		if (step->run.sparse_use >=
		    (self->segment.is_plain ? SPARSE_IF_PLAIN : SPARSE_ALWAYS))
			seek(self, step, rows, TO_SPARSE_END);
		else
			seek(self, step, rows, TO_RUN_END);
	}
	for (size_t i = 0; i < count; i += VECTOR_ROWS) {
		row_vector length = ROWS(self->ends, i) - ROWS(rows->at, i);

		ROWS(self->flags, i) = (row_vector)(length < min);
		ROWS(self->ends, i) -= (length - max) & (row_vector)(length > max);
	}
	if (self->program->steps.at[step->next].kind == STEP_GIVE_BACK) {
#pragma GCC unroll 4
		for (size_t i = 0; i < count; i++)
			rows->states[i].floor = (uint16_t)(rows->at[i] + min);
	}
	if (may_be_wide)
		wide_match_runs(self, &step->run, rows);
}

VEC_TARGET static struct row_list *
match_rows(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	const struct tail *tail = step->tail;
	size_t count = rows->count;
	uint16_t run_flags[MOST_ROWS];

	if (step->run.class != NULL) {
		match_runs(self, step, rows);
	} else {
		for (size_t i = 0; i < count; i += VECTOR_ROWS) {
			ROWS(self->ends, i) = ROWS(rows->at, i);
			ROWS(self->flags, i) = (row_vector){ 0 };
		}
	}
	if (tail->has_wide && !self->segment.is_ascii)
		memcpy(run_flags, self->flags, sizeof run_flags);
	if (tail->width > 16)
		test_long_tails(self, tail, count, TAIL_WIDTH);
	else if (tail->width > 2)
		test_long_tails(self, tail, count, 16);
	else if (tail->width > 0)
		test_short_tails(self, tail, count);

	bool has_failures = has_flags(self->flags, count);

	if (has_failures && tail->has_wide && !self->segment.is_ascii)
		wide_match_tails(self, tail, count, run_flags);
	for (size_t i = 0; i < count; i += VECTOR_ROWS)
		ROWS(rows->at, i) +=
		    (ROWS(self->ends, i) + (uint16_t)tail->width - ROWS(rows->at, i)) &
		    ~ROWS(self->flags, i);

	struct row_list *failed =
	    has_failures ? rows_take_flagged(&self->pool, &rows, self->flags) : NULL;

	machine_send(self, step->next, rows);
	return failed;
}

/* Steps that leave a choice */

VEC_TARGET static void
extend(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	if (kind_of_guards(step) == TO_BYTE_GUARDS)
		seek(self, step, rows, TO_BYTE_GUARDS);
	else
		seek(self, step, rows, TO_GUARDS);
	memcpy(rows->at, self->ends, rows->count * sizeof *rows->at);
	self->work += rows->count;
	machine_send_with_choice(self, step, rows);
}

/* The bytes before the text cannot be read, so a probe that would reach them starts later. */
VEC_TARGET static OUT_OF_LINE uint64_t
probe_guards_at_start(const struct column_step *step, const char *base, size_t position)
{
	return probe_guards(step->guards, base, LONG_PROBE, TO_GUARDS)
	       << (LONG_PROBE - 1 - position);
}

/* Moves each row back to the nearest place that passes the guards. Flags those that have none. */
VEC_TARGET static ALWAYS_INLINE void
seek_back(struct machine *self, const struct column_step *step, struct row_list *rows,
          enum seek_kind kind)
{
	struct byte_test guards[2] = { step->guards[0], step->guards[1] };
	const char *base = self->segment.base;
	ptrdiff_t lowest = self->segment.before < LONG_PROBE ? LONG_PROBE - 1 : 0;
	size_t probes = 0;

	for (size_t i = 0, count = rows->count; i < count; i++) {
		ptrdiff_t at = rows->at[i], floor = rows->states[i].floor;
		uint64_t bits;

		do {
			bits = __builtin_expect(at >= lowest, true)
			           ? probe_guards(guards, base + at - (LONG_PROBE - 1), LONG_PROBE,
			                          kind)
			           : probe_guards_at_start(step, base, (size_t)at);
			at -= LONG_PROBE;
			probes++;
		} while (bits == 0 && at >= floor);
		at += LONG_PROBE - (ptrdiff_t)vec_leading_zeros(bits);
		rows->at[i] = (uint16_t)at;
		self->flags[i] = at < floor ? FLAGGED : 0;
	}
	self->work += probes + 2 * rows->count; /* each row mispredicts the end of its loop */
}

VEC_TARGET static void
give_back(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	const char *base = self->segment.base;
	bool may_be_inside_character = !self->segment.is_ascii && step->guards[0].set.flip != 0;

	if (kind_of_guards(step) == TO_BYTE_GUARDS)
		seek_back(self, step, rows, TO_BYTE_GUARDS);
	else
		seek_back(self, step, rows, TO_GUARDS);
	for (size_t i = 0; may_be_inside_character && i < rows->count; i++) {
		if (self->flags[i] == FLAGGED || (uint8_t)base[rows->at[i]] < 0x80)
			continue;
		rows->at[i] = (uint16_t)(subject_align(self->subject, base + rows->at[i]) - base);
		self->flags[i] = rows->at[i] < rows->states[i].floor ? FLAGGED : 0;
	}
	machine_send_with_choice(self, step, drop_flagged(self, rows));
}

/* WALK_BACK */

/* The row's choices are dropped, since none of them can change what stands before the pivot. */
VEC_TARGET static void
walk_back_from_pivots(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	struct shufti passed = step->run.passed;
	const char *base = self->segment.base;
	const uint16_t *pivots = self->starts;
	uint16_t *restrict lengths = self->ends, min = (uint16_t)step->run.min;
	uint16_t max = (uint16_t)MIN(step->run.max, UINT16_MAX);
	size_t lowest = self->segment.before < SHORT_PROBE ? SHORT_PROBE : 0, count = rows->count;
	size_t all_lengths = step->run.is_undecided && !self->segment.is_ascii ? LONG_PROBE : 0;

#pragma GCC unroll 2
	for (size_t i = 0; i < count; i++) {
		size_t pivot = pivots[rows->states[i].number], length = LONG_PROBE;

		if (__builtin_expect(pivot >= lowest, true))
			length = vec_leading_zeros(
			    ~probe_set(&passed, base + pivot - SHORT_PROBE, SHORT_PROBE)
			    << SHORT_PROBE);
		rows->at[i] = (uint16_t)pivot;
		rows->states[i].frame = 0;
		lengths[i] = (uint16_t)length;
		all_lengths |= length;
	}
	for (size_t i = 0; i < count; i += VECTOR_ROWS) {
		row_vector length = ROWS(lengths, i);

		ROWS(self->flags, i) = (row_vector)(length < min);
		ROWS(self->scratch, i) = length - ((length - max) & (row_vector)(length > max));
	}
	for (size_t i = 0; all_lengths >= LONG_PROBE && i < count; i++) {
		const char *at = base + rows->at[i];

		if (lengths[i] == LONG_PROBE ||
		    (step->run.is_undecided && (uint8_t) * (at - lengths[i] - 1) >= 0x80)) {
			self->scratch[i] = (uint16_t)wide_walk_back(self, &step->run, at);
			self->flags[i] = self->scratch[i] == 0 ? FLAGGED : 0;
		}
	}
	for (size_t i = 0; i < count; i += VECTOR_ROWS)
		ROWS(rows->at, i) -= ROWS(self->scratch, i);
	machine_send(self, step->next, drop_flagged(self, rows));
}

VEC_TARGET static void
run_vector_step(struct machine *self, const struct column_step *step, struct row_list *rows)
{
	if (step->kind == STEP_EXTEND)
		extend(self, step, rows);
	else if (step->kind == STEP_GIVE_BACK)
		give_back(self, step, rows);
	else
		walk_back_from_pivots(self, step, rows);
}

#endif

/* starts_loop.h: the loops of starts.h. They are compiled once for each instruction set. */
#ifndef REGEX_EXEC_COLUMNS_STARTS_LOOP_H
#define REGEX_EXEC_COLUMNS_STARTS_LOOP_H

#include <string.h>

#include "regex/exec/columns/starts.h"
#include "regex/exec/columns/wide.h"
#include "regex/simd/char_class_loop.h"

VEC_TARGET static ALWAYS_INLINE uint64_t
test_chunk(const struct byte_test *test, const char *at, bool by_range)
{
	return by_range ? range_chunk(test->range, at) : shufti_chunk(&test->set, at);
}

/*
 * The first pass, which also looks for wide bytes and CRs. `fused` and `by_range` are constants in
 * each copy.
 */
VEC_TARGET static ALWAYS_INLINE void
test_all_chunks(struct start_finder *self, struct segment *segment, size_t fused, bool by_range)
{
	struct byte_test tests[MOST_FUSED_TESTS];
	const char *base = segment->base;
	size_t count = 1, size = segment->size;
	vec seen = vec_splat(0), crs = vec_splat(0);

	/* The first chunk gets one test, since the bytes before it may not be there to read. */
	assert(self->tests->offset >= 0);
	self->chunk_starts[0] = 0;
	self->chunk_bits[0] = test_chunk(self->tests, base + self->tests->offset, by_range);
	memcpy(tests, self->tests, fused * sizeof *tests);
#pragma GCC unroll 2
	for (size_t start = SHUFTI_CHUNK; start < size; start += SHUFTI_CHUNK) {
		uint64_t bits = by_range ? 0 : UINT64_MAX;

#pragma GCC unroll 4
		for (ptrdiff_t i = 0; i < SHUFTI_CHUNK; i += VEC_WIDTH) {
			const char *at = base + start + i;
			vec bytes = vec_load(at + tests->offset), passed = vec_splat(0xFF);

			seen = vec_or(seen, bytes);
			crs = vec_or(crs, vec_equal(bytes, vec_splat('\r')));
#pragma GCC unroll 3
			for (size_t k = 0; by_range && k < fused; k++)
				passed = vec_and(passed,
				                 test_range(tests[k].range, at + tests[k].offset));
			bits |= by_range ? vec_bits(passed) << i : 0;
		}
#pragma GCC unroll 3
		for (size_t k = 0; !by_range && k < fused; k++)
			bits &= shufti_chunk(&tests[k].set, base + start + tests[k].offset);
		self->chunk_starts[count] = (uint16_t)start;
		self->chunk_bits[count] = bits;
		count += bits != 0;
	}
	self->chunk_count = count;
	for (ptrdiff_t i = 0; i < (ptrdiff_t)2 * SHUFTI_CHUNK; i += VEC_WIDTH) {
		seen = vec_or(seen, vec_load(base + i));
		crs = vec_or(crs, vec_equal(vec_load(base + i), vec_splat('\r')));
	}
	self->has_cr = vec_mask(crs) != 0;
	segment->is_ascii = vec_mask(vec_less_signed(seen, vec_splat(0))) == 0;
}

VEC_TARGET static ALWAYS_INLINE void
test_all_chunks_by(struct start_finder *self, struct segment *segment, bool by_range)
{
	if (self->fused_count == 1)
		test_all_chunks(self, segment, 1, by_range);
	else if (self->fused_count == 2)
		test_all_chunks(self, segment, 2, by_range);
	else
		test_all_chunks(self, segment, MOST_FUSED_TESTS, by_range);
}

VEC_TARGET static void
fill_bitmap(const struct char_class *class, const struct segment *segment, uint64_t *members,
            uint64_t *inner)
{
	const char *end = segment->base + segment->size;
	struct chunk_carry carry = { 0 };

	for (const char *at = segment->base; at < end; at += SHUFTI_CHUNK) {
		struct class_bits bits = char_class_chunk(class, at, end, &carry);

		*members++ = bits.members;
		*inner++ = bits.inner;
	}
	*members = *inner = 0;
}

/* By a few chunks from all over the segment. */
VEC_TARGET static bool
is_mostly_wide(const struct segment *segment)
{
	enum { SAMPLES = 8 };
	int wide = 0;

	for (size_t i = 0; i < SAMPLES; i++)
		wide +=
		    __builtin_popcountll(range_chunk((struct byte_range){ 0x80, 0x80 },
		                                     segment->base + segment->size * i / SAMPLES));
	return wide > SAMPLES * SHUFTI_CHUNK / 8;
}

/* The first pass for text with wide characters. It lists each character that can start a row. */
VEC_TARGET static void
list_first_characters(struct start_finder *self, struct machine *machine)
{
	const struct column_program *program = machine->program;
	const uint64_t *members =
	    program->first_class != NULL ? wide_bitmap(machine, program->first_class) : NULL;
	const uint64_t *inner = machine->bitmaps->inner + 1;
	uint64_t flip = program->has_pivot ? UINT64_MAX : 0;
	size_t count = 0;

	for (size_t i = 0; i * SHUFTI_CHUNK < machine->segment.size; i++) {
		uint64_t bits = members != NULL ? (members[i] ^ flip) & ~inner[i] : UINT64_MAX;

		self->chunk_starts[count] = (uint16_t)(i * SHUFTI_CHUNK);
		self->chunk_bits[count] = bits;
		count += bits != 0;
	}
	self->chunk_count = count;
}

/* A later pass. `by_range` is a constant in each copy. */
VEC_TARGET static ALWAYS_INLINE void
test_chunks_left(struct start_finder *self, const struct segment *segment, struct byte_test test,
                 bool by_range)
{
	const char *base = segment->base;
	bool may_be_wrong = test.assumes_ascii && !segment->is_ascii;
	size_t i = 0, count = 0, total = self->chunk_count;

	if (test.offset < 0 && segment->before == 0 && total > 0 && self->chunk_starts[0] == 0) {
		self->chunk_bits[0] &= test_chunk(&test, base, by_range) << 1 | 1;
		count = self->chunk_bits[i++] != 0;
	}
#pragma GCC unroll 2
	for (; i < total; i++) {
		uint16_t start = self->chunk_starts[i];
		uint64_t bits = self->chunk_bits[i];

		if (!may_be_wrong || is_ascii(base + start, SHUFTI_CHUNK + TAIL_WIDTH))
			bits &= test_chunk(&test, base + start + test.offset, by_range);
		self->chunk_starts[count] = start;
		self->chunk_bits[count] = bits;
		count += bits != 0;
	}
	self->chunk_count = count;
}

VEC_TARGET static void
narrow_chunks(struct start_finder *self, struct machine *machine, const struct byte_test *test)
{
	if (test->assumes_ascii && machine->segment.is_mostly_wide)
		return;
	machine->work += self->chunk_count;
	if (test->range.count > 0)
		test_chunks_left(self, &machine->segment, *test, true);
	else
		test_chunks_left(self, &machine->segment, *test, false);
}

VEC_TARGET static size_t
count_candidates(const struct start_finder *self)
{
	size_t count = 0;

	for (size_t i = 0; i < self->chunk_count; i++)
		count += (size_t)__builtin_popcountll(self->chunk_bits[i]);
	return count;
}

/*
 * Runs the later passes for the first time. It drops each test that saves less than it costs, and
 * moves those that most chunks need into the first pass.
 */
VEC_TARGET static void
choose_tests(struct start_finder *self, struct machine *machine)
{
	size_t kept = 1, all_chunks = machine->segment.size / SHUFTI_CHUNK;

	for (size_t i = 1; i < self->test_count; i++) {
		size_t chunks = self->chunk_count, before = count_candidates(self);

		narrow_chunks(self, machine, &self->tests[i]);
		if (4 * (before - count_candidates(self)) < chunks)
			continue;
		if (self->fused_count == kept && kept < MOST_FUSED_TESTS && 2 * chunks > all_chunks)
			self->fused_count++;
		self->tests[kept++] = self->tests[i];
	}
	self->test_count = kept;
	self->has_chosen = true;
}

/* Writes `few` positions for each chunk, needed or not, so that the loop is seldom mispredicted. */
VEC_TARGET static ALWAYS_INLINE void
list_positions(struct start_finder *self, int few)
{
	uint16_t *to = self->positions;

	for (size_t i = 0; i < self->chunk_count; i++) {
		uint64_t bits = self->chunk_bits[i];
		size_t start = self->chunk_starts[i];
		uint16_t *end = to + __builtin_popcountll(bits);

		do {
#pragma GCC unroll 4
			for (int k = 0; k < few; k++, bits &= bits - 1)
				*to++ = (uint16_t)(start + vec_trailing_zeros(bits));
		} while (__builtin_expect(bits != 0, false));
		to = end;
	}
	self->count = (size_t)(to - self->positions);
}

VEC_TARGET static bool
has_lone_cr(const struct segment *segment)
{
	uint64_t lone = 0;

	for (size_t at = 0; at < segment->size; at += SHUFTI_CHUNK) {
		uint64_t bits =
		    range_chunk((struct byte_range){ '\r', 1 }, segment->base + at) &
		    ~range_chunk((struct byte_range){ '\n', 1 }, segment->base + at + 1);

		lone |=
		    segment->size - at < SHUFTI_CHUNK ? bits << (64 - (segment->size - at)) : bits;
	}
	return lone != 0;
}

/* Lists the positions that pass the tests, and sets `is_ascii`. False if a CR stands alone. */
VEC_TARGET static bool
find_starts(struct start_finder *self, struct machine *machine)
{
	struct segment *segment = &machine->segment;
	bool by_range = true, assumes_ascii = false;
	size_t done = self->fused_count;

	for (size_t i = 0; i < self->fused_count; i++) {
		by_range &= self->tests[i].range.count > 0;
		assumes_ascii |= self->tests[i].assumes_ascii;
	}
	if (by_range)
		test_all_chunks_by(self, segment, true);
	else
		test_all_chunks_by(self, segment, false);
	machine->work += segment->size / SHUFTI_CHUNK * (1 + done) / 2;
	machine->bitmaps->count = 0;
	segment->is_plain = segment->is_ascii && !self->has_cr;
	self->has_cr &= machine->program->enders.has_cr;
	if (self->has_cr && has_lone_cr(segment))
		return false;
	segment->is_mostly_wide = !segment->is_ascii && is_mostly_wide(segment);
	if (!segment->is_ascii && (machine->program->first_class != NULL || assumes_ascii)) {
		list_first_characters(self, machine);
		done = 0;
	}
	for (size_t i = done; i < (self->has_chosen ? self->test_count : 1); i++)
		narrow_chunks(self, machine, &self->tests[i]);
	if (!self->has_chosen)
		choose_tests(self, machine);
	if (self->count > 2 * self->chunk_count) /* the count is still that of the last segment */
		list_positions(self, 4);
	else
		list_positions(self, 2);
	while (self->count > 0 && self->positions[self->count - 1] >= segment->size)
		self->count--;
	return true;
}

#endif

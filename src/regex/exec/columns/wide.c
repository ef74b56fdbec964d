#include "regex/exec/columns/wide.h"

#include <string.h>

#include "base/vector.h"
#include "regex/exec/loops.h"

enum { WORK_OF_ROW = 8, WORK_OF_CHARACTER = 2, WORK_OF_CHUNK = 3 };

/* By bitmaps */

enum {
	BITS_AT_ONCE = 56,
	/* The characters that those bits can count. */
	MOST_COUNTED = BITS_AT_ONCE / UTF8_LONGEST - 1,
};

const uint64_t *
wide_bitmap(struct machine *self, const struct char_class *class)
{
	struct bitmaps *bitmaps = self->bitmaps;
	size_t i = 0;

	while (i < bitmaps->count && bitmaps->classes[i] != class)
		i++;
	if (i == MOST_BITMAPS)
		return NULL;
	if (i == bitmaps->count) {
		bitmaps->classes[bitmaps->count++] = class;
		bitmaps->members[i][0] = 0;
		self->loops->fill_bitmap(class, &self->segment, bitmaps->members[i] + 1,
		                         bitmaps->inner + 1);
		self->work += WORK_OF_CHUNK * self->segment.size / SHUFTI_CHUNK;
	}
	return bitmaps->members[i] + 1;
}

/* At least BITS_AT_ONCE bits, from a position on. */
static inline uint64_t
bits_from(const uint64_t *bitmap, size_t at)
{
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
	uint64_t bits;

	memcpy(&bits, (const char *)bitmap + at / 8, sizeof bits);
	return bits >> at % 8;
#else
	return bitmap[at / 64] >> at % 64 | bitmap[at / 64 + 1] << 1 << (63 - at % 64);
#endif
}

static inline size_t
count_ones(uint64_t bits)
{
	return (size_t)__builtin_ctzll(~bits | (uint64_t)1 << BITS_AT_ONCE);
}

/* How many bytes the next `count` characters take, given where characters start. */
static inline size_t
width_of(uint64_t starts, size_t count)
{
	while (count-- > 0)
		starts &= starts - 1;
	return (size_t)__builtin_ctzll(starts);
}

/* A constant `is_counted` is false for * and +, where a floor inside a character does no harm. */
static ALWAYS_INLINE void
match_by_bitmap(struct machine *self, const uint64_t *members, struct row_list *rows, size_t min,
                size_t max, bool is_counted)
{
	const uint64_t *inner = self->bitmaps->inner + 1;

	for (size_t i = 0, count = rows->count; i < count; i++) {
		size_t at = rows->at[i], floor = at + min, end = at, length;

		for (; (length = count_ones(bits_from(members, end))) == BITS_AT_ONCE &&
		       max == UNBOUNDED;
		     end += length)
			self->work++;
		end += length;
		if (is_counted) {
			uint64_t starts = ~bits_from(inner, at);

			floor = at + width_of(starts, min);
			end = max == UNBOUNDED ? end : MIN(end, at + width_of(starts, max));
		}
		self->ends[i] = (uint16_t)end;
		self->flags[i] = end < floor ? FLAGGED : 0;
		rows->states[i].floor = (uint16_t)floor;
	}
}

bool
wide_match_runs_by_bitmap(struct machine *self, const struct char_run *run, struct row_list *rows)
{
	const uint64_t *members;

	if (!self->segment.is_mostly_wide ||
	    (run->max == UNBOUNDED ? run->min : run->max) > MOST_COUNTED ||
	    (members = wide_bitmap(self, run->class)) == NULL)
		return false;
	if (run->min <= 1 && run->max == UNBOUNDED)
		match_by_bitmap(self, members, rows, run->min, UNBOUNDED, false);
	else if (run->min == 1 && run->max == 1)
		match_by_bitmap(self, members, rows, 1, 1, true);
	else
		match_by_bitmap(self, members, rows, run->min, run->max, true);
	self->work += rows->count;
	return true;
}

bool
wide_test_assertion_by_bitmap(struct machine *self, const struct column_step *step,
                              const struct row_list *rows)
{
	const struct hir *node = step->assertion;
	uint64_t before = step->tables->offset < 0, after = !node->behind;
	const uint64_t *members;

	if (!self->segment.is_mostly_wide || step->run.class->wide != WIDE_SOME ||
	    (members = wide_bitmap(self, step->run.class)) == NULL)
		return false;
	for (size_t i = 0, count = rows->count; i < count; i++) {
		uint64_t bits = bits_from(members - 1, rows->at[i] + 63U);

		self->flags[i] =
		    (uint16_t)(((bits & before) ^ (bits >> 1 & after) ^ node->negated) - 1);
	}
	return true;
}

/* How many bytes of members stand right before a position. The zero word in front ends them. */
static size_t
count_members_before(struct machine *self, const uint64_t *members, size_t end)
{
	enum { SPARE_BITS = 64 - BITS_AT_ONCE };
	size_t start = end, length;

	do {
		length = (size_t)__builtin_clzll(
		    ~(bits_from(members - 1, start + SPARE_BITS) << SPARE_BITS));
		start -= length;
		self->work++;
	} while (length == BITS_AT_ONCE);
	return end - start;
}

/* By decoding */

/* Passes up to `most` characters of the class. Returns how many. The line's end stops it. */
static inline size_t
pass_characters(const struct char_class *class, const char **position, const char *end, size_t most)
{
	const char *at = *position;
	size_t count = 0;

	for (; count < most; count++) {
		struct character character = utf8_decode_unless(class->bytes, at, end);

		if (!char_class_has(class, character.code))
			break;
		at += character.width;
	}
	*position = at;
	return count;
}

/* A run that has stopped at a wide byte has so far passed only ASCII, a byte for each character. */
void
wide_match_runs(struct machine *self, const struct char_run *run, struct row_list *rows)
{
	const char *base = self->segment.base, *end = base + self->segment.size;
	uint16_t *stopped = self->scratch;
	size_t count = 0;

	for (size_t i = 0; i < rows->count; i++) {
		stopped[count] = (uint16_t)i;
		count += (uint8_t)base[self->ends[i]] >> 7;
	}
	for (size_t k = 0; k < count; k++) {
		size_t i = stopped[k], taken = (size_t)(self->ends[i] - rows->at[i]);
		const char *at = base + self->ends[i];

		if (taken < run->min) {
			taken += pass_characters(run->class, &at, end, run->min - taken);
			rows->states[i].floor = (uint16_t)(at - base);
		}
		self->flags[i] = taken < run->min ? FLAGGED : 0;

		size_t more = pass_characters(run->class, &at, end, run->max - taken);

		self->ends[i] = (uint16_t)(at - base);
		self->work += WORK_OF_ROW + WORK_OF_CHARACTER * more;
	}
}

static inline bool
has_wide_byte(const char *at)
{
	vec any = vec_splat(0);

	for (ptrdiff_t i = 0; i < TAIL_WIDTH; i += VEC_WIDTH)
		any = vec_or(any, vec_load(at + i));
	return vec_mask(vec_less_signed(any, vec_splat(0))) != 0;
}

void
wide_match_tails(struct machine *self, const struct tail *tail, size_t count,
                 const uint16_t *run_flags)
{
	const char *base = self->segment.base, *end = base + self->segment.size;
	uint8_t failed[MOST_ROWS];

	count = flags_list(self->flags, count, failed);
	for (size_t k = 0; k < count; k++) {
		size_t i = failed[k], taken = 0;
		const char *at = base + self->ends[i];

		if (run_flags[i] == FLAGGED || !has_wide_byte(at))
			continue;
		while (taken < tail->count &&
		       pass_characters(tail->classes[taken], &at, end, 1) == 1)
			taken++;
		if (taken == tail->count) {
			self->ends[i] = (uint16_t)((size_t)(at - base) - tail->width);
			self->flags[i] = 0;
		}
		self->work += WORK_OF_ROW;
	}
}

static inline bool
is_member(const struct char_class *class, struct character character)
{
	return character.code != CODE_EDGE && char_class_has(class, character.code);
}

/* As subject_character_before, with no call for the usual characters. */
static inline struct character
character_before(const struct subject *subject, const char *at)
{
	if (at - subject->text.begin >= 2 && !subject->bytes) {
		uint32_t first = (uint8_t)at[-2], last = (uint8_t)at[-1];

		if (last >= ' ' && last < 0x80)
			return (struct character){ last, 1 };
		if (first >= 0xC2 && first < 0xE0 && (last & 0xC0) == 0x80)
			return utf8_decode(at - 2, at);
	}
	return subject_character_before(subject, at);
}

bool
wide_assertion_holds(struct machine *self, const struct column_step *step, const char *at)
{
	const struct hir *node = step->assertion;
	bool before = step->tables->offset < 0 &&
	              is_member(step->run.class, character_before(self->subject, at));
	bool after =
	    !node->behind && is_member(step->run.class, subject_character_at(self->subject, at));

	self->work += WORK_OF_ROW;
	return before ^ after ^ node->negated;
}

size_t
wide_walk_back(struct machine *self, const struct char_run *run, const char *at)
{
	const uint64_t *members;

	if (self->segment.is_mostly_wide && run->min == 1 && run->max == UNBOUNDED &&
	    (members = wide_bitmap(self, run->class)) != NULL)
		return count_members_before(self, members, (size_t)(at - self->segment.base));

	const char *start = at;
	size_t count = 0;

	for (; count < run->max; count++) {
		struct character character = character_before(self->subject, start);

		if (!is_member(run->class, character))
			break;
		start -= character.width;
	}
	self->work += WORK_OF_ROW + WORK_OF_CHARACTER * count;
	return count >= run->min ? (size_t)(at - start) : 0;
}

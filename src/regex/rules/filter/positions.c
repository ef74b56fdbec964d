/*
 * positions.c: bit i of a set is the position i characters before the line's end, and bit i of
 * a class's *mask* tells of the character before that position. So reading backwards is a shift to
 * the left, and the carries of an addition run through a whole run of the class at once.
 */
#include "regex/rules/filter/positions.h"

#include <stdlib.h>
#include <string.h>

#include "base/bits.h"
#include "base/vector.h"

enum {
	MOST_WORDS = 1 << 18, /* the limit for all masks, and for all sets */
	SHORT_LINE_WORDS = 4,
	MASK_COST = 6, /* the work of making one word of a mask */
	WIDE_COST = 8, /* the work of looking a wide character up in a class */

	/*
	 * A rule may take LEAST_BUDGET operations on one line, plus BUDGET_PER_WORD for each word
	 * of its program.
	 */
	LEAST_BUDGET = 2048,
	BUDGET_PER_WORD = 8,
};

/* A class's mask, which is valid only if `generation` is the finder's. */
struct mask_entry {
	uint64_t generation;
	uint64_t *mask;
};

struct position_finder {
	const struct position_code *code;
	const struct flat_line *line;
	size_t words; /* how many words a set has */
	size_t work;
	/* The line backwards, with 0x80 for each character past ASCII and as padding. */
	ARRAY(char) reversed;

	struct mask_entry *entries; /* by class */
	uint64_t generation;
	ARRAY(uint64_t) masks;

	ARRAY(uint64_t) sets; /* the set of all positions, then the results so far, then a stack */
	ptrdiff_t budget;
};

struct position_finder *
position_finder_new(const struct position_code *code)
{
	struct position_finder *self = calloc(1, sizeof *self);

	if (self == NULL)
		return NULL;
	self->code = code;
	if ((self->entries = calloc(code->classes.keys.count + 1, sizeof *self->entries)) != NULL)
		return self;
	free(self);
	return NULL;
}

void
position_finder_free(struct position_finder *self)
{
	if (self == NULL)
		return;
	free(self->reversed.at);
	free(self->entries);
	free(self->masks.at);
	free(self->sets.at);
	free(self);
}

bool
position_finder_start(struct position_finder *self, const struct flat_line *line)
{
	size_t length = line->length, words = bits_words(length), done = 0;

	words += words < SHORT_LINE_WORDS && words % 2 == 1; /* see run() */
	self->line = line;
	self->words = words;
	self->generation++;
	self->masks.count = 0;
	self->sets.count = words;
	if (!ARRAY_RESERVE(&self->reversed, 64 * words + 128) ||
	    !ARRAY_RESERVE(&self->sets, words) ||
	    !ARRAY_RESERVE(&self->masks, MIN(self->code->classes.keys.count * words, MOST_WORDS)))
		return false;

	char *reversed = self->reversed.at;

	for (uint64_t bytes; done + sizeof bytes <= length; done += sizeof bytes) {
		memcpy(&bytes, line->bytes + length - done - sizeof bytes, sizeof bytes);
		bytes = __builtin_bswap64(bytes);
		memcpy(reversed + done, &bytes, sizeof bytes);
	}
	for (; done < length; done++)
		reversed[done] = line->bytes[length - 1 - done];
	memset(reversed + length, 0x80, 128);
	self->sets.at[words - 1] = 0;
	memset(self->sets.at, 0xFF, length / 64 * sizeof(uint64_t));
	self->sets.at[length / 64] = UINT64_MAX >> (63 - length % 64);
	for (size_t i = 0; i < line->wide.count; i++)
		reversed[length - 1 - line->wide.at[i].index] = (char)0x80;
	return true;
}

static void
mark_ascii_range(uint64_t *mask, const char *at, size_t words, struct code_range range)
{
	vec first = vec_splat(vec_range_byte(range.first));
	vec count = vec_splat(vec_range_byte(MIN(range.last, 0x7FU) - range.first + 1));

	for (size_t i = 0; i < words; i++, at += 64) {
		uint64_t bits = 0;

#pragma GCC unroll 4
		for (ptrdiff_t k = 0; k < 64; k += VEC_WIDTH)
			bits |= vec_bits(vec_in_range(vec_load(at + k), first, count)) << k;
		mask[i] |= bits;
	}
}

static OUT_OF_LINE const uint64_t *
make_mask(struct position_finder *self, uint32_t number)
{
	const struct flat_line *line = self->line;
	struct charset class = charset_interned(&self->code->classes, number);

	if (self->masks.count + self->words > self->masks.capacity) {
		self->generation++;
		self->masks.count = 0;
	}

	uint64_t *mask = memset(self->masks.at + self->masks.count, 0, self->words * sizeof *mask);

	self->masks.count += self->words;
	self->work += MASK_COST * self->words;
	self->entries[number] = (struct mask_entry){ self->generation, mask };
	for (size_t i = 0; i < class.count && class.ranges[i].first < 0x80; i++)
		mark_ascii_range(mask, self->reversed.at, self->words, class.ranges[i]);
	if (class.count == 0 || class.ranges[class.count - 1].last < 0x80)
		return mask;
	self->work += WIDE_COST * line->wide.count;
	for (size_t i = 0; i < line->wide.count; i++)
		if (charset_has(&class, line->wide.at[i].code))
			bits_add(mask, line->length - 1 - line->wide.at[i].index);
	return mask;
}

/* It lasts until the next call. */
static inline const uint64_t *
mask_of_class(struct position_finder *self, uint32_t number)
{
	const struct mask_entry *entry = &self->entries[number];

	return entry->generation == self->generation ? entry->mask : make_mask(self, number);
}

static inline void
copy_set(uint64_t *to, const uint64_t *from, size_t words)
{
	memcpy(to, from, words * sizeof *to);
}

/* Word i of the set, were it moved `count` characters back. */
static inline uint64_t
moved(const uint64_t *set, size_t i, size_t count)
{
	size_t whole = count / 64, part = count % 64;

	if (i < whole)
		return 0;
	return set[i - whole] << part | (i > whole ? set[i - whole - 1] >> 1 >> (63 - part) : 0);
}

/* The functions below that change a set return whether any position is left in it. */
static ALWAYS_INLINE bool
read_one(uint64_t *set, const uint64_t *mask, size_t words)
{
	uint64_t carry = 0, any = 0;

	for (size_t i = 0; i < words; i++) {
		uint64_t going = set[i] & mask[i];

		set[i] = going << 1 | carry;
		carry = going >> 63;
		any |= going;
	}
	return any != 0;
}

/*
 * Reads `count` characters of the class. `runs` is scratch space: by doubling, it gets the
 * positions where so many in a row start.
 */
static ALWAYS_INLINE bool
read_exactly(uint64_t *set, const uint64_t *mask, size_t words, size_t count, uint64_t *runs)
{
	uint64_t any = 0;

	for (size_t i = 0; i < words; i++)
		runs[i] = moved(mask, i, 1);
	for (size_t known = 1, more; known < count; known += more) {
		more = MIN(known, count - known);
		for (size_t i = words; i-- > 0;)
			runs[i] &= moved(runs, i, more);
	}
	for (size_t i = words; i-- > 0;)
		any |= set[i] = moved(set, i, count) & runs[i];
	return any != 0;
}

static ALWAYS_INLINE void
read_any_number(uint64_t *set, const uint64_t *mask, size_t words)
{
	bool carry = false;

	for (size_t i = 0; i < words; i++) {
		uint64_t sum;
		bool first = __builtin_add_overflow(set[i] & mask[i], mask[i], &sum);

		carry = __builtin_add_overflow(sum, (uint64_t)carry, &sum) | first;
		set[i] |= sum ^ mask[i];
	}
}

/*
 * Reads up to `count` characters of the class. If a run leads to a position from any member of the
 * set, one does from the nearest member, so only that distance need be checked.
 */
static ALWAYS_INLINE void
read_at_most(uint64_t *set, const uint64_t *mask, size_t words, size_t count, uint64_t *near)
{
	copy_set(near, set, words);
	for (size_t known = 0, more; known < count; known += more) {
		more = MIN(known + 1, count - known);
		for (size_t i = words; i-- > 0;)
			near[i] |= moved(near, i, more);
	}
	read_any_number(set, mask, words);
	for (size_t i = 0; i < words; i++)
		set[i] &= near[i];
}

static ALWAYS_INLINE bool
read_run(const struct position_finder *self, uint64_t *set, const uint64_t *mask, uint32_t counts,
         uint64_t *spare, size_t words)
{
	size_t least = counts & NO_MOST, most = counts >> COUNT_BITS;

	if (least > 0 && !(least == 1 ? read_one(set, mask, words)
	                              : read_exactly(set, mask, words, least, spare)))
		return false;
	if (most == NO_MOST || most >= self->line->length)
		read_any_number(set, mask, words);
	else if (most > least)
		read_at_most(set, mask, words, most - least, spare);
	return true;
}

static ALWAYS_INLINE bool
keep_beside(uint64_t *set, const uint64_t *mask, size_t words, uint32_t word)
{
	uint64_t behind = (word & OPERATION_MASK) != POSITIONS_AHEAD ? UINT64_MAX : 0;
	uint64_t ahead = (word & OPERATION_MASK) != POSITIONS_BEHIND ? UINT64_MAX : 0;
	uint64_t flip = word & OPERATION_NEGATED ? UINT64_MAX : 0, any = 0;

	for (size_t i = 0; i < words; i++)
		any |= set[i] &= (mask[i] & behind) ^ (moved(mask, i, 1) & ahead) ^ flip;
	return any != 0;
}

/*
 * Runs the program's words [at, end) on a set that is not empty. Each level of nesting uses two
 * sets of `stack`. Once the budget is spent, the results mean nothing.
 */
static bool run(struct position_finder *, const uint32_t *at, const uint32_t *end, uint64_t *set,
                uint64_t *stack);

static ALWAYS_INLINE bool
run_choice(struct position_finder *self, const uint32_t *at, const uint32_t *end, uint64_t *set,
           uint64_t *stack, size_t words)
{
	uint64_t *before = stack, *branch = stack + words;
	bool any = false;

	copy_set(before, set, words);
	memset(set, 0, words * sizeof *set);
	for (const uint32_t *next; at < end; at = next) {
		next = at + 1 + (*at >> OPERAND_SHIFT);
		copy_set(branch, before, words);
		if (run(self, at + 1, next, branch, stack + 2 * words))
			any |= bits_add_all(set, branch, words);
	}
	return any;
}

/* Past the least count, each round goes on from only the positions that the last one added. */
static ALWAYS_INLINE bool
run_loop(struct position_finder *self, const uint32_t *at, const uint32_t *end, uint64_t *set,
         uint64_t *stack, size_t words)
{
	size_t least = *at & NO_MOST, most = *at >> COUNT_BITS;
	uint64_t *added = stack, any = 1;

	for (size_t round = 0; round < least; round++)
		if (!run(self, at + 1, end, set, stack + words))
			return false;
	copy_set(added, set, words);
	for (size_t round = least; any != 0 && (most == NO_MOST || round < most); round++) {
		if (!run(self, at + 1, end, added, stack + words))
			break;
		any = 0;
		for (size_t i = 0; i < words; i++) {
			any |= added[i] &= ~set[i];
			set[i] |= added[i];
		}
	}
	return true;
}

static ALWAYS_INLINE bool
run_lookahead(struct position_finder *self, const uint32_t *at, const uint32_t *end, uint64_t *set,
              uint64_t *stack, size_t words)
{
	uint64_t flip = at[-1] & OPERATION_NEGATED ? UINT64_MAX : 0, any = 0;

	copy_set(stack, self->sets.at, words);
	if (!run(self, at, end, stack, stack + words))
		return flip != 0;
	for (size_t i = 0; i < words; i++)
		any |= set[i] &= stack[i] ^ flip;
	return any != 0;
}

static ALWAYS_INLINE bool
run_on_words(struct position_finder *self, const uint32_t *at, const uint32_t *end,
             uint64_t *restrict set, uint64_t *restrict stack, size_t words)
{
	bool any = self->budget > 0;
	ptrdiff_t spent = 1;

	for (; any && at < end; spent++) {
		uint32_t word = *at++, operand = word >> OPERAND_SHIFT;
		enum position_operation operation = word & OPERATION_MASK;

		if (operation == POSITIONS_READ) {
			any = read_one(set, mask_of_class(self, operand), words);
		} else if (operation == POSITIONS_RUN) {
			any =
			    read_run(self, set, mask_of_class(self, operand), *at++, stack, words);
		} else if (operation < POSITIONS_CHOICE) {
			any = keep_beside(set, mask_of_class(self, operand), words, word);
		} else {
			const uint32_t *body = at;

			at += operand;
			any = operation == POSITIONS_CHOICE
			          ? run_choice(self, body, at, set, stack, words)
			      : operation == POSITIONS_LOOP
			          ? run_loop(self, body, at, set, stack, words)
			          : run_lookahead(self, body, at, set, stack, words);
		}
	}
	self->budget -= spent;
	return any;
}

/* Most lines take 2 or 4 words, and for those sizes the loops over a set are unrolled. */
static bool
run(struct position_finder *self, const uint32_t *at, const uint32_t *end, uint64_t *set,
    uint64_t *stack)
{
	if (self->words == SHORT_LINE_WORDS / 2)
		return run_on_words(self, at, end, set, stack, SHORT_LINE_WORDS / 2);
	if (self->words == SHORT_LINE_WORDS)
		return run_on_words(self, at, end, set, stack, SHORT_LINE_WORDS);
	return run_on_words(self, at, end, set, stack, self->words);
}

enum rx_status
position_finder_run(struct position_finder *self, const struct position_program *program,
                    size_t *starts)
{
	const uint32_t *code = self->code->words.at;
	size_t need = self->sets.count + (2 * (size_t)program->depth + 2) * self->words;

	if (need > MOST_WORDS)
		return RX_GAVE_UP;
	if (!ARRAY_RESERVE(&self->sets, need))
		return RX_NO_MEMORY;

	uint64_t *set = self->sets.at + self->sets.count;
	ptrdiff_t budget =
	    LEAST_BUDGET + BUDGET_PER_WORD * (ptrdiff_t)(program->end - program->first);

	copy_set(set, self->sets.at, self->words);
	self->budget = budget;

	bool any = run(self, code + program->first, code + program->end, set, set + self->words);

	self->work += (size_t)(budget - self->budget) * (2 + self->words);
	if (self->budget <= 0)
		return RX_GAVE_UP;
	if (!any)
		return RX_NONE;
	*starts = self->sets.count;
	self->sets.count += self->words;
	return RX_OK;
}

size_t
position_finder_work(const struct position_finder *self)
{
	return self->work;
}

const char *
position_finder_next(const struct position_finder *self, size_t starts, const char *from)
{
	const uint64_t *set = self->sets.at + starts;
	size_t length = self->line->length, bit = length - flat_line_index(self->line, from);
	size_t i = bit / 64;
	uint64_t word = set[i] & UINT64_MAX >> (63 - bit % 64);

	while (word == 0 && i > 0)
		word = set[--i];
	if (word == 0)
		return NULL;
	return flat_line_place(self->line, length - (64 * i + 63 - (size_t)__builtin_clzll(word)));
}

/* index_loop.h: builds and searches an index. It is compiled once for each instruction set. */
#ifndef PARSE_JSON_INDEX_LOOP_H
#define PARSE_JSON_INDEX_LOOP_H

#include <assert.h>

#include "base/array.h"
#include "base/vector.h"
#include "parse/json/index.h"

enum {
	/* An index takes lines until they fill most of the L1 cache, but no fewer than 32. */
	ENOUGH_TEXT = 24 << 10,
	ENOUGH_LINES = 32,
};

enum json_class {
	CLASS_STOP,
	CLASS_BACKSLASH,
	CLASS_USUAL_ESCAPE, /* these three are what may follow a backslash */
	CLASS_OTHER_ESCAPE,
	CLASS_U,
	CLASS_HEX,

	/* For compact_loop.h */
	CLASS_QUOTE,
	CLASS_PAST_ASCII,
	CLASS_U_OR_SLASH,
	CLASS_MARK, /* it is exact only for the bytes that may stand outside a string */
};

static ALWAYS_INLINE VEC_TARGET vec
lanes_of_either(vec bytes, uint8_t one, uint8_t other)
{
	return vec_or(vec_equal(bytes, vec_splat(one)), vec_equal(bytes, vec_splat(other)));
}

static ALWAYS_INLINE VEC_TARGET vec
lanes_of_range(vec bytes, uint8_t first, uint8_t count)
{
	return vec_in_range(bytes, vec_splat(vec_range_byte(first)),
	                    vec_splat(vec_range_byte(count)));
}

static ALWAYS_INLINE VEC_TARGET vec
lanes_of_class(enum json_class class, vec bytes)
{
	switch (class) {
	case CLASS_STOP: /* flipping this bit puts the quote next to the control characters */
		return vec_at_most(vec_xor(bytes, vec_splat('"' ^ ' ')), vec_splat(' '));
	case CLASS_BACKSLASH:
		return vec_equal(bytes, vec_splat('\\'));
	case CLASS_USUAL_ESCAPE:
		return vec_or(lanes_of_either(bytes, '"', '\\'), lanes_of_either(bytes, '/', 'n'));
	case CLASS_OTHER_ESCAPE:
		return vec_or(lanes_of_either(bytes, 'b', 'f'), lanes_of_either(bytes, 'r', 't'));
	case CLASS_U:
		return vec_equal(bytes, vec_splat('u'));
	case CLASS_QUOTE:
		return vec_equal(bytes, vec_splat('"'));
	case CLASS_PAST_ASCII:
		return vec_less_signed(bytes, vec_splat(0));
	case CLASS_U_OR_SLASH:
		return lanes_of_either(bytes, 'u', '/');
	case CLASS_MARK:
		return vec_or(vec_or(lanes_of_range(bytes, '{', 256 - '{' + ' ' + 1),
		                     lanes_of_range(bytes, 'I', ']' - 'I' + 1)),
		              vec_equal(bytes, vec_splat(':')));
	default:
		return vec_or(lanes_of_range(bytes, '0', 10),
		              lanes_of_range(vec_or(bytes, vec_splat(0x20)), 'a', 6));
	}
}

/* A bit for each of the JSON_WORD bytes at `text` that is in the class. */
static ALWAYS_INLINE VEC_TARGET uint64_t
bits_of_class(enum json_class class, const char *text)
{
	uint64_t bits = 0;

#pragma GCC unroll 4
	for (ptrdiff_t i = 0; i < JSON_WORD; i += VEC_WIDTH)
		bits |= vec_bits(lanes_of_class(class, vec_load(text + i))) << i;
	return bits;
}

/*
 * The backslashes that start an escape: the first of each run, the third, and so on. Adding its
 * first bit to a run clears the run, which picks out the runs that start on an even bit.
 */
static inline uint64_t
starts_of_escapes(uint64_t backslashes)
{
	const uint64_t even = UINT64_MAX / 3;
	uint64_t firsts = backslashes & ~(backslashes << 1);
	uint64_t odd_runs = backslashes & (backslashes + (firsts & even));

	return backslashes & (even ^ odd_runs);
}

/* A bit for each byte that would start a valid escape of the rarer kinds if it were a backslash. */
static ALWAYS_INLINE VEC_TARGET uint64_t
bits_of_unusual_escapes(const char *text)
{
	uint64_t first = bits_of_class(CLASS_HEX, text + 2),
	         last = bits_of_class(CLASS_HEX, text + 5);
	uint64_t all_four = first & (first >> 1 | last << 2) & (first >> 2 | last << 1) & last;

	return bits_of_class(CLASS_OTHER_ESCAPE, text + 1) |
	       (bits_of_class(CLASS_U, text + 1) & all_four);
}

/*
 * Takes the escaped quotes out of the stops of the listed words, and adds their bad escapes.
 * Which words have a backslash, or a rare escape, cannot be predicted. So each loop lists the words
 * for the next one without a branch.
 */
static ALWAYS_INLINE VEC_TARGET void
mend_stops(uint64_t *stops, const char *text, uint32_t *words, size_t count)
{
	size_t unusual = 0;
	uint64_t carry = 0; /* 1 if the first byte of the word after `previous` is escaped */

	for (size_t i = 0, previous = 0; i < count; i++) {
		size_t word = words[i];
		const char *at = text + word * JSON_WORD;
		uint64_t starts = starts_of_escapes(bits_of_class(CLASS_BACKSLASH, at) &
		                                    ~(carry & (word == previous + 1)));
		uint64_t bad = starts & ~bits_of_class(CLASS_USUAL_ESCAPE, at + 1);

		carry = starts >> 63;
		previous = word;
		stops[word] = (stops[word] & ~(starts << 1)) | bad;
		stops[word + 1] &= ~carry;
		words[unusual] = (uint32_t)word;
		unusual += bad != 0;
	}
	for (size_t i = 0; i < unusual; i++) {
		const char *at = text + (size_t)words[i] * JSON_WORD;

		stops[words[i]] &=
		    ~(bits_of_class(CLASS_BACKSLASH, at) & bits_of_unusual_escapes(at));
	}
}

static ALWAYS_INLINE VEC_TARGET bool
word_has_backslash(const char *text)
{
	vec found = vec_splat(0);

#pragma GCC unroll 4
	for (ptrdiff_t i = 0; i < JSON_WORD; i += VEC_WIDTH)
		found = vec_or(found, lanes_of_class(CLASS_BACKSLASH, vec_load(text + i)));
	return vec_mask(found) != 0;
}

/*
 * Finds the stops of a run of lines. A backslash between two of them may seem to escape the first
 * byte of the second. That does no harm: a line that starts with a quote or a backslash is refused.
 */
static ALWAYS_INLINE VEC_TARGET void
mark_stops(struct json_index *index, size_t start, size_t end)
{
	const char *text = index->text + start;
	uint64_t *first = &index->stops[start / JSON_WORD], *last = &index->stops[end / JSON_WORD];
	size_t shift = start % JSON_WORD, count = (end - start) / JSON_WORD + 1, escaped = 0;
	uint32_t with_backslash[JSON_INDEX_WORDS];

	for (size_t word = 0; word < count; word++) {
		uint64_t stops = bits_of_class(CLASS_STOP, text + word * JSON_WORD);
		bool has_backslash = word_has_backslash(text + word * JSON_WORD);

		first[word] = stops;
		with_backslash[escaped] = (uint32_t)word;
		escaped += has_backslash;
	}
	index->has_escapes |= escaped > 0;
	mend_stops(first, text, with_backslash, escaped);

	/* The bytes before the run may not be readable, so its bits are moved into place. */
	if (shift == 0)
		return;
	for (; last > first; last--)
		*last = *last << shift | last[-1] >> (JSON_WORD - shift);
	*first <<= shift;
}

/* Indexes some lines that have at most a word of other text between them. */
static OUT_OF_LINE VEC_TARGET void
index_run(struct json_index *index, size_t first, size_t last)
{
	size_t start = index->starts[first], end = index->ends[last], later = end;

	mark_stops(index, start, end);
	for (size_t line = first; line <= last; line++)
		index->stops[index->ends[line] / JSON_WORD] |= UINT64_C(1)
		                                               << index->ends[line] % JSON_WORD;
	for (size_t word = end / JSON_WORD, offset = word * JSON_WORD;;
	     word--, offset -= JSON_WORD) {
		uint64_t stops = index->stops[word];

		index->later_stops[word] = (uint32_t)later;
		if (offset <= start)
			return;
		later =
		    select_without_branch(stops != 0, offset + vec_trailing_zeros(stops), later);
	}
}

static VEC_TARGET void
build_index(struct json_index *index, const struct span *texts, size_t stride, size_t count)
{
	const uintptr_t base = (uintptr_t)texts->start;
	size_t line = 0, run = 0, last_end = 0, enough = ENOUGH_TEXT;

	assert(count > 0 && span_length(*texts) <= JSON_INDEX_REACH);
	index->text = texts->start;
	index->has_escapes = false;
	for (count = MIN(count, JSON_INDEX_LINES); line < count; line++, texts += stride) {
		size_t start = (uintptr_t)texts->start - base, end = (uintptr_t)texts->end - base;

		if (end > JSON_INDEX_REACH || (last_end > enough && line >= ENOUGH_LINES))
			break;
		if (__builtin_expect(start - last_end > JSON_WORD, 0)) {
			if (start < last_end || start > end)
				break;
			index_run(index, run, line - 1);
			run = line;
			enough += start - last_end;
		}
		index->starts[line] = (uint32_t)start;
		index->ends[line] = (uint32_t)end;
		last_end = end;
	}
	index_run(index, run, line - 1);
	index->count = line;
}

/* The first stop from `offset` on, which must not be past the end of its line. */
static ALWAYS_INLINE VEC_TARGET size_t
json_next_stop(const struct json_index *index, size_t offset)
{
	uint64_t stops = index->stops[offset / JSON_WORD] >> offset % JSON_WORD;

	return select_without_branch(stops != 0, offset + vec_trailing_zeros(stops),
	                             index->later_stops[offset / JSON_WORD]);
}

#endif

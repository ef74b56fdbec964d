/*
 * token.h: JSON's strings, numbers and words: where each ends, and what a string spells.
 *
 * A json_skip function moves *at past a token and returns true, or to the first byte that cannot be
 * right and returns false. It never moves past `end`, but reads into the padding after it.
 */
#ifndef PARSE_JSON_TOKEN_H
#define PARSE_JSON_TOKEN_H

#include "base/vector.h"
#include "parse/keys.h"

/* The byte at `at`; or at the end NUL, which JSON allows nowhere. */
static inline char
json_peek(const char *at, const char *end)
{
	return (char)(at < end ? *at : '\0');
}

/* Moves *at past any blanks, and returns the byte there as json_peek does. */
static ALWAYS_INLINE char
json_next_token(const char **at, const char *end)
{
	for (;; ++*at) {
		char byte = json_peek(*at, end);

		if (__builtin_expect(byte > ' ', 1) ||
		    (byte != ' ' && byte != '\t' && byte != '\n' && byte != '\r'))
			return byte;
	}
}

static ALWAYS_INLINE VEC_TARGET bool
json_has_backslash(struct span text)
{
	for (const char *at = text.start;; at += VEC_WIDTH) {
		uint64_t found = vec_mask(vec_equal(vec_load(at), vec_splat('\\')));

		if (text.end - at < VEC_WIDTH)
			return (found & ((UINT64_C(1) << (text.end - at) * VEC_MASK_STRIDE) - 1)) !=
			       0;
		if (found != 0)
			return true;
	}
}

/* The type of a valid value, from its first byte. */
static inline enum value_type
json_type_of(char first)
{
	if (first == '"')
		return TYPE_STRING;
	if (first <= '9')
		return TYPE_NUMBER;
	if (first == '{' || first == '[')
		return first == '{' ? TYPE_OBJECT : TYPE_ARRAY;
	return first == 'n' ? TYPE_NULL : TYPE_BOOLEAN;
}

/*
 * Whether a valid value other than a string is NaN, Infinity or -Infinity.
 * Python and others write those, although JSON lacks them. They are read as strings.
 */
static inline bool
json_is_non_finite(struct span value)
{
	return value.end[-1] > '9' && (value.end[-1] == 'N' || value.end[-1] == 'y');
}

/* Reads up to `most` hex digits into *number, and returns how many there were. */
size_t json_read_hex(const char *at, const char *end, size_t most, uint32_t *number);

/* The width of the valid escape whose backslash is at `at`; else minus the offset of the fault. */
ptrdiff_t json_escape_width(const char *at, const char *end);

/*
 * Writes at *to what the escape at `at` stands for, moves *to past that, and returns the escape's
 * end. A surrogate pair is one escape. It returns `at`, with nothing written, if that is no escape.
 */
typedef const char *escape_reader(const char *at, const char *end, char **to);
escape_reader json_read_escape;

/*
 * Adds a copy of the text to `scratch`, with its escapes undone, and returns that. The copy is no
 * longer than the text. A backslash that starts no escape stays.
 */
struct span json_unescape(struct span text, escape_reader *, struct buffer *scratch);

/*
 * Turns a valid value, as written, into a field's text and detail. `scratch` may be NULL if the
 * value is known to hold no escape.
 */
static ALWAYS_INLINE VEC_TARGET struct span
json_decode(struct span value, struct value_detail *detail, struct buffer *scratch)
{
	if (*value.start == '"') {
		value = (struct span){ value.start + 1, value.end - 1 };
		*detail = (struct value_detail){ TYPE_STRING, value };
		if (scratch != NULL && json_has_backslash(value))
			return json_unescape(value, json_read_escape, scratch);
		return value;
	}

	enum value_type type = json_type_of(*value.start);

	if (type == TYPE_NULL)
		value = (struct span){ NULL, NULL };
	else if (json_is_non_finite(value))
		type = TYPE_STRING;
	*detail = (struct value_detail){ type, value };
	return value;
}

/* How many bytes of a string are tested at once. Most strings should take a single step. */
enum { JSON_STEP = VEC_WIDTH > 1 && VEC_MASK_STRIDE == 1 ? 2 * VEC_WIDTH : VEC_WIDTH };

/* The bytes among JSON_STEP that a string cannot simply hold, as by vec_mask. */
struct json_stops {
	uint64_t quotes;
	uint64_t others; /* backslashes and control characters */
};

static ALWAYS_INLINE VEC_TARGET struct json_stops
json_find_stops(const char *at)
{
	struct json_stops stops = { 0, 0 };

#pragma GCC unroll 2
	for (ptrdiff_t i = 0; i < JSON_STEP; i += VEC_WIDTH) {
		vec bytes = vec_load(at + i);
		vec controls = vec_at_most(bytes, vec_splat(0x1F));

		stops.quotes |= vec_mask(vec_equal(bytes, vec_splat('"'))) << i;
		stops.others |= vec_mask(vec_or(controls, vec_equal(bytes, vec_splat('\\')))) << i;
	}
	return stops;
}

/*
 * From the opening quote. Sets *escaped if the string has an escape, and else leaves it alone.
 *
 * A token can be read only once the end of the one before is known, so that wait sets the speed.
 * Here the end is computed from the quotes alone. The other stops only decide a branch, and the CPU
 * does not wait for a branch that it can predict.
 */
static ALWAYS_INLINE VEC_TARGET bool
json_skip_string(const char **at, const char *end, bool *escaped)
{
	const char *next = *at + 1;

	while (next < end) {
		struct json_stops stops = json_find_stops(next);

		if (__builtin_expect((stops.others & (stops.quotes ^ (stops.quotes - 1))) != 0,
		                     0)) {
			next += vec_first(stops.others);
			if (json_peek(next, end) != '\\')
				break;

			ptrdiff_t width = json_escape_width(next, end);

			*escaped = true;
			next += width < 0 ? -width : width;
			if (width < 0)
				break;
		} else if (stops.quotes != 0) {
			next += vec_first(stops.quotes);
			if (__builtin_expect(next >= end, 0))
				break;
			*at = next + 1;
			return true;
		} else {
			next += JSON_STEP;
		}
	}
	*at = MIN(next, end);
	return false;
}

/* One digit or more. */
static ALWAYS_INLINE bool
json_skip_digits(const char **at, const char *end)
{
	const char *start = *at;

	while ((uint8_t)(json_peek(*at, end) - '0') <= 9)
		++*at;
	return *at > start;
}

static ALWAYS_INLINE bool
json_skip_number(const char **at, const char *end)
{
	if (__builtin_expect(json_peek(*at, end) == '-', 0))
		++*at;

	const char *first = *at;

	if (!json_skip_digits(at, end))
		return false;
	if (*first == '0' && *at > first + 1) {
		*at = first + 1;
		return false;
	}
	if (json_peek(*at, end) == '.') {
		++*at;
		if (!json_skip_digits(at, end))
			return false;
	}
	if (__builtin_expect((json_peek(*at, end) | 0x20) != 'e', 1))
		return true;
	++*at;
	if (json_peek(*at, end) == '+' || json_peek(*at, end) == '-')
		++*at;
	return json_skip_digits(at, end);
}

static ALWAYS_INLINE bool
json_skip_word(const char **at, const char *end, const char *word)
{
	size_t size = strlen(word);

	if ((size_t)(end - *at) >= size && memcmp(*at, word, size) == 0) {
		*at += size;
		return true;
	}
	while (json_peek(*at, end) == *word++)
		++*at;
	return false;
}

/* A number or a word. */
static ALWAYS_INLINE bool
json_skip_bare(const char **at, const char *end)
{
	char first = json_peek(*at, end);

	if (__builtin_expect(first == '-' && json_peek(*at + 1, end) == 'I', 0))
		return json_skip_word(at, end, "-Infinity");
	if (first <= '9')
		return json_skip_number(at, end);
	if (first == 'N' || first == 'I')
		return json_skip_word(at, end, first == 'N' ? "NaN" : "Infinity");
	if (first == 'n')
		return json_skip_word(at, end, "null");
	return first == 't' ? json_skip_word(at, end, "true") : json_skip_word(at, end, "false");
}

#endif

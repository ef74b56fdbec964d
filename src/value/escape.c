#include "value/escape.h"

#include "base/array.h"
#include "base/utf8.h"
#include "value/number/number.h"

/* Room is made for a stretch of text at a time, as if each byte took the longest spelling. */
enum { STRETCH = 4096 };

/* Writes an ASCII byte that is special, and returns the end. */
static inline char *
spell(enum escape escape, char byte, char *to)
{
	static const char letters[128] = { ['\b'] = 'b', ['\f'] = 'f', ['\n'] = 'n', ['\r'] = 'r',
		                           ['\t'] = 't', ['"'] = '"',  ['\\'] = '\\' };

	if (escape == ESCAPE_CSV) {
		to[0] = to[1] = byte;
		return to + (byte == '"' ? 2 : 1);
	}
	if (escape == ESCAPE_SHELL)
		return stpcpy(to, "'\\''");
	to[0] = '\\';
	to[1] = letters[byte & 0x7F];
	if (to[1] != '\0')
		return to + 2;
	to = stpcpy(to, "\\u00");
	*to++ = (char)('0' + byte / 16);
	*to++ = "0123456789abcdef"[byte % 16];
	return to;
}

/* JSON goes a step at a time, whatever mix of quotes and scripts the step holds. */

/* The lanes of a step that hold a byte from `low` to `high`. */
static ALWAYS_INLINE uint64_t
lanes_between(const char *at, uint8_t low, uint8_t high)
{
	uint64_t mask = 0;

#pragma GCC unroll 2
	for (size_t i = 0; i < ESCAPE_STEP; i += VEC_WIDTH)
		mask |= vec_mask(vec_in_range(vec_load(at + i), vec_splat(vec_range_byte(low)),
		                              vec_splat(vec_range_byte(high - low + 1))))
		        << i;
	return mask;
}

static inline uint64_t
lane_bit(size_t lane)
{
	return (uint64_t)1 << lane * VEC_MASK_STRIDE;
}

/*
 * How many bytes, at most `most`, which is less than a step, are whole characters of valid UTF-8.
 * It stops at those of four bytes too, which are rare.
 */
static ALWAYS_INLINE size_t
count_valid(const char *at, size_t most)
{
	uint64_t past_ascii = lanes_between(at, 0x80, 0xFF);

	if (past_ascii == 0)
		return most;

	uint64_t followers = lanes_between(at, 0x80, 0xBF);
	uint64_t leads = lanes_between(at, 0xC2, 0xDF);
	uint64_t stops = past_ascii & ~(leads | followers);

	if (stops != 0) { /* take those of three bytes that are neither overlong nor a surrogate */
		uint64_t low = lanes_between(at + 1, 0x80, 0x9F);
		uint64_t of_three = lanes_between(at, 0xE0, 0xEF) &
		                    ~(lanes_between(at, 0xE0, 0xE0) & low) &
		                    ~(lanes_between(at, 0xED, 0xED) & ~low);

		stops &= ~of_three;
		leads |= of_three | of_three << VEC_MASK_STRIDE;
	}

	uint64_t expected = leads << VEC_MASK_STRIDE;
	uint64_t every_lane = UINT64_MAX / (lane_bit(1) - 1);

	stops |= (followers ^ expected) | lane_bit(most);

	/* The first stop may cut a character short: go back to where that starts. */
	return vec_last(every_lane & ~expected & (stops ^ (stops - 1)));
}

/* Writes valid UTF-8 that is shorter than a step, and returns the end. */
static ALWAYS_INLINE char *
copy_valid(char *to, const char *at, size_t size)
{
	uint64_t specials = 0;
	size_t done = 0;

#pragma GCC unroll 2
	for (size_t i = 0; i < ESCAPE_STEP; i += VEC_WIDTH) {
		vec bytes = vec_load(at + i);

		specials |= vec_mask(vec_or(vec_at_most(bytes, vec_splat(' ' - 1)),
		                            escape_either(bytes, '"', '\\')))
		            << i;
	}
	memcpy(to, at, ESCAPE_STEP);
	for (specials &= lane_bit(size) - 1; specials != 0; specials &= specials - 1) {
		size_t lane = vec_first(specials);

		to = spell(ESCAPE_JSON, at[lane], to + (lane - done));
		done = lane + 1;
		memcpy(to, at + done, ESCAPE_STEP);
	}
	return to + (size - done);
}

/* Writes from *from to `stop` or a little further, but not past `end`, and moves *from there. */
static ALWAYS_INLINE char *
copy_json(char *to, const char **from, const char *stop, const char *end, bool *converted)
{
	const char *at = *from;

	while (at < stop) {
		size_t valid = count_valid(at, MIN((size_t)(end - at), (size_t)ESCAPE_STEP - 1));

		if (__builtin_expect(valid > 0, 1)) {
			to = copy_valid(to, at, valid);
			at += valid;
			continue;
		}

		struct character character = utf8_decode(at, end);

		at += character.width;
		*converted |= character.width == 1;
		to += utf8_encode(character.code, to);
	}
	*from = at;
	return to;
}

char *
escape_json_text(char *to, const char *at, const char *end, bool *converted)
{
	return copy_json(to, &at, end, end, converted);
}

/* Appends the text with its special bytes spelled out. Returns whether it had stray bytes. */
static ALWAYS_INLINE bool
add_escaped(struct buffer *out, enum escape escape, const char *at, const char *end)
{
	bool converted = false;

	while (at < end) {
		const char *stop = at + MIN(end - at, STRETCH);
		char *to = buffer_reserve(out, ESCAPE_LONGEST * (size_t)(stop - at + ESCAPE_STEP));

		if (escape == ESCAPE_JSON)
			to = copy_json(to, &at, stop, end, &converted);
		while (at < stop) {
			size_t plain = escape_copy_plain(escape, to, at, (size_t)(stop - at));

			at += plain, to += plain;
			if (at < stop)
				to = spell(escape, *at++, to);
		}
		out->length = (size_t)(to - out->data);
	}
	return converted;
}

/* Appends the rest of a string, from its first special byte, and the closing quote. */
static OUT_OF_LINE bool
finish_json(struct buffer *out, const char *at, const char *end)
{
	bool converted = add_escaped(out, ESCAPE_JSON, at, end);

	buffer_add_byte(out, '"');
	return converted;
}

bool
escape_json(struct buffer *out, const char *at, const char *end)
{
	size_t size = (size_t)(end - at);
	char *to = buffer_reserve(out, size + strlen("\"\""));
	size_t plain = size > 0 ? escape_copy_plain(ESCAPE_JSON, to + 1, at, size) : 0;

	to[0] = to[1 + plain] = '"';
	out->length += 1 + plain + (plain == size);
	return plain < size && finish_json(out, at + plain, end);
}

static bool
is_formula(const char *at, const char *end)
{
	struct number number;

	return at < end && escape_starts_formula(*at) && !(*at == '-' && end - at == 1) &&
	       !number_parse(&number, at, end);
}

void
escape_csv(struct buffer *out, const char *at, const char *end, bool raw)
{
	size_t size = (size_t)(end - at);
	bool guarded = !raw && is_formula(at, end);
	char *to = buffer_reserve(out, size + 1);

	*to = '\'';
	if (escape_copy_plain(ESCAPE_CSV, to + guarded, at, size) == size) {
		out->length += guarded + size;
		return;
	}
	buffer_add_byte(out, '"');
	if (guarded)
		buffer_add_byte(out, '\'');
	add_escaped(out, ESCAPE_CSV, at, end);
	buffer_add_byte(out, '"');
}

void
escape_tsv(struct buffer *out, const char *at, const char *end)
{
	add_escaped(out, ESCAPE_TSV, at, end);
}

void
escape_shell(struct buffer *out, const char *at, const char *end)
{
	buffer_add_byte(out, '\'');
	add_escaped(out, ESCAPE_SHELL, at, end);
	buffer_add_byte(out, '\'');
}

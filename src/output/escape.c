#include "output/escape.h"

#include "base/array.h"
#include "base/utf8.h"
#include "value/number.h"

/* Room is made for a stretch of text at a time, as if each byte took the longest spelling. */
enum { STRETCH = 4096, LONGEST_SPELLING = 6 };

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

static inline uint64_t
lanes_between(vec bytes, uint8_t low, uint8_t high)
{
	return vec_mask(escape_between(bytes, low, high));
}

/*
 * How many bytes, fewer than a vector and at most `size`, are whole characters that JSON takes as
 * they are. It stops at those of four bytes too, which are rare.
 */
static inline size_t
count_valid(const char *at, size_t size)
{
	vec bytes = vec_load(at);
	uint64_t followers = lanes_between(bytes, 0x80, 0xBF);
	uint64_t leads = lanes_between(bytes, 0xC2, 0xEF);
	uint64_t of_three = lanes_between(bytes, 0xE0, 0xEF);
	uint64_t expected = (leads | of_three << VEC_MASK_STRIDE) << VEC_MASK_STRIDE;
	uint64_t stops = vec_mask(escape_lanes(ESCAPE_JSON, bytes)) & ~(leads | followers);

	if (of_three != 0) { /* neither overlong nor a surrogate */
		uint64_t low = lanes_between(vec_load(at + 1), 0x80, 0x9F);

		stops |= (lanes_between(bytes, 0xE0, 0xE0) & low) |
		         (lanes_between(bytes, 0xED, 0xED) & ~low);
	}
	stops |= followers ^ expected;
	stops |= (uint64_t)1 << (MIN(size + 1, VEC_WIDTH) - 1) * VEC_MASK_STRIDE;

	/* The first stop may cut a character short: go back to where that starts. */
	return vec_last(vec_mask(vec_splat(0xFF)) & ~expected & (stops ^ (stops - 1)));
}

/* Writes one character past ASCII, as valid UTF-8, or more. Returns the end. */
static inline char *
copy_unicode(const char **at, const char *end, char *to, bool *converted)
{
	size_t valid = count_valid(*at, (size_t)(end - *at));

	if (valid > 0) {
		memcpy(to, *at, VEC_WIDTH);
		*at += valid;
		return to + valid;
	}

	struct character character = utf8_decode(*at, end);

	*at += character.width;
	*converted |= character.width == 1;
	return to + utf8_encode(character.code, to);
}

/* Appends the text with its special bytes spelled out. Returns whether it had stray bytes. */
static ALWAYS_INLINE bool
add_escaped(struct buffer *out, enum escape escape, const char *at, const char *end)
{
	bool converted = false;

	while (at < end) {
		const char *stop = at + MIN(end - at, STRETCH);
		char *to = buffer_reserve(out, LONGEST_SPELLING * (size_t)(stop - at + VEC_WIDTH));

		while (at < stop) {
			if (escape == ESCAPE_JSON && (uint8_t)*at >= 0x80) {
				to = copy_unicode(&at, end, to, &converted);
				continue;
			}

			size_t plain = escape_copy_plain(escape, to, at, (size_t)(stop - at));

			at += plain, to += plain;
			if (at < stop && (uint8_t)*at < 0x80)
				to = spell(escape, *at++, to);
		}
		out->length = (size_t)(to - out->data);
	}
	return converted;
}

bool
escape_json(struct buffer *out, const char *at, const char *end)
{
	buffer_add_byte(out, '"');

	bool converted = add_escaped(out, ESCAPE_JSON, at, end);

	buffer_add_byte(out, '"');
	return converted;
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

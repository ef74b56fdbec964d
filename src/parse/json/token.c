#include "parse/json/token.h"

#include "base/utf8.h"

enum { HIGH_SURROGATES = 0xD800, LOW_SURROGATES = 0xDC00, SURROGATES_EACH = 0x400 };
enum { UNICODE_ESCAPE_WIDTH = 6, REPLACEMENT_CHARACTER = 0xFFFD };

/* What a backslash and each byte stand for; 0 if they are no escape of two bytes. */
static const char short_escapes[256] = {
	['"'] = '"',  ['\\'] = '\\', ['/'] = '/',  ['b'] = '\b',
	['f'] = '\f', ['n'] = '\n',  ['r'] = '\r', ['t'] = '\t',
};

/* -1 if the byte is no hex digit. */
static inline int32_t
hex_value(char byte)
{
	static const uint8_t plus_one[256] = {
		['0'] = 1,  2,  3,  4,  5,  6,  7, 8, 9, 10, /* the digits */
		['A'] = 11, 12, 13, 14, 15, 16,              /* the capitals */
		['a'] = 11, 12, 13, 14, 15, 16,
	};

	return plus_one[(uint8_t)byte] - 1;
}

size_t
json_read_hex(const char *at, const char *end, size_t most, uint32_t *number)
{
	size_t count = 0;

	for (*number = 0; count < most && at + count < end && hex_value(at[count]) >= 0; count++)
		*number = *number << 4 | (uint32_t)hex_value(at[count]);
	return count;
}

ptrdiff_t
json_escape_width(const char *at, const char *end)
{
	char letter = json_peek(at + 1, end);
	uint32_t code;

	if (letter != 'u')
		return short_escapes[(uint8_t)letter] != 0 ? 2 : -1;

	ptrdiff_t width = 2 + (ptrdiff_t)json_read_hex(at + 2, end, 4, &code);

	return width == UNICODE_ESCAPE_WIDTH ? width : -width;
}

/* Whether \uHHHH stands at `at`. The digits are checked together, with no branch for each. */
static ALWAYS_INLINE bool
read_code_unit(const char *at, const char *end, uint32_t *unit)
{
	if (end - at < UNICODE_ESCAPE_WIDTH || at[0] != '\\' || at[1] != 'u')
		return false;

	int32_t sum = hex_value(at[2]) * 4096 | hex_value(at[3]) * 256 | hex_value(at[4]) * 16 |
	              hex_value(at[5]);

	*unit = (uint32_t)sum;
	return sum >= 0;
}

const char *
json_read_escape(const char *at, const char *end, char **to)
{
	char byte = short_escapes[(uint8_t)json_peek(at + 1, end)];
	uint32_t code, low;

	if (byte != 0) {
		*(*to)++ = byte;
		return at + 2;
	}
	if (!read_code_unit(at, end, &code))
		return at;
	at += UNICODE_ESCAPE_WIDTH;
	if (code - HIGH_SURROGATES < SURROGATES_EACH && read_code_unit(at, end, &low) &&
	    low - LOW_SURROGATES < SURROGATES_EACH) {
		code =
		    0x10000 + (code - HIGH_SURROGATES) * SURROGATES_EACH + (low - LOW_SURROGATES);
		at += UNICODE_ESCAPE_WIDTH;
	} else if (code - HIGH_SURROGATES < 2 * SURROGATES_EACH) {
		code = REPLACEMENT_CHARACTER;
	}
	*to += utf8_encode(code, *to);
	return at;
}

struct span
json_unescape(struct span text, escape_reader *read_escape, struct buffer *scratch)
{
	size_t size = (size_t)(text.end - text.start);

	char *start = buffer_reserve(scratch, size), *to = start;

	for (const char *at = text.start; at < text.end;) {
		/* Copy a whole vector, which the padding allows, and keep it up to a backslash. */
		uint64_t backslashes = vec_mask(vec_equal(vec_load(at), vec_splat('\\')));
		ptrdiff_t plain = backslashes != 0 ? (ptrdiff_t)vec_first(backslashes) : VEC_WIDTH;

		plain = MIN(plain, text.end - at);
		memcpy(to, at, VEC_WIDTH);
		at += plain, to += plain;
		while (at < text.end && *at == '\\') {
			const char *after = read_escape(at, text.end, &to);

			if (after == at)
				*to++ = *after++;
			at = after;
		}
	}
	scratch->length += (size_t)(to - start);
	return (struct span){ start, to };
}

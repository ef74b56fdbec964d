#include "parse/json/token.h"

#include "base/utf8.h"

enum { HIGH_SURROGATES = 0xD800, LOW_SURROGATES = 0xDC00, SURROGATES_EACH = 0x400 };
enum { UNICODE_ESCAPE_WIDTH = 6, REPLACEMENT_CHARACTER = 0xFFFD };

/* What a backslash and each byte stand for; 0 if they are no escape of two bytes. */
static const char short_escapes[256] = {
	['"'] = '"',  ['\\'] = '\\', ['/'] = '/',  ['b'] = '\b',
	['f'] = '\f', ['n'] = '\n',  ['r'] = '\r', ['t'] = '\t',
};

size_t
json_read_hex(const char *at, const char *end, size_t most, uint32_t *number)
{
	size_t count = 0;

	for (*number = 0; count < most && at + count < end; count++) {
		uint32_t byte = (uint8_t)at[count], digit = byte - '0',
		         letter = (byte | 0x20) - 'a';

		if (digit > 9 && letter > 5)
			break;
		*number = *number << 4 | (digit <= 9 ? digit : letter + 10);
	}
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

/* Whether \uHHHH stands at `at`. */
static bool
read_code_unit(const char *at, const char *end, uint32_t *unit)
{
	return end - at >= UNICODE_ESCAPE_WIDTH && at[0] == '\\' && at[1] == 'u' &&
	       json_read_hex(at + 2, end, 4, unit) == 4;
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
		if (backslashes != 0 && at < text.end) {
			const char *after = read_escape(at, text.end, &to);

			if (after == at)
				*to++ = *after++;
			at = after;
		}
	}
	scratch->length += (size_t)(to - start);
	return (struct span){ start, to };
}

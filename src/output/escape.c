#include "output/escape.h"

#include "base/utf8.h"
#include "output/number.h"

/* Appends the bytes before the first special one, and returns where that is. */
static inline __attribute__((always_inline)) const char *
add_plain(struct buffer *out, enum escape escape, const char *at, const char *end)
{
	size_t size = (size_t)(end - at);
	size_t plain = escape_copy_plain(escape, buffer_reserve(out, size), at, size);

	out->length += plain;
	return at + plain;
}

/* Appends the byte as \n, \" or the like; false if it has no such spelling. */
static bool
add_backslashed(struct buffer *out, char byte)
{
	static const char letters[128] = { ['\b'] = 'b', ['\f'] = 'f', ['\n'] = 'n', ['\r'] = 'r',
		                           ['\t'] = 't', ['"'] = '"',  ['\\'] = '\\' };
	char spelling[] = { '\\', letters[byte & 0x7F] };

	if (spelling[1] != '\0')
		buffer_add(out, spelling, sizeof spelling);
	return spelling[1] != '\0';
}

/* Appends the run of characters past ASCII that starts at `at`, and returns its end. */
static const char *
add_unicode(struct buffer *out, const char *at, const char *end, bool *converted)
{
	while (at < end && (uint8_t)*at >= 0x80) {
		struct character character = utf8_decode(at, end);
		char *to = buffer_reserve(out, UTF8_LONGEST);

		if (character.width == 1) {
			out->length += utf8_encode(character.code, to);
			*converted = true;
		} else {
			memcpy(to, at, UTF8_LONGEST);
			out->length += character.width;
		}
		at += character.width;
	}
	return at;
}

bool
escape_json(struct buffer *out, const char *at, const char *end)
{
	bool converted = false;

	buffer_add_byte(out, '"');
	while ((at = add_plain(out, ESCAPE_JSON, at, end)) < end) {
		if ((uint8_t)*at >= 0x80) {
			at = add_unicode(out, at, end, &converted);
			continue;
		}
		if (!add_backslashed(out, *at))
			buffer_printf(out, "\\u%04x", *at);
		at++;
	}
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
	size_t start = out->length;
	bool guarded = !raw && is_formula(at, end);

	if (guarded)
		buffer_add_byte(out, '\'');
	if (add_plain(out, ESCAPE_CSV, at, end) == end)
		return;
	out->length = start;
	buffer_add(out, "\"'", guarded ? 2 : 1);
	for (; (at = add_plain(out, ESCAPE_CSV, at, end)) < end; at++) {
		if (*at == '"')
			buffer_add_byte(out, '"');
		buffer_add_byte(out, *at);
	}
	buffer_add_byte(out, '"');
}

void
escape_tsv(struct buffer *out, const char *at, const char *end)
{
	for (; (at = add_plain(out, ESCAPE_TSV, at, end)) < end; at++)
		add_backslashed(out, *at);
}

void
escape_shell(struct buffer *out, const char *at, const char *end)
{
	buffer_add_byte(out, '\'');
	for (; (at = add_plain(out, ESCAPE_SHELL, at, end)) < end; at++)
		buffer_add_string(out, "'\\''");
	buffer_add_byte(out, '\'');
}

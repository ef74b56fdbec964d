#include "output/caret.h"

#include <err.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>

#include "base/utf8.h"
#include "regex/regex.h"

enum { SHOWN_BEFORE = 160, SHOWN_AFTER = 80 }; /* bytes */

size_t
caret_add_visible(struct buffer *out, const char *at, const char *end)
{
	size_t columns = 0;

	while (at < end) {
		struct character character = utf8_decode(at, end);
		bool stray = character.width == 1 && character.code >= 0x80;
		int width = stray ? -1 : rx_columns(character.code);
		size_t before = out->length;

		if (width >= 0)
			buffer_add(out, at, character.width);
		else if (*at == '\t')
			buffer_add_string(out, "\\t");
		else if (character.width == 1)
			buffer_printf(out, "\\x%02X", (uint8_t)*at);
		else
			buffer_printf(out, "\\x{%X}", character.code);
		columns += width >= 0 ? (size_t)width : out->length - before;
		at += character.width;
	}
	return columns;
}

void
caret_show(struct buffer *out, const char *source, size_t length, size_t offset)
{
	if (offset > length)
		return;

	const char *limit = source + length;
	const char *place = offset < length ? utf8_align(source, source + offset, limit) : limit;
	const char *start = place, *end = place;

	while (start > source && start[-1] != '\n' && place - start < SHOWN_BEFORE)
		start -= utf8_decode_before(source, start).width;
	while (end < limit && *end != '\n' && end - place < SHOWN_AFTER)
		end += utf8_decode(end, limit).width;

	const char *margin = start > source && start[-1] != '\n' ? "  ..." : "  ";

	buffer_add_string(out, margin);
	size_t column = strlen(margin) + caret_add_visible(out, start, place);
	caret_add_visible(out, place, end);
	buffer_printf(out, "%s\n%*s^\n", end < limit && *end != '\n' ? "..." : "", (int)column, "");
}

void
caret_warn(const char *source, size_t length, size_t offset, const char *format, ...)
{
	struct buffer shown = { 0 };
	va_list arguments;

	va_start(arguments, format);
	vwarnx(format, arguments);
	va_end(arguments);
	caret_show(&shown, source, length, offset);
	if (shown.length > 0)
		fwrite(shown.data, 1, shown.length, stderr);
	buffer_free(&shown);
}

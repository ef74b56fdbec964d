#include "base/message.h"

#include <err.h>
#include <stdio.h>

enum { LONGEST_MESSAGE = 16 << 10 }; /* in bytes, before escaping; the rest is cut off */

bool
message_must_escape(struct character character)
{
	uint32_t code = character.code;

	return code < ' ' || (code >= 0x7F && (code < 0xA0 || character.width == 1)) ||
	       (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

void
message_add_escape(struct buffer *out, struct character character, char lead)
{
	if (lead == '\t' || lead == '\n' || lead == '\r')
		buffer_add_string(out, lead == '\t' ? "\\t" : lead == '\n' ? "\\n" : "\\r");
	else if (character.width == 1)
		buffer_printf(out, "\\x%02X", (uint8_t)lead);
	else
		buffer_printf(out, "\\x{%X}", character.code);
}

void
message_add(struct buffer *out, const char *format, va_list arguments)
{
	struct buffer text = { 0 };

	vsnprintf(buffer_reserve(&text, LONGEST_MESSAGE), LONGEST_MESSAGE, format, arguments);
	for (const char *at = text.data, *end = strchr(at, '\0'); at < end;) {
		struct character character = utf8_decode(at, end);

		if (message_must_escape(character))
			message_add_escape(out, character, *at);
		else
			buffer_add(out, at, character.width);
		at += character.width;
	}
	buffer_free(&text);
}

void
message_vwarn(const char *format, va_list arguments)
{
	struct buffer text = { 0 };

	message_add(&text, format, arguments);
	buffer_add_byte(&text, '\0');
	warnx("%s", text.data);
	buffer_free(&text);
}

void
message_warn(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	message_vwarn(format, arguments);
	va_end(arguments);
}

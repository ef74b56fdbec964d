#include "expr/modifier/unquote.h"

#include "parse/json/token.h"

/* An escape_reader. Web servers write \xHH for a byte. */
static const char *
read_escape(const char *at, const char *end, char **to)
{
	uint32_t byte;

	if (json_peek(at + 1, end) != 'x' || json_read_hex(at + 2, end, 2, &byte) != 2)
		return json_read_escape(at, end, to);
	*(*to)++ = (char)byte;
	return at + strlen("\\xHH");
}

void
unquote_string(struct buffer *out, struct span text)
{
	if (text.end - text.start >= 2 && (*text.start == '"' || *text.start == '\'') &&
	    text.end[-1] == *text.start)
		text.start++, text.end--;
	json_unescape(text, read_escape, out);
}

void
unquote_url(struct buffer *out, struct span text)
{
	char *to = buffer_reserve(out, (size_t)(text.end - text.start));

	for (const char *at = text.start; at < text.end; at++) {
		uint32_t byte;

		if (*at == '%' && json_read_hex(at + 1, text.end, 2, &byte) == 2) {
			*to++ = (char)byte;
			at += 2;
		} else {
			*to++ = *at;
		}
	}
	out->length = (size_t)(to - out->data);
}

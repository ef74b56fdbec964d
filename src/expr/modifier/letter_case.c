#include "expr/modifier/letter_case.h"

#include "base/utf8.h"
#include "regex/regex.h"

void
letter_case_write(struct buffer *out, struct span text, bool upper, size_t count, bool bytes)
{
	size_t size = span_length(text);

	if (count >= size &&
	    (letter_case_copy_ascii(buffer_reserve(out, size), text.start, size, upper) || bytes)) {
		out->length += size;
		return;
	}
	for (; text.start < text.end && count > 0; count--) {
		char byte = *text.start;
		struct character character = utf8_decode(text.start, text.end);

		if (bytes || character.width == 1) {
			bool changes =
			    upper ? byte >= 'a' && byte <= 'z' : byte >= 'A' && byte <= 'Z';

			buffer_add_byte(out, (char)(changes ? byte ^ 0x20 : byte));
			text.start++;
		} else {
			uint32_t code = (upper ? rx_to_upper : rx_to_lower)(character.code);
			char *to = buffer_reserve(out, UTF8_LONGEST);

			out->length += utf8_encode(code, to);
			text.start += character.width;
		}
	}
	buffer_add_padded(out, text.start, span_length(text));
}

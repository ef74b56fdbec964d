#include "sed/listing.h"

/* Writes the byte as the l command shows it, and returns the length of that. */
static size_t
spell_byte(uint8_t byte, char character[static 4])
{
	static const char escaped[] = "\\\a\b\f\n\r\t\v";
	const char *known = memchr(escaped, byte, sizeof escaped - 1);

	character[0] = '\\';
	if (known != NULL) {
		character[1] = "\\abfnrtv"[known - escaped];
		return 2;
	}
	if (byte >= ' ' && byte <= '~') {
		character[0] = (char)byte;
		return 1;
	}
	for (int i = 3; i > 0; i--, byte >>= 3)
		character[i] = (char)('0' + (byte & 7));
	return 4;
}

void
listing_add(const struct text *text, uint64_t width, struct buffer *out)
{
	uint64_t column = 0;

	for (const char *at = text->begin; at < text->end; at++) {
		char character[4];
		size_t length = spell_byte((uint8_t)*at, character);

		if (width > 0 && column + length >= width) {
			buffer_add(out, (char[]){ '\\', text->terminator }, 2);
			column = 0;
		}
		buffer_add(out, character, length);
		column += length;
	}
	buffer_add(out, (char[]){ '$', text->terminator }, 2);
}

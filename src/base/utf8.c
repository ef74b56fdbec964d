#include "base/utf8.h"

#include <stdbool.h>

static bool
continues(char byte)
{
	return (byte & 0xC0) == 0x80;
}

uint32_t
utf8_stray_code(uint8_t byte)
{
	static const uint16_t unlike_latin1[32] = {
		0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
		0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0x008D, 0x017D, 0x008F,
		0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
		0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178,
	};

	return byte >= 0x80 && byte < 0xA0 ? unlike_latin1[byte - 0x80] : byte;
}

/* Decodes what utf8_decode leaves: sequences of three and four bytes, and strays. */
struct character
utf8_decode_long(const char *at, const char *end)
{
	uint8_t lead = (uint8_t)*at;
	struct character stray = { utf8_stray_code(lead), 1 };
	uint32_t width = lead >= 0xF0 ? 4 : 3;
	uint32_t code = lead & (0x7FU >> width);

	if (lead < 0xE0 || lead > 0xF4 || (size_t)(end - at) < width)
		return stray;
	for (uint32_t i = 1; i < width; i++) {
		if (!continues(at[i]))
			return stray;
		code = code << 6 | ((uint32_t)at[i] & 0x3F);
	}
	if (code < (width == 3 ? 0x800 : 0x10000) || code > UNICODE_LAST || code >> 11 == 0x1B)
		return stray; /* overlong, too large, or a surrogate */
	return (struct character){ code, width };
}

const char *
utf8_align(const char *begin, const char *at, const char *end)
{
	const char *lead = at;

	while (lead > begin && at - lead < UTF8_LONGEST - 1 && continues(*lead))
		lead--;
	return lead < at && lead + utf8_decode(lead, end).width > at ? lead : at;
}

struct character
utf8_decode_before(const char *begin, const char *at)
{
	return utf8_decode(utf8_align(begin, at - 1, at), at);
}

size_t
utf8_encode(uint32_t code, char *to)
{
	static const uint8_t lead[] = { 0, 0x00, 0xC0, 0xE0, 0xF0 };
	size_t width = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;

	for (size_t i = width - 1; i > 0; i--, code >>= 6)
		to[i] = (char)(0x80 | (code & 0x3F));
	to[0] = (char)(lead[width] | code);
	return width;
}

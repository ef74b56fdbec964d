/*
 * resync.c: iconv tells where an undecodable character starts, but not where it ends. Going on at
 * the next byte would read the second half of Shift_JIS's 87 90 as the first half of another
 * character, and spoil the text up to the next ASCII. So the end comes from the ranges of lead and
 * trail bytes, which unassigned characters keep to as well.
 *
 * An encoding has many names, so its layout is found by what it makes of a sample.
 */
#include "input/encoding/resync.h"

#include <assert.h>
#include <stdint.h>

#include "base/array.h"
#include "base/encoder.h"

#define SAMPLE(literal) (literal), sizeof(literal) - 1

/* The first sample whose bytes the encoding decodes to its text gives the layout. */
static const struct layout_sample {
	enum byte_layout layout;
	const char *bytes;
	size_t size;
	const char *text;
} samples[] = {
	{ LAYOUT_UTF8, SAMPLE("\xE4\xB8\x80"), "一" },
	{ LAYOUT_UTF16LE, SAMPLE("\0\x4E"), "一" },
	{ LAYOUT_UTF16BE, SAMPLE("\x4E\0"), "一" },
	{ LAYOUT_UTF32, SAMPLE("\0\x4E\0\0"), "一" },
	{ LAYOUT_UTF32, SAMPLE("\0\0\x4E\0"), "一" },
	{ LAYOUT_SHIFT_JIS, SAMPLE("\x88\x9F"), "亜" },
	{ LAYOUT_EUC_JP, SAMPLE("\xB0\xA1"), "亜" },
	{ LAYOUT_GBK, SAMPLE("\x81\x40"), "丂" },
	{ LAYOUT_UHC, SAMPLE("\x81\x41"), "갂" },
	{ LAYOUT_EUC, SAMPLE("\xB0\xA1"), "啊" },
	{ LAYOUT_EUC, SAMPLE("\xB0\xA1"), "가" },
	{ LAYOUT_EUC_TW, SAMPLE("\xC4\xA1"), "一" },
	{ LAYOUT_JOHAB, SAMPLE("\x88\x61"), "가" },
	{ LAYOUT_BIG5, SAMPLE("\xA4\x40"), "一" },
	{ LAYOUT_ISO2022, SAMPLE("\033$B0!\033(B"), "亜" },
	{ LAYOUT_ISO2022, SAMPLE("\033$)C\0160!\017"), "가" },
	{ LAYOUT_ISO2022, SAMPLE("\033$)A\0160!\017"), "啊" },
	{ LAYOUT_EBCDIC, SAMPLE("\x0E\x40\x40\x0F"), "\u3000" },
};

/*
 * Whether the bytes, read from the initial state, decode to `text`. Without `flush`, a letter that
 * the converter holds back is left out.
 */
static bool
decodes_to(iconv_t converter, const char *bytes, size_t size, bool flush, const char *text)
{
	char decoded[32], *in = (char *)bytes, *out = decoded;
	size_t room = sizeof decoded - 1;

	iconv(converter, NULL, NULL, NULL, NULL);
	if (iconv(converter, &in, &size, &out, &room) == (size_t)-1)
		return false;
	if (flush)
		iconv(converter, NULL, NULL, &out, &room);
	*out = '\0';
	return (size_t)(out - decoded) == strlen(text) && strcmp(decoded, text) == 0;
}

enum byte_layout
resync_layout(const char *encoding)
{
	iconv_t converter = must(converter_open("UTF-8", encoding));
	const struct layout_sample *sample = samples, *end = samples + COUNT_OF(samples);

	while (sample < end &&
	       !decodes_to(converter, sample->bytes, sample->size, true, sample->text))
		sample++;
	iconv_close(converter);
	return sample < end ? sample->layout : LAYOUT_SINGLE;
}

bool
resync_is_utf7(iconv_t converter)
{
	bool is_utf7 = decodes_to(converter, SAMPLE("+TgA-"), true, "一");

	iconv(converter, NULL, NULL, NULL, NULL);
	return is_utf7;
}

bool
resync_holds_letters(const char *encoding)
{
	iconv_t converter = must(converter_open("UTF-8", encoding));
	bool holds = false;

	for (int code = ' '; code <= UINT8_MAX && !holds; code++) {
		char byte = (char)code;

		holds = decodes_to(converter, &byte, 1, false, "") &&
		        !decodes_to(converter, &byte, 1, true, "");
	}
	iconv_close(converter);
	return holds;
}

static bool
in_range(uint8_t byte, uint8_t low, uint8_t high)
{
	return byte >= low && byte <= high;
}

/* Whether a character that starts with these `count` bytes has more. */
static bool
is_unfinished(enum byte_layout layout, const uint8_t *bytes, size_t count)
{
	uint8_t lead = bytes[0];

	switch (layout) {
	case LAYOUT_UTF8:
		return in_range(lead, 0xC0, 0xF7) && count < 2u + (lead >= 0xE0) + (lead >= 0xF0);
	case LAYOUT_SHIFT_JIS:
		return count < 2 && (in_range(lead, 0x81, 0x9F) || in_range(lead, 0xE0, 0xFC));
	case LAYOUT_EUC:
		return count < 2 && in_range(lead, 0xA1, 0xFE);
	case LAYOUT_EUC_JP:
		return lead == 0x8F ? count < 3
		                    : count < 2 && (lead == 0x8E || in_range(lead, 0xA1, 0xFE));
	case LAYOUT_EUC_TW:
		return lead == 0x8E ? count < 4 : count < 2 && in_range(lead, 0xA1, 0xFE);
	case LAYOUT_GBK:
		return in_range(lead, 0x81, 0xFE) && (count < 2 || (count < 4 && bytes[1] <= '9'));
	case LAYOUT_UHC:
	case LAYOUT_JOHAB:
	case LAYOUT_BIG5:
		return count < 2 && in_range(lead, 0x81, 0xFE);
	case LAYOUT_ISO2022: /* ESC N and ESC O shift for the next character alone */
		if (lead == '\033')
			return count < 2 || (count < 4 && in_range(bytes[1], 'N', 'O'));
		return count < 2 && in_range(lead, 0x21, 0x7E);
	case LAYOUT_EBCDIC:
		return count < 2 && in_range(lead, 0x40, 0xFE);
	default:
		return false;
	}
}

/* Whether the byte after the first `count` of an unfinished character can belong to it. */
static bool
is_trail(enum byte_layout layout, const uint8_t *bytes, size_t count)
{
	uint8_t byte = bytes[count];

	switch (layout) {
	case LAYOUT_UTF8:
		return in_range(byte, 0x80, 0xBF);
	case LAYOUT_SHIFT_JIS:
		return in_range(byte, 0x40, 0xFC) && byte != 0x7F;
	case LAYOUT_GBK: /* the long form is a lead, a digit, a lead and a digit */
		if (count == 2)
			return in_range(byte, 0x81, 0xFE);
		return in_range(byte, '0', '9') ||
		       (count == 1 && in_range(byte, 0x40, 0xFE) && byte != 0x7F);
	case LAYOUT_UHC:
		return in_range(byte, 'A', 'Z') || in_range(byte, 'a', 'z') ||
		       in_range(byte, 0x81, 0xFE);
	case LAYOUT_JOHAB:
		return in_range(byte, 0x31, 0x7E) || in_range(byte, 0x81, 0xFE);
	case LAYOUT_BIG5:
		return in_range(byte, 0x40, 0x7E) || in_range(byte, 0xA1, 0xFE);
	case LAYOUT_ISO2022:
		return in_range(byte, 0x21, 0x7E);
	case LAYOUT_EBCDIC:
		return in_range(byte, 0x40, 0xFE);
	default:
		return in_range(byte, 0xA1, 0xFE);
	}
}

/* A surrogate pair is one character, also where it does not decode, as in UCS-2. */
static size_t
utf16_length(const uint8_t *high_bytes, size_t available)
{
	if (available < 2)
		return 0;
	if (!in_range(high_bytes[0], 0xD8, 0xDB))
		return 2;
	if (available < 4)
		return 0;
	return in_range(high_bytes[2], 0xDC, 0xDF) ? 4 : 2;
}

size_t
resync_length(enum byte_layout layout, const char *at, const char *end)
{
	const uint8_t *bytes = (const uint8_t *)at;
	size_t available = (size_t)(end - at), count = 1;

	assert(at < end);
	if (layout == LAYOUT_UTF32)
		return available >= 4 ? 4 : 0;
	if (layout == LAYOUT_UTF16LE || layout == LAYOUT_UTF16BE)
		return utf16_length(bytes + (layout == LAYOUT_UTF16LE), available);
	for (; is_unfinished(layout, bytes, count); count++) {
		if (count == available)
			return 0;
		/* In GBK, a digit after the lead is text. */
		if (!is_trail(layout, bytes, count))
			return layout == LAYOUT_GBK ? 1 : count;
	}
	return count;
}

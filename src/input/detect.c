/* detect.c: magic numbers, byte order marks and the look of a first line. */
#include "input/detect.h"

#include <stdint.h>
#include <string.h>

#include "base/array.h"

enum {
	MAGIC_REACH = 16,   /* every archive has a byte that is no text among so many */
	BZIP2_POINTER = 14, /* the offset of the top bits of an index below 900,000 */
};

static enum verdict
not_yet(struct head head)
{
	return head.complete ? VERDICT_NO : VERDICT_UNDECIDED;
}

enum verdict
detect_prefix(struct head head, const char *prefix, size_t length)
{
	if (memcmp(head.bytes, prefix, MIN(head.length, length)) != 0)
		return VERDICT_NO;
	return head.length >= length ? VERDICT_YES : not_yet(head);
}

static bool
is_ascii_text(uint32_t code)
{
	return (code >= ' ' && code <= '~') || code == '\t' || code == '\n' || code == '\r';
}

/* Each byte of a magic number lies between those of `low` and `high`. */
static const struct magic {
	enum compression format;
	size_t length;
	const char *low, *high;
} magics[] = {
	{ GZIP, 4, "\x1F\x8B\x08\x00", "\x1F\x8B\x08\x1F" },
	{ ZSTD, 4, "\x28\xB5\x2F\xFD", "\x28\xB5\x2F\xFD" },
	{ ZSTD, 4, "\x50\x2A\x4D\x18", "\x5F\x2A\x4D\x18" }, /* a skippable frame: pzstd */
	{ XZ, 6, "\3757zXZ\0", "\3757zXZ\0" },
	{ BZIP2, 10, "BZh11AY&SY", "BZh91AY&SY" },
	{ BZIP2, 10, "BZh1\x17\x72\x45\x38\x50\x90", "BZh9\x17\x72\x45\x38\x50\x90" }, /* empty */
};

/* Text may start like a magic number, but then it goes on as text, which no archive does. */
static enum verdict
match_magic(struct head head, const struct magic *magic)
{
	const uint8_t *bytes = (const uint8_t *)head.bytes;

	for (size_t i = 0; i < MIN(head.length, magic->length); i++)
		if (bytes[i] < (uint8_t)magic->low[i] || bytes[i] > (uint8_t)magic->high[i])
			return VERDICT_NO;
	if (head.length < magic->length)
		return not_yet(head);
	if (magic->format == BZIP2 && head.length > BZIP2_POINTER && bytes[BZIP2_POINTER] >= '\t' &&
	    bytes[4] == '1')
		return VERDICT_NO;
	if (magic->format == BZIP2 && head.length <= BZIP2_POINTER && !head.complete)
		return VERDICT_UNDECIDED;
	for (size_t i = magic->length; i < MIN(head.length, (size_t)MAGIC_REACH); i++)
		if (!is_ascii_text(bytes[i]))
			return VERDICT_YES;
	if (head.length == magic->length && head.complete && magic->format != BZIP2)
		return VERDICT_YES; /* an archive cut short */
	return head.length >= MAGIC_REACH ? VERDICT_NO : not_yet(head);
}

enum verdict
detect_compression(struct head head, enum compression *format)
{
	for (size_t i = 0; i < COUNT_OF(magics); i++) {
		enum verdict verdict = match_magic(head, &magics[i]);

		if (verdict != VERDICT_NO) {
			*format = magics[i].format;
			return verdict;
		}
	}
	return VERDICT_NO;
}

/* UTF-32LE's BOM is also that of UTF-16LE before a NUL. The first character tells them apart. */
static enum verdict
match_utf32le(struct head head)
{
	enum verdict verdict = detect_prefix(head, "\xFF\xFE\0\0", 4);

	if (verdict != VERDICT_YES)
		return verdict;
	if (head.length < 8)
		return head.complete ? VERDICT_YES : VERDICT_UNDECIDED;

	const uint8_t *unit = (const uint8_t *)head.bytes + 4;
	bool is_character = unit[3] == 0 && unit[2] <= 0x10 && (unit[0] | unit[1] | unit[2]) != 0;

	return is_character ? VERDICT_YES : VERDICT_NO;
}

enum verdict
detect_wide_bom(struct head head, const char **encoding)
{
	const struct {
		const char *encoding;
		enum verdict verdict;
	} marks[] = {
		{ "UTF-32LE", match_utf32le(head) },
		{ "UTF-32BE", detect_prefix(head, "\0\0\xFE\xFF", 4) },
		{ "UTF-16LE", detect_prefix(head, "\xFF\xFE", 2) },
		{ "UTF-16BE", detect_prefix(head, "\xFE\xFF", 2) },
	};

	for (size_t i = 0; i < COUNT_OF(marks); i++) {
		if (marks[i].verdict == VERDICT_YES)
			*encoding = marks[i].encoding;
		if (marks[i].verdict != VERDICT_NO)
			return marks[i].verdict;
	}
	return VERDICT_NO;
}

/* `low` is the place of the low byte in a unit. */
static enum verdict
match_utf16(struct head head, size_t low)
{
	const uint8_t *bytes = (const uint8_t *)head.bytes;
	size_t printable = 0;

	for (size_t units = 0;; units++, bytes += 2) {
		bool likely = units >= 4 && printable * 10 >= units * 9;
		size_t left = head.length - 2 * units;

		/* An LF byte may end a line of ordinary text, which must not be kept waiting. */
		if (!likely && memchr(bytes, '\n', MIN(left, (size_t)2)) != NULL)
			return VERDICT_NO;
		if (left < 2)
			return likely && left == 0 && head.complete ? VERDICT_YES : not_yet(head);

		uint32_t unit = bytes[low] | (uint32_t)bytes[1 - low] << 8;

		if (unit == '\n' || unit == '\r')
			return likely ? VERDICT_YES : VERDICT_NO;
		printable += is_ascii_text(unit) || (unit >= 0xA0 && unit <= 0xFF);
	}
}

enum verdict
detect_bare_utf16(struct head head, const char **encoding)
{
	const char *lf = memchr(head.bytes, '\n', head.length);

	if (memchr(head.bytes, '\0', lf != NULL ? (size_t)(lf - head.bytes) : head.length) == NULL)
		return lf != NULL ? VERDICT_NO : not_yet(head);
	for (size_t low = 0; low < 2; low++) {
		enum verdict verdict = match_utf16(head, low);

		if (verdict == VERDICT_YES)
			*encoding = low == 0 ? "UTF-16LE" : "UTF-16BE";
		if (verdict != VERDICT_NO)
			return verdict;
	}
	return VERDICT_NO;
}

enum verdict
detect_lone_cr(struct head head)
{
	if (memchr(head.bytes, '\n', head.length) != NULL)
		return VERDICT_NO;
	if (!head.complete)
		return VERDICT_UNDECIDED;
	return memchr(head.bytes, '\r', head.length) != NULL ? VERDICT_YES : VERDICT_NO;
}

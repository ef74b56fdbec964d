#include "input/encoding.h"

#include "base/array.h"
#include "input/filters.h"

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

/* The iconv name has the byte order. */
static enum verdict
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

/* By a first line of four or more units, of which nine in ten are printable Latin-1. */
static enum verdict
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

/*
 * A name such as UTF-16 gets its byte order here: iconv would take it from a BOM too, but write
 * the machine's own order back. Without a BOM the first unit tells, if it is Latin-1.
 */
static enum verdict
complete_encoding(struct head head, const char **encoding)
{
	size_t unit = encoding_unordered_unit(*encoding);

	if (unit == 0)
		return VERDICT_YES;
	if (head.length < unit && !head.complete)
		return VERDICT_UNDECIDED;

	bool big = detect_prefix(head, "\xFE\xFF", 2) == VERDICT_YES ||
	           detect_prefix(head, "\0\0", unit / 2) == VERDICT_YES;

	if (unit == 2)
		*encoding = big ? "UTF-16BE" : "UTF-16LE";
	else
		*encoding = big ? "UTF-32BE" : "UTF-32LE";
	return VERDICT_YES;
}

enum verdict
encoding_detect(const struct input_options *options, struct head head, const char **encoding)
{
	*encoding = options->encoding;
	if (*encoding != NULL)
		return complete_encoding(head, encoding);

	enum verdict verdict = detect_wide_bom(head, encoding);

	if (verdict == VERDICT_NO && options->terminator == '\n')
		return detect_bare_utf16(head, encoding);
	return verdict;
}

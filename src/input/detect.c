/* detect.c: magic numbers and line ends. */
#include "input/detect.h"

#include <stdint.h>
#include <string.h>

#include "base/array.h"

enum {
	MAGIC_REACH = 16,   /* every archive has a byte that is no text among so many */
	BZIP2_POINTER = 14, /* the offset of the top bits of an index below 900,000 */
};

enum verdict
detect_prefix(struct head head, const char *prefix, size_t length)
{
	if (memcmp(head.bytes, prefix, MIN(head.length, length)) != 0)
		return VERDICT_NO;
	return head.length >= length ? VERDICT_YES : not_yet(head);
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

enum verdict
detect_lone_cr(struct head head)
{
	if (memchr(head.bytes, '\n', head.length) != NULL)
		return VERDICT_NO;
	if (!head.complete)
		return VERDICT_UNDECIDED;
	return memchr(head.bytes, '\r', head.length) != NULL ? VERDICT_YES : VERDICT_NO;
}

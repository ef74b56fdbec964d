#include "regex/rules/filter/flat_line.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "base/vector.h"
#include "regex/unicode/charset.h"

uint8_t
key_of_character(uint32_t code, bool bytes)
{
	if (code >= 0x80)
		code = charset_fold(code, bytes);
	if (code >= 0x80) /* the low six bits tell the letters of an alphabet apart */
		code = 0x80 | (code & 0x1F) | (code & 0x20) << 1;
	return (uint8_t)(code | KEY_BIT);
}

void
flat_line_free(struct flat_line *line)
{
	free(line->wide.at);
	free(line->copy.at);
	free(line->offsets.at);
}

size_t
flat_line_index(const struct flat_line *line, const char *at)
{
	size_t offset = (size_t)(at - line->start), low = 0, high = line->length;

	if (line->bytes == line->start)
		return offset;
	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (line->offsets.at[middle] < offset)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

static bool
is_all_ascii(const char *at, const char *end)
{
	for (; at < end; at += VEC_WIDTH) {
		uint64_t high = vec_mask(vec_less_signed(vec_load(at), vec_splat(0)));

		if (high != 0)
			return at + vec_first(high) >= end;
	}
	return true;
}

static char
cached_key(struct flat_line *line, uint32_t code, bool bytes)
{
	if (code >= CACHED_KEYS)
		return (char)key_of_character(code, bytes);
	if (line->keys[code] == 0)
		line->keys[code] = key_of_character(code, bytes);
	return (char)line->keys[code];
}

static bool
decode(struct flat_line *line, const struct subject *subject, const char *end)
{
	uint32_t count = 0;

	if (!ARRAY_RESERVE(&line->copy, line->length + TEXT_PADDING) ||
	    !ARRAY_RESERVE(&line->offsets, line->length + 1))
		return false;
	for (const char *at = line->start; at < end; count++) {
		struct character character = subject_character_at(subject, at);

		line->offsets.at[count] = (uint32_t)(at - line->start);
		line->copy.at[count] = (char)character.code;
		at += character.width;
		if (character.code < 0x80)
			continue;
		line->copy.at[count] = cached_key(line, character.code, subject->bytes);
		if (!ARRAY_PUSH(&line->wide, (struct wide_character){ count, character.code }))
			return false;
	}
	line->offsets.at[count] = (uint32_t)line->length;
	memset(line->copy.at + count, 0, TEXT_PADDING);
	line->bytes = line->copy.at;
	line->length = count;
	return true;
}

bool
flat_line_set(struct flat_line *line, const struct subject *subject, const char *start,
              const char *end)
{
	line->start = line->bytes = start;
	line->length = (size_t)(end - start);
	line->wide.count = 0;
	assert(line->length <= LONGEST_FLAT);

	/* Inside a record, a CRLF is read as one LF. */
	bool may_have_crlf = subject->one_subject && subject->text.cr != CR_IS_TEXT &&
	                     memchr(start, '\r', line->length) != NULL;

	return (!may_have_crlf && is_all_ascii(start, end)) || decode(line, subject, end);
}

#include "regex/rules/filter/flat_line.h"

#include <stdlib.h>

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

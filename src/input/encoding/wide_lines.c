/* wide_lines.c: finds lines of UTF-16 or UTF-32 among other text, so that no edit spoils them. */
#include <string.h>

#include "input/encoding/wide.h"

/* Whether, at any offset, Latin-1 units come before that line end. */
static bool
has_latin_before(const struct wide_form *form, struct head head, char line_end)
{
	size_t length = LATIN_PROOF * form->unit, low_byte = form->big_endian ? form->unit - 1 : 0;

	for (size_t end = length; end + form->unit <= head.length; end++) {
		const char *found = memchr(head.bytes + end + low_byte, line_end,
		                           head.length - form->unit - end + 1);

		if (found == NULL)
			break;
		end = (size_t)(found - head.bytes) - low_byte;

		size_t start = end;

		while (end - start < length &&
		       is_latin(wide_unit_at(form, head.bytes + start - form->unit)))
			start -= form->unit;
		if (end - start == length &&
		    wide_unit_at(form, head.bytes + end) == (uint8_t)line_end)
			return true;
	}
	return false;
}

bool
wide_holds_a_line(const struct wide_form *form, struct head head)
{
	return has_latin_before(form, head, '\n') || has_latin_before(form, head, '\r');
}

/* Whether a line starts with the BOM of UTF-16, and has a NUL. */
static bool
holds_a_bom(struct head head)
{
	const char *end = head.bytes + head.length;

	for (const char *line = head.bytes, *next; end - line > 2; line = next) {
		uint32_t first = wide_unit_at(wide_form_of(2, false), line);
		const char *lf = memchr(line, '\n', (size_t)(end - line));

		next = lf != NULL ? lf + 1 : end;
		if ((first == 0xFEFF || first == 0xFFFE) &&
		    memchr(line, '\0', (size_t)(next - line)) != NULL)
			return true;
	}
	return false;
}

/*
 * Only the big-endian forms are sought. The line end of a little-endian line reaches past the LF
 * byte, maybe into another block, but from its second byte on such a line is big-endian too.
 */
bool
wide_is_among(const char *lines, size_t length)
{
	struct head head = { .bytes = lines, .length = length };

	return memchr(lines, '\0', length) != NULL &&
	       (wide_holds_a_line(wide_form_of(2, true), head) ||
	        wide_holds_a_line(wide_form_of(4, true), head) || holds_a_bom(head));
}

#include "output/terminal/caret.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

#include "base/array.h"
#include "base/message.h"
#include "base/system.h"
#include "base/utf8.h"
#include "regex/regex.h"

enum { NARROWEST = 20, ROOM_OFF_TERMINAL = 900 }; /* columns */

size_t
caret_add_visible(struct buffer *out, const char *at, const char *end)
{
	size_t columns = 0;

	while (at < end) {
		struct character character = utf8_decode(at, end);
		int width = message_must_escape(character) ? -1 : rx_width(character.code);
		size_t before = out->length;

		if (width >= 0)
			buffer_add(out, at, character.width);
		else
			message_add_escape(out, character, *at);
		columns += width >= 0 ? (size_t)width : out->length - before;
		at += character.width;
	}
	return columns;
}

/* The part of a line that is shown. It grows outward from the place. */
struct excerpt {
	const char *source, *limit;
	const char *start, *end;
	size_t room; /* in columns */
	struct buffer scratch;
};

/* Takes the room for one character, if that leaves `kept`. Even a combining one counts. */
static bool
admit(struct excerpt *excerpt, const char *start, const char *end, size_t kept)
{
	excerpt->scratch.length = 0;

	size_t columns = caret_add_visible(&excerpt->scratch, start, end);

	columns += columns == 0;
	if (excerpt->room < kept + columns)
		return false;
	excerpt->room -= columns;
	return true;
}

/* Both tell whether the line goes on beyond the excerpt. */
static bool
grow_left(struct excerpt *excerpt, size_t kept)
{
	while (excerpt->start > excerpt->source && excerpt->start[-1] != '\n') {
		const char *start =
		    excerpt->start - utf8_decode_before(excerpt->source, excerpt->start).width;

		if (!admit(excerpt, start, excerpt->start, kept))
			return true;
		excerpt->start = start;
	}
	return false;
}

static bool
grow_right(struct excerpt *excerpt)
{
	while (excerpt->end < excerpt->limit && *excerpt->end != '\n') {
		const char *end = excerpt->end + utf8_decode(excerpt->end, excerpt->limit).width;

		if (!admit(excerpt, excerpt->end, end, 0))
			return true;
		excerpt->end = end;
	}
	return false;
}

/* If the lines wrapped, the caret would not be under its place. */
static size_t
room_for_excerpt(void)
{
	size_t columns = system_width(STDERR_FILENO);

	return columns > 0 ? MAX(columns, (size_t)NARROWEST) - sizeof "  ......"
	                   : ROOM_OFF_TERMINAL;
}

void
caret_show(struct buffer *out, const char *source, size_t length, size_t offset)
{
	if (offset > length)
		return;

	const char *limit = source + length;
	const char *place = offset < length ? utf8_align(source, source + offset, limit) : limit;
	struct excerpt excerpt = { source, limit, place, place, .room = room_for_excerpt() };

	grow_left(&excerpt, excerpt.room / 3);

	const char *after = grow_right(&excerpt) ? "..." : "";
	const char *before = grow_left(&excerpt, 0) ? "  ..." : "  ";

	buffer_add_string(out, before);
	size_t column = strlen(before) + caret_add_visible(out, excerpt.start, place);
	caret_add_visible(out, place, excerpt.end);
	buffer_printf(out, "%s\n%*s^\n", after, (int)column, "");
	buffer_free(&excerpt.scratch);
}

void
caret_warn(const char *source, size_t length, size_t offset, const char *format, ...)
{
	struct buffer shown = { 0 };
	va_list arguments;

	va_start(arguments, format);
	message_vwarn(format, arguments);
	va_end(arguments);
	caret_show(&shown, source, length, offset);
	if (shown.length > 0)
		fwrite(shown.data, 1, shown.length, stderr);
	buffer_free(&shown);
}

#include "output/chart.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/array.h"
#include "base/utf8.h"
#include "output/caret.h"

enum { GAP = 2, FULL_BLOCK = 0x2588, ELLIPSIS = 0x2026 };

/* Appends as many characters as fit in `*room` columns, and takes those off. False if it cuts. */
static bool
add_fitting(const struct tally_row *row, size_t *room, struct buffer *out)
{
	for (const char *at = row->text, *end = at + row->length; at < end;) {
		const char *next = at + utf8_decode(at, end).width;
		size_t before = out->length, columns = caret_add_visible(out, at, next);

		if (columns > *room) {
			out->length = before;
			return false;
		}
		*room -= columns;
		at = next;
	}
	return true;
}

/* The columns that the row's text takes, or `limit` if that is less. It leaves `out` as it was. */
static size_t
measure(const struct tally_row *row, size_t limit, struct buffer *out)
{
	size_t before = out->length, room = limit;
	bool whole = add_fitting(row, &room, out);

	out->length = before;
	return whole ? limit - room : limit;
}

static void
add_repeated(struct buffer *out, uint32_t code, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		char *to = buffer_reserve(out, UTF8_LONGEST);

		out->length += utf8_encode(code, to);
	}
}

/* Fills exactly `width` columns, which is at least one. */
static void
draw_text(const struct tally_row *row, size_t width, struct buffer *out)
{
	size_t ellipses = measure(row, width + 1, out) > width ? 1 : 0;
	size_t left = width - ellipses;

	add_fitting(row, &left, out);
	add_repeated(out, ELLIPSIS, ellipses);
	add_repeated(out, ' ', left);
}

/* After the full block, Unicode has those of seven eighths down to one. */
static void
draw_bar(double columns, bool color, struct buffer *out)
{
	size_t eighths = MAX((size_t)(columns * 8), 1);

	if (color)
		buffer_add_string(out, "\033[36m");
	add_repeated(out, FULL_BLOCK, eighths / 8);
	if (eighths % 8 > 0)
		add_repeated(out, (uint32_t)(FULL_BLOCK + 8 - eighths % 8), 1);
	if (color)
		buffer_add_string(out, "\033[m");
}

void
chart_draw(const struct tally_row *rows, size_t count, size_t columns, bool color,
           struct buffer *out)
{
	int digits = snprintf(NULL, 0, "%" PRIu64, rows[0].count);
	/* The last column stays free, since some terminals wrap as soon as it is written. */
	size_t fixed = (size_t)digits + GAP + GAP + 1;
	size_t room = MAX(columns, fixed + 2) - fixed;
	size_t widest = room - MAX(room / 4, 1);
	size_t width = 1;

	for (size_t i = 0; i < count && width < widest; i++) {
		size_t needed = measure(&rows[i], widest, out);

		width = MAX(width, needed);
	}
	for (size_t i = 0; i < count; i++) {
		double share = (double)rows[i].count / (double)rows[0].count;

		buffer_printf(out, "%*" PRIu64 "%*s", digits, rows[i].count, GAP, "");
		draw_text(&rows[i], width, out);
		add_repeated(out, ' ', GAP);
		draw_bar(share * (double)(room - width), color, out);
		buffer_add_byte(out, '\n');
	}
}

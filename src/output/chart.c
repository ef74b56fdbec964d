#include "output/chart.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/array.h"
#include "base/utf8.h"
#include "regex/regex.h"

enum { GAP = 2, FULL_BLOCK = 0x2588, ELLIPSIS = 0x2026 };

/* One character as the terminal is to get it. */
struct glyph {
	char bytes[16];
	size_t length, columns;
};

/* Such a character would turn the rest of the row around. */
static bool
sets_direction(uint32_t code)
{
	return (code >= 0x202A && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

/* Reads a character. Controls and stray bytes are spelled out. */
static struct glyph
take_glyph(const char **at, const char *end)
{
	struct character character = utf8_decode(*at, end);
	uint8_t byte = (uint8_t) * *at;
	int columns = rx_columns(character.code);
	bool stray = character.width == 1 && byte >= 0x80;
	struct glyph glyph;

	*at += character.width;
	if (columns >= 0 && !stray && !sets_direction(character.code)) {
		glyph.length = utf8_encode(character.code, glyph.bytes);
		glyph.columns = (size_t)columns;
		return glyph;
	}
	if (byte == '\t' || byte == '\n' || byte == '\r')
		snprintf(glyph.bytes, sizeof glyph.bytes, "\\%c",
		         byte == '\t'   ? 't'
		         : byte == '\n' ? 'n'
		                        : 'r');
	else if (character.width == 1)
		snprintf(glyph.bytes, sizeof glyph.bytes, "\\x%02x", byte);
	else
		snprintf(glyph.bytes, sizeof glyph.bytes, "\\x{%" PRIx32 "}", character.code);
	glyph.length = glyph.columns = strlen(glyph.bytes);
	return glyph;
}

/* The columns that the row's text takes, counted no further than just past `limit`. */
static size_t
measure(const struct tally_row *row, size_t limit)
{
	const char *end = row->text + row->length;
	size_t columns = 0;

	for (const char *at = row->text; at < end && columns <= limit;)
		columns += take_glyph(&at, end).columns;
	return columns;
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
	const char *end = row->text + row->length;
	size_t ellipses = measure(row, width) > width ? 1 : 0;
	size_t left = width - ellipses;

	for (const char *at = row->text; at < end;) {
		struct glyph glyph = take_glyph(&at, end);

		if (glyph.columns > left)
			break;
		buffer_add(out, glyph.bytes, glyph.length);
		left -= glyph.columns;
	}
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
		size_t needed = measure(&rows[i], widest);

		width = MAX(width, MIN(needed, widest));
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

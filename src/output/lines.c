#include "output/lines.h"

#include <inttypes.h>

#include "base/digits.h"

static void
add_mark(const struct line_style *style, char mark, struct buffer *out)
{
	palette_paint(&style->palette, COLOR_SEPARATOR, &mark, 1, out);
}

static void
add_file(const struct line_style *style, const struct line_place *place, char mark,
         struct buffer *out)
{
	if (place->file == NULL)
		return;
	palette_paint(&style->palette, COLOR_FILE_NAME, place->file, place->file_length, out);
	if (style->null_after_name)
		buffer_add_byte(out, '\0');
	else
		add_mark(style, mark, out);
}

static void
add_number(const struct palette *palette, enum color color, uint64_t number, size_t width,
           struct buffer *out)
{
	if (palette->enabled)
		palette_begin(palette, color, out);
	if (width > 0)
		buffer_printf(out, "%*" PRIu64, (int)width, number);
	else
		buffer_add_decimal(out, number);
	if (palette->enabled)
		palette_end(palette, color, out);
}

void
lines_add_prefix(const struct line_style *style, const struct line_place *place, char mark,
                 bool empty, struct buffer *out)
{
	add_file(style, place, mark, out);
	if (style->numbers) {
		add_number(&style->palette, COLOR_LINE_NUMBER, place->number, place->width, out);
		add_mark(style, mark, out);
	}
	if (style->offsets) {
		add_number(&style->palette, COLOR_OFFSET, place->offset, place->width, out);
		add_mark(style, mark, out);
	}
	if (style->initial_tab && !empty &&
	    (place->file != NULL || style->numbers || style->offsets))
		buffer_add_byte(out, '\t');
}

void
lines_add_count(const struct line_style *style, const struct line_place *place, uint64_t count,
                struct buffer *out)
{
	add_file(style, place, MARK_SELECTED, out);
	buffer_add_decimal(out, count);
	buffer_add_byte(out, '\n');
}

void
lines_add_name(const struct line_style *style, const char *name, struct buffer *out)
{
	palette_paint(&style->palette, COLOR_FILE_NAME, name, strlen(name), out);
	buffer_add_byte(out, style->null_after_name ? '\0' : '\n');
}

void
lines_add_separator(const struct line_style *style, const char *separator, struct buffer *out)
{
	palette_paint(&style->palette, COLOR_SEPARATOR, separator, strlen(separator), out);
	buffer_add_byte(out, '\n');
}

void
lines_add_match(const struct palette *palette, enum color match_color, struct span match,
                const struct span *groups, size_t group_count, struct buffer *out)
{
	/* Each stretch between two edges of groups takes the colour of the innermost around it. */
	for (const char *at = match.start, *stop; at < match.end; at = stop) {
		enum color color = match_color;

		stop = match.end;
		for (size_t group = 0; group < group_count; group++) {
			struct span span = groups[group];
			enum color own = (enum color)(COLOR_FIRST_GROUP + group % GROUP_COLORS);

			if (span.start == span.end || span.end <= at || !palette_has(palette, own))
				continue;
			const char *edge = span.start > at ? span.start : span.end;
			if (edge < stop)
				stop = edge;
			if (span.start <= at)
				color = own;
		}
		palette_paint(palette, color, at, (size_t)(stop - at), out);
	}
}

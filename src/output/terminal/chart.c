#include "output/terminal/chart.h"

#include <stdint.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/utf8.h"
#include "output/terminal/caret.h"

enum {
	GAP = 2,
	READABLE = 12, /* an optional column goes before a text is cut to less than this */
	FULL_BLOCK = 0x2588,
	ELLIPSIS = 0x2026,
};

struct column_layout {
	size_t width;    /* 0 if the column is left out */
	size_t fraction; /* how much of it the longest point and places take */
};

struct chart_layout {
	const struct chart *chart;
	struct column_layout *columns;
	size_t bar_width;
	double longest_bar; /* its value */
	bool omits;         /* some column is left out */
	struct buffer cell, visible;
};

/* Appends as many characters as fit in `*room` columns, and takes those off. False if it cuts. */
static bool
add_fitting(const struct buffer *text, size_t *room, struct buffer *out)
{
	for (size_t at = 0; at < text->length;) {
		const char *start = text->data + at;
		size_t size = utf8_decode(start, text->data + text->length).width;
		size_t before = out->length, columns = caret_add_visible(out, start, start + size);

		if (columns > *room) {
			out->length = before;
			return false;
		}
		*room -= columns;
		at += size;
	}
	return true;
}

/* The columns that the current cell takes, or `limit` if that is less. */
static size_t
measure_cell(struct chart_layout *layout, size_t limit)
{
	size_t room = limit;

	layout->visible.length = 0;
	return add_fitting(&layout->cell, &room, &layout->visible) ? limit - room : limit;
}

static void
load_cell(struct chart_layout *layout, size_t row, size_t column)
{
	layout->cell.length = 0;
	layout->chart->write_cell(layout->chart->context, row, column, &layout->cell);
}

static void
load_heading(struct chart_layout *layout, size_t column)
{
	layout->cell.length = 0;
	buffer_add_string(&layout->cell, layout->chart->columns[column].heading);
}

static size_t
fraction_of(const struct buffer *number)
{
	const char *point = memchr(number->data, '.', number->length);

	return point == NULL ? 0 : (size_t)(number->data + number->length - point);
}

/* Layout */

static struct column_layout
measure_column(struct chart_layout *layout, size_t column)
{
	const struct chart *chart = layout->chart;
	enum chart_content content = chart->columns[column].content;
	size_t limit = content == CHART_TEXT ? chart->width : SIZE_MAX;
	size_t whole = 1, fraction = 0, heading = 0;

	for (size_t row = 0; row < chart->row_count && whole < limit; row++) {
		load_cell(layout, row, column);

		size_t after = content == CHART_NUMBER ? fraction_of(&layout->cell) : 0;
		size_t before = measure_cell(layout, limit) - after;

		whole = MAX(whole, before);
		fraction = MAX(fraction, after);
	}
	if (chart->has_header) {
		load_heading(layout, column);
		heading = measure_cell(layout, limit);
	}
	return (struct column_layout){ MAX(whole + fraction, heading), fraction };
}

/* What the columns take, each with its gap, if no text is wider than `widest`. */
static size_t
total_width(const struct chart_layout *layout, size_t widest)
{
	size_t total = 0;

	for (size_t i = 0; i < layout->chart->column_count; i++) {
		size_t width = layout->columns[i].width;

		if (layout->chart->columns[i].content == CHART_TEXT)
			width = MIN(width, widest);
		total += width > 0 ? width + GAP : 0;
	}
	return total;
}

/* Bars get a quarter, or more, of what the numbers and labels leave. */
static void
fit_columns(struct chart_layout *layout)
{
	const struct chart *chart = layout->chart;
	/* The last column stays free, since some terminals wrap as soon as it is written. */
	size_t room = chart->width - 1, texts = 0, widest = room;

	for (size_t i = chart->column_count; i-- > 0;) {
		texts += chart->columns[i].content == CHART_TEXT;
		if (chart->columns[i].optional && total_width(layout, READABLE) >= room) {
			layout->columns[i].width = 0;
			layout->omits = true;
		}
	}

	size_t fixed = MIN(total_width(layout, 0) + texts * GAP, room);
	size_t least_bar = chart->has_bars ? MAX((room - fixed) / 4, 1) : 0;

	while (widest > 1 && total_width(layout, widest) + least_bar > room)
		widest--;
	widest = MAX(widest, 1);
	layout->bar_width = room - MIN(total_width(layout, widest), room);
	for (size_t i = 0; i < chart->column_count; i++)
		if (chart->columns[i].content == CHART_TEXT)
			layout->columns[i].width = MIN(layout->columns[i].width, widest);
}

/* Drawing */

static void
add_repeated(struct buffer *out, uint32_t code, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		char *to = buffer_reserve(out, UTF8_LONGEST);

		out->length += utf8_encode(code, to);
	}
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

/*
 * Draws the current cell. Blanks are held back in `*blanks` until something follows them, so that
 * no line ends in any.
 */
static void
draw_cell(struct chart_layout *layout, size_t column, bool is_heading, size_t *blanks,
          struct buffer *out)
{
	struct column_layout place = layout->columns[column];
	size_t needed = measure_cell(layout, place.width + 1), left = place.width;
	size_t ellipses = needed > place.width ? 1 : 0;

	if (layout->chart->columns[column].content == CHART_NUMBER) {
		left = needed + (is_heading ? 0 : place.fraction - fraction_of(&layout->cell));
		*blanks += place.width - left;
	}
	if (layout->cell.length > 0) {
		add_repeated(out, ' ', *blanks);
		*blanks = 0;
	}
	left -= ellipses;
	add_fitting(&layout->cell, &left, out);
	add_repeated(out, ELLIPSIS, ellipses);
	*blanks += left + GAP;
}

static void
draw_header(struct chart_layout *layout, struct buffer *out)
{
	size_t blanks = 0;

	if (layout->chart->color)
		buffer_add_string(out, "\033[1m");
	for (size_t i = 0; i < layout->chart->column_count; i++) {
		load_heading(layout, i);
		if (layout->columns[i].width > 0)
			draw_cell(layout, i, true, &blanks, out);
	}
	if (layout->omits) {
		add_repeated(out, ' ', blanks);
		add_repeated(out, ELLIPSIS, 1);
	}
	buffer_add_string(out, layout->chart->color ? "\033[m\n" : "\n");
}

static void
draw_row(struct chart_layout *layout, size_t row, struct buffer *out)
{
	const struct chart *chart = layout->chart;
	double value = chart->has_bars ? chart->bar_value(chart->context, row) : 0;
	size_t blanks = 0;

	for (size_t i = 0; i < chart->column_count; i++) {
		load_cell(layout, row, i);
		if (layout->columns[i].width > 0)
			draw_cell(layout, i, false, &blanks, out);
	}
	if (value > 0 && layout->bar_width > 0) {
		add_repeated(out, ' ', blanks);
		draw_bar(value / layout->longest_bar * (double)layout->bar_width, chart->color,
		         out);
	}
	buffer_add_byte(out, '\n');
}

bool
chart_draw(const struct chart *chart, struct buffer *out)
{
	struct chart_layout layout = { .chart = chart };

	layout.columns = must(calloc(chart->column_count, sizeof *layout.columns));
	for (size_t i = 0; i < chart->column_count; i++)
		layout.columns[i] = measure_column(&layout, i);
	for (size_t row = 0; chart->has_bars && row < chart->row_count; row++) {
		double value = chart->bar_value(chart->context, row);

		layout.longest_bar = MAX(layout.longest_bar, value);
	}
	fit_columns(&layout);
	if (chart->has_header)
		draw_header(&layout, out);
	for (size_t row = 0; row < chart->row_count; row++)
		draw_row(&layout, row, out);
	buffer_free(&layout.cell);
	buffer_free(&layout.visible);
	free(layout.columns);
	return !layout.omits;
}

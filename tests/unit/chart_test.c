/* chart_test.c: how a chart is laid out, and that it fits any window. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/array.h"
#include "output/terminal/caret.h"
#include "output/terminal/chart.h"

enum { MOST_COLUMNS = 5 };

typedef const char *cell_row[MOST_COLUMNS];

static void
write_cell(void *context, size_t row, size_t column, struct buffer *out)
{
	buffer_add_string(out, ((cell_row *)context)[row][column]);
}

static double
first_cell(void *context, size_t row)
{
	return strtod(((cell_row *)context)[row][0], NULL);
}

static struct buffer
draw(struct chart chart, size_t rows, size_t width)
{
	struct buffer out = { 0 };

	chart.row_count = rows;
	chart.width = width;
	chart.has_bars = true;
	chart.write_cell = write_cell;
	chart.bar_value = first_cell;
	chart_draw(&chart, &out);
	buffer_add_byte(&out, '\0');
	return out;
}

static void
assert_chart(struct chart chart, size_t rows, size_t width, const char *expected)
{
	struct buffer out = draw(chart, rows, width);

	assert_string_equal(out.data, expected);
	buffer_free(&out);
}

static void
texts_align_and_are_spelled_out(void **state)
{
	static const struct chart_column columns[] = { { "", CHART_NUMBER, false },
		                                       { "", CHART_TEXT, false } };
	static cell_row rows[] = {
		{ "100", "日本語" }, { "50", "\033[2J\t" }, { "7", "caf\xE9" },
		{ "1", "" },         { "0", "x" },
	};
	struct chart chart = { columns, COUNT_OF(columns), .context = rows };

	(void)state;
	assert_chart(chart, 5, 27,
	             "100  日本語     ██████████\n"
	             " 50  \\x1B[2J\\t  █████\n"
	             "  7  caf\\xE9    ▋\n"
	             "  1             ▏\n"
	             "  0  x\n");
	assert_chart(chart, 2, 13,
	             "100  日…   █\n"
	             " 50  …     ▌\n");
	assert_chart(chart, 1, 1, "100  …\n");
}

static const struct chart_column figure_columns[] = {
	{ "count", CHART_NUMBER, false }, { "mean", CHART_NUMBER, true },
	{ "max", CHART_NUMBER, true },    { "verb", CHART_TEXT, false },
	{ "path", CHART_TEXT, false },
};

static cell_row figure_rows[] = {
	{ "8", "12.5", "100", "GET", "/a/rather/long/path" },
	{ "2", "130.25", "-", "POST", "/" },
};

static const struct chart figures = { figure_columns, COUNT_OF(figure_columns), .has_header = true,
	                              .context = figure_rows };

static void
figures_align_at_the_point_and_go_last(void **state)
{
	(void)state;
	assert_chart(figures, 2, 56,
	             "count    mean  max  verb  path\n"
	             "    8   12.5   100  GET   /a/rather/long/path  ████████\n"
	             "    2  130.25    -  POST  /                    ██\n");
	assert_chart(figures, 2, 40,
	             "count    mean  verb  path         …\n"
	             "    8   12.5   GET   /a/rather/…  █████\n"
	             "    2  130.25  POST  /            █▎\n");
}

static void
no_line_reaches_the_last_column(void **state)
{
	(void)state;
	for (size_t width = 15; width < 100; width++) {
		struct buffer out = draw(figures, 2, width), visible = { 0 };

		for (char *line = out.data, *end; (end = strchr(line, '\n')) != NULL;
		     line = end + 1)
			assert_in_range(caret_add_visible(&visible, line, end), 1, width - 1);
		buffer_free(&visible);
		buffer_free(&out);
	}
}

int
main(void)
{
	static const struct CMUnitTest tests[] = {
		cmocka_unit_test(texts_align_and_are_spelled_out),
		cmocka_unit_test(figures_align_at_the_point_and_go_last),
		cmocka_unit_test(no_line_reaches_the_last_column),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}

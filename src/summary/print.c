#include "summary/print.h"

#include <err.h>
#include <stdlib.h>

#include "base/digits.h"
#include "output/terminal/caret.h"
#include "output/terminal/chart.h"
#include "summary/key.h"
#include "summary/rank.h"
#include "value/number/quantity.h"
#include "value/time/timestamp.h"

enum { LONGEST_TEXT_SHOWN = 60 };

struct summary_printer {
	const struct summary_table *table;
	const struct summary_spec *spec;
	const struct summary_style *style;
	const struct ranked_row *rows;
	struct buffer scratch;
};

static void
write_figure(const struct summary_table *table, uint32_t row, size_t figure, const char *none,
             struct buffer *out)
{
	const struct accumulator *accumulator = summary_table_figure(table, row, figure);

	if (accumulator->sum.count == 0)
		buffer_add_string(out, none);
	else if (table->spec->figures.at[figure].kind == FIGURE_SUM)
		decimal_sum_write(&accumulator->sum, out);
	else
		decimal_write(accumulator->value, out);
}

/* Rows as data */

/* Appends any text as the format spells it. It needs no padding. */
static void
write_text(struct summary_printer *printer, const char *text, size_t length, struct buffer *out)
{
	printer->scratch.length = 0;
	buffer_reserve(&printer->scratch, 0);
	buffer_add(&printer->scratch, text, length);
	text = printer->scratch.data;
	format_write_cell(printer->style->format, printer->style->raw_cells, text, text + length,
	                  out);
}

static void
write_name(struct summary_printer *printer, const char *name, struct buffer *out)
{
	buffer_add_byte(out, format_dialects[printer->style->format].separator);
	write_text(printer, name, strlen(name), out);
}

void
summary_write_header(const struct summary_spec *spec, const struct summary_style *style,
                     const char *key_header, size_t length, struct buffer *out)
{
	struct summary_printer printer = { .style = style };

	buffer_add_string(out, SUMMARY_COUNT);
	for (size_t i = 0; i < spec->printed; i++)
		write_name(&printer, spec->figures.at[i].name, out);
	if (spec->every > 0)
		write_name(&printer, SUMMARY_TIME, out);
	if (spec->has_key) {
		buffer_add_byte(out, format_dialects[style->format].separator);
		buffer_add(out, key_header, length);
	}
	buffer_add_byte(out, '\n');
	buffer_free(&printer.scratch);
}

/* Writes what comes before the value of any field but the first. */
static void
open_field(struct summary_printer *printer, const char *name, struct buffer *out)
{
	if (printer->style->format == FORMAT_JSON) {
		write_name(printer, name, out);
		buffer_add_byte(out, ':');
	} else {
		buffer_add_byte(out, format_dialects[printer->style->format].separator);
	}
}

static void
write_key(struct summary_printer *printer, const struct ranked_row *row, struct buffer *out)
{
	enum format format = printer->style->format;

	if (format != FORMAT_NONE && printer->style->key_format == FORMAT_NONE) {
		open_field(printer, SUMMARY_KIND, out);
		write_text(printer, row->key, row->length, out);
	} else if (format != FORMAT_JSON) {
		buffer_add_byte(out, format_dialects[format].separator);
		buffer_add(out, row->key, row->length);
	} else if (row->length > 2) { /* the key is an object, whose members join the row's */
		buffer_add_byte(out, ',');
		buffer_add(out, row->key + 1, row->length - 2);
	}
}

static void
write_row(struct summary_printer *printer, const struct ranked_row *row, struct buffer *out)
{
	const struct summary_spec *spec = printer->spec;
	const struct summary_style *style = printer->style;
	bool json = style->format == FORMAT_JSON;

	if (json)
		buffer_add_string(out, "{\"" SUMMARY_COUNT "\":");
	buffer_add_decimal(out, row->count);
	for (size_t i = 0; i < spec->printed; i++) {
		open_field(printer, spec->figures.at[i].name, out);
		write_figure(printer->table, row->row, i, json ? "null" : "-", out);
	}
	if (spec->every > 0) {
		open_field(printer, SUMMARY_TIME, out);
		buffer_add_string(out, json ? "\"" : "");
		timestamp_write_clock(summary_table_interval(printer->table, row->row), out);
		buffer_add_string(out, json ? "\"" : "");
	}
	if (spec->has_key)
		write_key(printer, row, out);
	if (json)
		buffer_add_byte(out, '}');
	buffer_add_byte(out, (char)(style->format == FORMAT_NONE ? style->terminator : '\n'));
}

void
summary_write_rows(const struct summary_table *table, const struct summary_style *style,
                   struct sink *sink)
{
	struct ranking ranking = rank_rows(table, style->key_format, style->top);
	struct summary_printer printer = { table, table->spec, style, ranking.rows, { 0 } };
	struct buffer line = { 0 };

	for (size_t i = 0; i < ranking.count && !sink->failed; i++) {
		line.length = 0;
		write_row(&printer, &ranking.rows[i], &line);
		sink_write(sink, line.data, line.length);
	}
	buffer_free(&line);
	buffer_free(&printer.scratch);
	free(ranking.rows);
}

/* Rows on a terminal, which also shows a figure that is only sorted by */

static void
write_cell(void *context, size_t index, size_t column, struct buffer *out)
{
	const struct summary_printer *printer = context;
	const struct ranked_row *row = &printer->rows[index];
	size_t figures = printer->spec->figures.count;
	size_t first_of_key = 1 + figures + (printer->spec->every > 0);
	struct span rest = { row->key, row->key + row->length };

	if (column == 0) {
		buffer_add_decimal(out, row->count);
	} else if (column <= figures) {
		write_figure(printer->table, row->row, column - 1, "-", out);
	} else if (column < first_of_key) {
		timestamp_write_clock(summary_table_interval(printer->table, row->row), out);
	} else {
		for (size_t i = first_of_key; i <= column && rest.start != NULL; i++) {
			struct span field = key_next_field(printer->style->key_format, &rest);

			if (i == column)
				buffer_add(out, field.start, (size_t)(field.end - field.start));
		}
	}
}

static double
bar_value(void *context, size_t index)
{
	struct summary_printer *printer = context;
	const struct ranked_row *row = &printer->rows[index];

	if (printer->spec->sort != SORT_FIGURE)
		return (double)row->count;
	printer->scratch.length = 0;
	write_figure(printer->table, row->row, printer->spec->sort_figure, "0", &printer->scratch);
	buffer_add_byte(&printer->scratch, '\0');
	return strtod(printer->scratch.data, NULL);
}

/* False if some figure does not fit. */
static bool
draw_rows(struct summary_printer *printer, size_t count, size_t width, struct buffer *out)
{
	const struct summary_spec *spec = printer->spec;
	const struct summary_style *style = printer->style;
	struct chart_column *columns =
	    must(calloc(2 + spec->figures.count + style->key_names.count, sizeof *columns));
	struct chart_column *next = columns;
	bool is_total = !spec->has_key && spec->every == 0;

	*next++ = (struct chart_column){ "count", CHART_NUMBER, false };
	for (size_t i = 0; i < spec->figures.count; i++) {
		bool sorted = spec->sort == SORT_FIGURE && spec->sort_figure == i;

		*next++ = (struct chart_column){ spec->figures.at[i].name, CHART_NUMBER, !sorted };
	}
	if (spec->every > 0)
		*next++ = (struct chart_column){ "time", CHART_LABEL, false };
	for (size_t i = 0; i < style->key_names.count; i++)
		*next++ = (struct chart_column){ style->key_names.at[i], CHART_TEXT, false };

	struct chart chart = {
		.columns = columns,
		.column_count = (size_t)(next - columns),
		.row_count = count,
		.has_header = spec->figures.count > 0,
		.has_bars = !is_total,
		.color = style->color,
		.width = width,
		.context = printer,
		.write_cell = write_cell,
		.bar_value = bar_value,
	};

	bool whole = chart_draw(&chart, out);

	free(columns);
	return whole;
}

void
summary_draw(const struct summary_table *table, const struct summary_style *style, size_t width,
             size_t lines, struct buffer *out)
{
	const struct summary_spec *spec = table->spec;
	size_t wanted = MIN(style->top, summary_table_size(table));
	size_t room = lines - MIN(lines, spec->figures.count > 0 ? 1U : 0U);
	size_t shown = wanted <= room ? wanted : room - MIN(room, 1);
	bool keeps_last = spec->sort == SORT_TIME && !spec->reverse;
	struct ranking ranking = rank_rows(table, style->key_format, keeps_last ? wanted : shown);
	struct summary_printer printer = { table, spec, style, ranking.rows, { 0 } };

	printer.rows += ranking.count - shown;
	if (shown < wanted && room > 0 && keeps_last)
		buffer_printf(out, "… %zu earlier rows\n", wanted - shown);
	if (shown > 0 && !draw_rows(&printer, shown, width, out) && shown < room && shown == wanted)
		buffer_add_string(out, "… --tsv shows all figures\n");
	if (shown < wanted && room > 0 && !keeps_last)
		buffer_printf(out, "… %zu more rows\n", wanted - shown);
	buffer_free(&printer.scratch);
	free(ranking.rows);
}

/* Warnings */

static void
warn_of_no_number(const struct figure_operand *operand, const struct buffer *text)
{
	struct buffer shown = { 0 };

	if (text->length > 0)
		caret_add_visible(&shown, text->data,
		                  text->data + MIN(text->length, LONGEST_TEXT_SHOWN));
	buffer_add_byte(&shown, '\0');
	warnx("warning: %s: '%s' was never a number, size or duration, but text such as '%s'",
	      operand->option, operand->field, shown.data);
	buffer_free(&shown);
}

void
summary_warn_of_values(const struct summary_table *table)
{
	const unsigned both_units = 1 << QUANTITY_SIZE | 1 << QUANTITY_DURATION;

	for (size_t i = 0; i < table->spec->operands.count; i++) {
		const struct figure_operand *operand = &table->spec->operands.at[i];
		const struct operand_values *values = &table->operands[i];

		if (values->kinds == 1 << QUANTITY_NONE)
			warn_of_no_number(operand, &values->other_text);
		if ((values->kinds & both_units) == both_units)
			warnx("warning: %s: '%s' has both sizes and durations (1M is a size, 1m a "
			      "minute)",
			      operand->option, operand->field);
		if (values->rounded)
			warnx("warning: %s: values of '%s' were rounded to 9 places",
			      operand->option, operand->field);
	}
}

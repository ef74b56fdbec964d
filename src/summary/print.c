#include "summary/print.h"

#include <stdlib.h>

#include "base/digits.h"
#include "output/terminal/chart.h"
#include "summary/rank.h"
#include "value/time/timestamp.h"

/* The names of the fields that a summary adds, with the padding that a row's writer needs. */
static const char count_name[TEXT_PADDING * 2] = "_count", time_name[TEXT_PADDING * 2] = "_time";

struct summary_printer {
	const struct summary_table *table;
	const struct summary_spec *spec;
	const struct summary_style *style;
	const struct ranked_row *rows;
	struct buffer scratch;
};

static void
write_aggregate(const struct summary_table *table, uint32_t row, size_t aggregate, const char *none,
                struct buffer *out)
{
	const struct accumulator *accumulator = summary_table_aggregate(table, row, aggregate);

	if (accumulator->sum.count == 0)
		buffer_add_string(out, none);
	else if (table->spec->aggregates.at[aggregate].kind == AGGREGATE_SUM)
		decimal_sum_write(&accumulator->sum, out);
	else
		decimal_write(accumulator->value, out);
}

bool
summary_adds_name(const struct summary_spec *spec, struct span name)
{
	for (size_t i = 0; i < spec->printed; i++)
		if (span_is(name, spec->aggregates.at[i].name))
			return true;
	return spec->every > 0 && span_is(name, time_name);
}

/* Rows as data */

static void
add_heading(struct row_writer *writer, const char *name)
{
	row_add_cell(writer, span_of_string(name),
	             (struct cell){ CELL_TEXT, span_of_string(name) });
}

void
summary_write_header(const struct summary_spec *spec, const struct summary_style *style,
                     struct buffer *out)
{
	struct row_writer writer = { spec->key.rows, spec->key.raw_cells, .out = out };
	const struct row_layout *layout = style->key_layout;

	if (layout == NULL && spec->key.form != KEY_NONE && spec->key.form != KEY_KIND)
		return;
	add_heading(&writer, count_name);
	for (size_t i = 0; i < spec->printed; i++)
		add_heading(&writer, spec->aggregates.at[i].name);
	if (spec->every > 0)
		add_heading(&writer, time_name);
	if (spec->key.form == KEY_KIND)
		add_heading(&writer, key_kind_name);
	else if (layout != NULL)
		row_layout_add_names(layout, &writer);
	buffer_add_byte(out, '\n');
}

static void
write_row(struct summary_printer *printer, const struct ranked_row *row, struct row_writer *writer)
{
	const struct summary_spec *spec = printer->spec;
	struct buffer *out = writer->out;
	bool json = writer->style == ROWS_JSON;

	row_open_cell(writer, span_of_string(count_name));
	buffer_add_decimal(out, row->count);
	for (size_t i = 0; i < spec->printed; i++) {
		row_open_cell(writer, span_of_string(spec->aggregates.at[i].name));
		write_aggregate(printer->table, row->row, i, json ? "null" : "-", out);
	}
	if (spec->every > 0) {
		timestamp_write_clock(summary_table_interval(printer->table, row->row),
		                      buffer_emptied(&printer->scratch));
		row_add_cell(writer, span_of_string(time_name),
		             (struct cell){ json ? CELL_TEXT : CELL_SPELLED,
		                            buffer_span(&printer->scratch) });
	}
	key_write(&spec->key, summary_table_key(printer->table, row->row), writer,
	          &printer->scratch);
	row_close(writer);
	buffer_add_byte(out,
	                (char)(writer->style == ROWS_PLAIN ? printer->style->terminator : '\n'));
}

void
summary_write_rows(const struct summary_table *table, const struct summary_style *style,
                   struct sink *sink)
{
	struct ranking ranking = rank_rows(table, style->top);
	struct summary_printer printer = { table, table->spec, style, ranking.rows, { 0 } };
	struct buffer line = { 0 };
	struct row_writer writer = { table->spec->key.rows, table->spec->key.raw_cells,
		                     .out = &line };

	for (size_t i = 0; i < ranking.count && !sink->failed; i++) {
		line.length = 0;
		write_row(&printer, &ranking.rows[i], &writer);
		sink_write(sink, line.data, line.length);
	}
	buffer_free(&line);
	buffer_free(&printer.scratch);
	ranking_free(&ranking);
}

/* Rows on a terminal, which also shows an aggregate that is only sorted by */

static void
write_value_of_key(struct summary_printer *printer, uint32_t row, size_t index, struct buffer *out)
{
	struct row_writer writer = { ROWS_PLAIN, .out = out };
	struct span name, rest;
	struct cell cell;

	buffer_add_span(buffer_emptied(&printer->scratch), summary_table_key(printer->table, row));
	rest = buffer_span(&printer->scratch);
	for (size_t i = 0; key_unpack(&printer->spec->key, &rest, &name, &cell); i++)
		if (i == index)
			row_add_cell(&writer, name, cell);
}

static void
write_cell(void *context, size_t index, size_t column, struct buffer *out)
{
	struct summary_printer *printer = context;
	const struct ranked_row *row = &printer->rows[index];
	size_t aggregates = printer->spec->aggregates.count;
	size_t first_of_key = 1 + aggregates + (printer->spec->every > 0);

	if (column == 0) {
		buffer_add_decimal(out, row->count);
	} else if (column <= aggregates) {
		write_aggregate(printer->table, row->row, column - 1, "-", out);
	} else if (column < first_of_key) {
		timestamp_write_clock(summary_table_interval(printer->table, row->row), out);
	} else {
		write_value_of_key(printer, row->row, column - first_of_key, out);
	}
}

static double
bar_value(void *context, size_t index)
{
	struct summary_printer *printer = context;
	const struct ranked_row *row = &printer->rows[index];

	if (printer->spec->sort != SORT_AGGREGATE)
		return (double)row->count;
	printer->scratch.length = 0;
	write_aggregate(printer->table, row->row, printer->spec->sort_aggregate, "0",
	                &printer->scratch);
	buffer_add_byte(&printer->scratch, '\0');
	return strtod(printer->scratch.data, NULL);
}

/* False if some aggregate does not fit. */
static bool
draw_rows(struct summary_printer *printer, size_t count, size_t width, struct buffer *out)
{
	const struct summary_spec *spec = printer->spec;
	const struct summary_style *style = printer->style;
	const struct row_layout *layout = style->key_layout;
	size_t key_width = layout != NULL ? layout->fields.count : 0;
	struct chart_column *columns =
	    must(calloc(3 + spec->aggregates.count + key_width, sizeof *columns));
	struct chart_column *next = columns;
	bool is_total = spec->key.form == KEY_NONE && spec->every == 0;

	*next++ = (struct chart_column){ "count", CHART_NUMBER, false };
	for (size_t i = 0; i < spec->aggregates.count; i++) {
		bool sorted = spec->sort == SORT_AGGREGATE && spec->sort_aggregate == i;

		*next++ =
		    (struct chart_column){ spec->aggregates.at[i].name, CHART_NUMBER, !sorted };
	}
	if (spec->every > 0)
		*next++ = (struct chart_column){ "time", CHART_LABEL, false };
	for (size_t i = 0; i < key_width; i++)
		*next++ =
		    (struct chart_column){ layout->fields.at[i].name.start, CHART_TEXT, false };
	if (spec->key.form == KEY_RESULT || spec->key.form == KEY_KIND)
		*next++ = (struct chart_column){ spec->key.form == KEY_KIND ? "kind" : "key",
			                         CHART_TEXT, false };

	struct chart chart = {
		.columns = columns,
		.column_count = (size_t)(next - columns),
		.row_count = count,
		.has_header = spec->aggregates.count > 0,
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
	size_t room = lines - MIN(lines, spec->aggregates.count > 0 ? 1U : 0U);
	size_t shown = wanted <= room ? wanted : room - MIN(room, 1);
	bool keeps_last = spec->sort == SORT_TIME && !spec->reverse;
	struct ranking ranking = rank_rows(table, keeps_last ? wanted : shown);
	struct summary_printer printer = { table, spec, style, ranking.rows, { 0 } };

	printer.rows += ranking.count - shown;
	if (shown < wanted && room > 0 && keeps_last)
		buffer_printf(out, "… %zu earlier rows\n", wanted - shown);
	if (shown > 0 && !draw_rows(&printer, shown, width, out) && shown < room && shown == wanted)
		buffer_add_string(out, "… --tsv shows all figures\n");
	if (shown < wanted && room > 0 && !keeps_last)
		buffer_printf(out, "… %zu more rows\n", wanted - shown);
	buffer_free(&printer.scratch);
	ranking_free(&ranking);
}

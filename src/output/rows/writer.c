#include "output/rows/writer.h"

#include "value/escape.h"

void
row_open_cell(struct row_writer *writer, struct span name)
{
	bool is_first = writer->cells++ == 0;

	if (row_style_is_json(writer->style)) {
		buffer_add_byte(writer->out, is_first ? '{' : ',');
		writer->converted_strays |= escape_json(writer->out, name.start, name.end);
		buffer_add_byte(writer->out, ':');
	} else if (!is_first) {
		buffer_add_byte(writer->out, writer->style == ROWS_CSV ? ',' : '\t');
	}
}

void
row_add_cell(struct row_writer *writer, struct span name, struct cell cell)
{
	struct buffer *out = writer->out;

	row_open_cell(writer, name);
	if (cell.type == CELL_SPELLED)
		buffer_add_padded(out, cell.text.start, span_length(cell.text));
	else if (cell.type == CELL_NULL)
		buffer_add_string(out, row_style_is_json(writer->style) ? "null" : "");
	else if (row_style_is_json(writer->style))
		writer->converted_strays |= escape_json(out, cell.text.start, cell.text.end);
	else if (writer->style == ROWS_CSV)
		escape_csv(out, cell.text.start, cell.text.end, writer->raw_cells);
	else
		escape_tsv(out, cell.text.start, cell.text.end);
}

void
row_close(struct row_writer *writer)
{
	if (row_style_is_json(writer->style))
		buffer_add_string(writer->out, writer->cells > 0 ? "}" : "{}");
	writer->cells = 0;
}

enum modification
row_escape(const struct row_writer *writer)
{
	if (row_style_is_json(writer->style))
		return MODIFY_JSON;
	if (writer->style != ROWS_CSV)
		return MODIFY_TSV;
	return writer->raw_cells ? MODIFY_RAW_CSV : MODIFY_CSV;
}

struct span
row_padded_name(struct arena *arena, struct span name)
{
	char *copy = must(arena_alloc(arena, span_length(name) + TEXT_PADDING, 1));

	memcpy(copy, name.start, span_length(name));
	return (struct span){ copy, copy + span_length(name) };
}

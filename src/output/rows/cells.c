/* cells.c: the cells of one row: those of its fields, and for JSON and logfmt those of all keys. */
#include "output/rows/rows.h"
#include "parse/json/json.h"

struct cell_reader {
	const struct row_layout *layout;
	struct expansion *expansion;
	struct batch *batch;
	size_t row;
};

/* A value of a JSON row. One that is not a string or null may be spelled in the scratch buffer. */
static inline struct cell
json_cell(const struct cell_reader *reader, struct span value, enum value_type type, bool as_number)
{
	struct number number;

	if (value.start == NULL)
		return (struct cell){ CELL_NULL, value };
	if (type == TYPE_NUMBER || type == TYPE_BOOLEAN)
		return (struct cell){ CELL_SPELLED, value };
	if (type != TYPE_ARRAY && type != TYPE_OBJECT &&
	    !(as_number && number_parse(&number, value.start, value.end)))
		return (struct cell){ CELL_TEXT, value };

	struct buffer *spelled = buffer_emptied(&reader->expansion->scratch);

	reader->batch->notes->converted_strays |= expr_write_json(value, type, as_number, spelled);
	return (struct cell){ CELL_SPELLED, buffer_span(spelled) };
}

static struct cell
history_cell(const struct cell_reader *reader, const struct row_field *field)
{
	struct buffer *spelled = buffer_emptied(&reader->expansion->scratch);
	const struct span *captures;
	size_t count = batch_captures(reader->batch, field->column, reader->row, &captures);

	buffer_add_byte(spelled, '[');
	for (size_t i = 0; i < count; i++) {
		if (i > 0)
			buffer_add_byte(spelled, ',');
		reader->batch->notes->converted_strays |=
		    expr_write_json(captures[i], TYPE_ABSENT, field->is_number, spelled);
	}
	buffer_add_byte(spelled, ']');
	return (struct cell){ CELL_SPELLED, buffer_span(spelled) };
}

static inline struct cell
field_cell(const struct cell_reader *reader, const struct row_field *field)
{
	struct column column = batch_column(reader->batch, field->column);
	const struct value_detail *detail = column_detail(column, reader->row);
	struct span value = column_text(column, reader->row);

	if (!row_style_is_json(reader->layout->options->style))
		return (struct cell){ CELL_TEXT, value };
	if (field->is_history)
		return history_cell(reader, field);
	return json_cell(reader, value, detail != NULL ? detail->type : TYPE_ABSENT,
	                 field->is_number);
}

/* All keys */

/* Of the strings that --number names and that are numbers, the first in `part`; or NULL. */
static const struct value_detail *
first_number_in(const struct cell_reader *reader, struct span part, struct span *value)
{
	const struct value_detail *first = NULL;

	for (size_t i = 0; i < reader->layout->number_columns.count; i++) {
		struct column column =
		    batch_column(reader->batch, reader->layout->number_columns.at[i]);
		const struct value_detail *detail = column_detail(column, reader->row);
		struct span text = column_text(column, reader->row);
		struct number number;

		if (detail->type == TYPE_STRING && detail->place.start >= part.start &&
		    detail->place.end <= part.end && number_parse(&number, text.start, text.end)) {
			first = detail;
			*value = text;
			part.end = detail->place.start;
		}
	}
	return first;
}

/* A nested object stays as written, but for the strings in it that --number names. */
static struct cell
object_cell(const struct cell_reader *reader, struct span rest)
{
	struct buffer *spelled = buffer_emptied(&reader->expansion->scratch);
	bool *converted = &reader->batch->notes->converted_strays;
	const struct value_detail *detail;

	for (struct span value; (detail = first_number_in(reader, rest, &value)) != NULL;) {
		*converted |= json_compact(spelled, rest.start, detail->place.start - 1);
		expr_write_json(value, TYPE_STRING, true, spelled);
		rest.start = detail->place.end + 1;
	}
	*converted |= json_compact(spelled, rest.start, rest.end);
	return (struct cell){ CELL_SPELLED, buffer_span(spelled) };
}

static void
note_clash(const struct cell_reader *reader, struct span key)
{
	const struct row_layout *layout = reader->layout;
	const char **name = &reader->batch->notes->clashing_name;

	if (key.start == key.end || *key.start != '_' || *name != NULL)
		return;
	if (layout->options->counted && span_is(key, "_count"))
		*name = "_count";
	for (size_t i = 0; i < layout->added; i++)
		if (span_equals(key, layout->fields.at[i].name))
			*name = layout->fields.at[i].name.start;
}

static inline void
visit_keys(const struct cell_reader *reader, cell_visitor *visit, void *context)
{
	const struct parser *parser = reader->layout->parser;
	struct key_list *list = &reader->expansion->entries;

	parser->type->list(parser, reader->batch, reader->row, list);
	for (size_t i = 0; i < list->entries.count; i++) {
		const struct key_entry *entry = &list->entries.at[i];
		enum value_type type = entry->detail.type;
		struct span unused;
		bool as_number = type == TYPE_STRING && reader->layout->number_columns.count > 0 &&
		                 first_number_in(reader, entry->detail.place, &unused) != NULL;

		note_clash(reader, entry->key);
		visit(context, entry->key,
		      type == TYPE_OBJECT ? object_cell(reader, entry->value)
		                          : json_cell(reader, entry->value, type, as_number));
	}
}

void
row_layout_visit(const struct row_layout *layout, struct expansion *expansion, struct batch *batch,
                 size_t row, cell_visitor *visit, void *context)
{
	struct cell_reader reader = { layout, expansion, batch, row };

	for (size_t i = 0; i < layout->fields.count; i++)
		visit(context, layout->fields.at[i].name,
		      field_cell(&reader, &layout->fields.at[i]));
	if (layout->has_all_keys)
		visit_keys(&reader, visit, context);
}

static void
write_cell(void *writer, struct span name, struct cell cell)
{
	row_add_cell(writer, name, cell);
}

/* Writes the rest of the row straight from its JSON line. False if that cannot be done. */
static bool
copy_json_line(const struct row_layout *layout, struct batch *batch, size_t row, struct buffer *out)
{
	struct span line = { batch->lines[row].start, batch->lines[row].end };
	bool may_clash = layout->added > 0 || layout->options->counted;
	size_t brace = out->length;

	if (!layout->copies_json ||
	    !json_write_row(out, line, may_clash, &batch->notes->converted_strays))
		return false;
	if (layout->fields.count == 0)
		return true;

	/* Earlier fields have opened the row, so the line's own opening brace has to go. */
	if (out->length == brace + strlen("{}"))
		out->data[--out->length - 1] = '}';
	else
		out->data[brace] = ',';
	return true;
}

void
row_write_all_keys(const struct piece *piece, struct expansion *expansion, struct batch *batch,
                   size_t row, struct buffer *out)
{
	const struct row_layout *layout = piece->argument;
	struct row_writer writer = { ROWS_JSON, .out = out, .cells = layout->fields.count };

	if (copy_json_line(layout, batch, row, out))
		return;
	visit_keys(&(struct cell_reader){ layout, expansion, batch, row }, write_cell, &writer);
	row_close(&writer);
	batch->notes->converted_strays |= writer.converted_strays;
}

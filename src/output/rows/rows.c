/* rows.c: a row of --json is the template {"a":${a:json},"b":${b:json}}, and so on. */
#include "output/rows/rows.h"

#include <stdlib.h>

#include "base/nearest.h"
#include "expr/expr.h"
#include "value/escape.h"

const struct format_dialect format_dialects[] = {
	[FORMAT_NONE] = { NULL, QUOTE_AS_TSV, '\t', false },
	[FORMAT_JSON] = { "--json", QUOTE_AS_JSON, ',', false },
	[FORMAT_CSV] = { "--csv", QUOTE_AS_CSV, ',', true },
	[FORMAT_TSV] = { "--tsv", QUOTE_AS_TSV, '\t', true },
	[FORMAT_TREE] = { "--tree", QUOTE_AS_JSON, ',', false },
};

void
format_write_cell(enum format format, bool raw_cells, const char *start, const char *end,
                  struct buffer *out)
{
	if (format_dialects[format].quoting == QUOTE_AS_JSON)
		escape_json(out, start, end);
	else if (format_dialects[format].quoting == QUOTE_AS_CSV)
		escape_csv(out, start, end, raw_cells);
	else
		escape_tsv(out, start, end);
}

struct row_builder {
	const struct format_options *options;
	const struct format_dialect *dialect;
	struct field_source *source;
	struct template *template;
	struct error *error;
	ARRAY(const char *) columns; /* their names */
	struct arena names;
	size_t cells;
	struct buffer header, padded_name;
};

static bool
is_json(const struct row_builder *row)
{
	return row->dialect->quoting == QUOTE_AS_JSON;
}

/* Writes what comes before a cell's value, and its heading. */
static void
open_cell(struct row_builder *row, const char *name)
{
	struct buffer *literals = &row->template->literals;

	row->padded_name.length = 0;
	buffer_add_string(&row->padded_name, name);
	name = row->padded_name.data;

	const char *end = name + row->padded_name.length;

	if (row->cells++ > 0)
		buffer_add_byte(literals, row->dialect->separator);
	if (!is_json(row) && row->header.length > 0)
		buffer_add_byte(&row->header, row->dialect->separator);
	format_write_cell(row->options->format, row->options->raw_cells, name, end,
	                  is_json(row) ? literals : &row->header);
	if (is_json(row))
		buffer_add_byte(literals, ':');
}

static void
add_modifier(struct row_builder *row, enum modification kind)
{
	template_add_modifier(row->template, kind, NULL, 0);
}

static enum modification
escape_of(const struct row_builder *row)
{
	if (is_json(row))
		return MODIFY_JSON;
	if (row->dialect->quoting == QUOTE_AS_TSV)
		return MODIFY_TSV;
	return row->options->raw_cells ? MODIFY_RAW_CSV : MODIFY_CSV;
}

static void
add_place(struct row_builder *row, const char *name, enum field_kind kind)
{
	open_cell(row, name);
	template_add_value(row->template, PIECE_FIELD, field_of_kind(row->source, kind));
	if (kind == FIELD_FILE)
		add_modifier(row, escape_of(row));
}

/* Choosing the columns */

static bool
has_column(const struct row_builder *row, struct field_name name)
{
	for (size_t i = 0; i < row->columns.count; i++)
		if (field_name_is(name, row->columns.at[i]))
			return true;
	return false;
}

static void
push_column(struct row_builder *row, struct field_name name)
{
	const char *copy = must(arena_copy(&row->names, name.text, name.length));

	if (!ARRAY_PUSH(&row->columns, copy))
		out_of_memory();
}

/* Puts the option's name before the error's message. Returns false. */
static bool
blame(struct row_builder *row, const char *option)
{
	struct error cause = *row->error;

	return refuse_at(row->error, NOWHERE, "%s: %s", option, cause.message);
}

static bool
choose_column(struct row_builder *row, struct field_name name)
{
	if (name.length == 0)
		return refuse_at(row->error, NOWHERE, "a name in the list is empty");
	if (has_column(row, name))
		return refuse_at(row->error, NOWHERE, "'%.*s' is named twice",
		                 field_name_shown(name), name.text);
	push_column(row, name);
	return true;
}

static bool
choose_columns(struct row_builder *row)
{
	const struct format_options *options = row->options;
	const char *name;

	if (options->field_count > 0 && options->format == FORMAT_TREE)
		return refuse_at(row->error, NOWHERE,
		                 "--fields cannot go with --tree, which shows them all");
	if (options->field_count == 0 && row->source->has_keys && !is_json(row))
		return refuse_at(row->error, NOWHERE,
		                 "%s needs --fields here, as each line may have other keys; "
		                 "--json shows them all",
		                 row->dialect->option);
	for (size_t i = 0; i < options->field_count; i++)
		for (const char *list = options->fields[i]; list != NULL;)
			if (!choose_column(row, field_name_next(&list)))
				return blame(row, "--fields");
	for (size_t i = 0;
	     options->field_count == 0 && (name = field_source_column(row->source, i)) != NULL; i++)
		push_column(row, field_name_of(name));
	return true;
}

static bool
check_number(struct row_builder *row, struct field_name given)
{
	struct nearest nearest = nearest_to(given.text, given.length);
	const char *name;
	struct field field;

	if (has_column(row, given))
		return true;
	if (row->source->has_keys) {
		if (!field_find(row->source, given, RX_LAST_CAPTURE, &field, row->error, NOWHERE))
			return false;
		if (!ARRAY_PUSH(&row->template->number_slots, field.slot))
			out_of_memory();
		return true;
	}
	for (size_t i = 0; (name = field_source_column(row->source, i)) != NULL; i++) {
		if (field_name_is(given, name))
			return true;
		nearest_offer(&nearest, name, strlen(name));
	}
	return refuse_at(row->error, NOWHERE, "no field is named '%.*s'%s", field_name_shown(given),
	                 given.text, nearest_advice(&nearest));
}

static bool
check_numbers(struct row_builder *row)
{
	for (size_t i = 0; i < row->options->number_count; i++)
		for (const char *list = row->options->numbers[i]; list != NULL;)
			if (!check_number(row, field_name_next(&list)))
				return blame(row, "--number");
	return true;
}

/* Two fields of one name would hide each other from whatever reads the output. */
static bool
check_added_names(struct row_builder *row)
{
	const struct format_options *options = row->options;
	const struct {
		bool added;
		const char *name, *option;
	} added[] = {
		{ options->counted, "_count", "--tally" },
		{ options->file, "_file", "-H" },
		{ options->line, "_line", "-n" },
		{ options->offset, "_offset", "-b" },
	};

	for (size_t i = 0; options->format != FORMAT_TREE && i < COUNT_OF(added); i++) {
		if (!added[i].added)
			continue;
		if (has_column(row, field_name_of(added[i].name)))
			return refuse_at(row->error, NOWHERE, "%s adds a field named '%s', and %s",
			                 added[i].option, added[i].name,
			                 options->field_count > 0
			                     ? "that is chosen too: leave it out"
			                     : "the pattern has one too: rename that");
		if (!ARRAY_PUSH(&row->template->added_names, added[i].name))
			out_of_memory();
	}
	return true;
}

/* Adding them */

static bool
is_listed_as_number(const struct format_options *options, const char *name)
{
	for (size_t i = 0; i < options->number_count; i++)
		for (const char *list = options->numbers[i]; list != NULL;)
			if (field_name_is(field_name_next(&list), name))
				return true;
	return false;
}

static bool
add_column(struct row_builder *row, const char *name)
{
	struct field_name wanted = field_name_of(name);
	unsigned traits =
	    field_source_has(row->source, wanted) ? field_source_traits(row->source, wanted) : 0;
	bool history = row->options->history && (traits & FIELD_REPEATS);
	struct field field;

	if (!field_find(row->source, wanted, history ? RX_EVERY_CAPTURE : RX_LAST_CAPTURE, &field,
	                row->error, NOWHERE))
		return blame(row, "--fields");

	bool number = (traits & FIELD_IS_NUMBER) || is_listed_as_number(row->options, name) ||
	              field.kind == FIELD_LINE_NUMBER || field.kind == FIELD_LINE_OFFSET ||
	              field.kind == FIELD_PATTERN;

	open_cell(row, name);
	template_add_value(row->template, history ? PIECE_CAPTURES : PIECE_FIELD, field);
	add_modifier(row, number && is_json(row) ? MODIFY_JSON_NUMBER : escape_of(row));
	if (history)
		template_add_modifier(row->template, MODIFY_ARRAY, ",", 1);
	return true;
}

static bool
add_columns(struct row_builder *row)
{
	for (size_t i = 0; i < row->columns.count; i++)
		if (!add_column(row, row->columns.at[i]))
			return false;
	if (row->source->has_keys && row->columns.count == 0)
		template_add_value(row->template, PIECE_KEYS, (struct field){ 0 })->index =
		    row->cells > 0;
	if (is_json(row))
		buffer_add_byte(&row->template->literals, '}');
	/* Readers of CSV skip a blank line, so a row of one empty cell needs its quotes. */
	if (row->dialect->quoting == QUOTE_AS_CSV && row->cells == 1 && !row->options->counted)
		template_add_modifier(row->template, MODIFY_DEFAULT, "\"\"", 2);
	return true;
}

static void
add_tree(struct row_builder *row)
{
	struct rx *rx = field_source_regex(row->source);

	if (row->cells > 0)
		buffer_add_byte(&row->template->literals, ',');
	template_add_value(row->template, PIECE_TREE, (struct field){ 0 });
	if (rx != NULL)
		rx_track_tree(rx);
	for (size_t i = 0; i < row->columns.count; i++)
		field_of_source(row->source, row->columns.at[i], RX_LAST_CAPTURE);
}

static bool
add_row(struct row_builder *row)
{
	const struct format_options *options = row->options;

	if (is_json(row))
		buffer_add_byte(&row->template->literals, '{');
	if (options->counted)
		buffer_add_string(&row->header, "_count");
	if (options->file)
		add_place(row, "_file", FIELD_FILE);
	if (options->line)
		add_place(row, "_line", FIELD_LINE_NUMBER);
	if (options->offset)
		add_place(row, "_offset", FIELD_MATCH_OFFSET);
	if (options->format != FORMAT_TREE)
		return add_columns(row);
	add_tree(row);
	return true;
}

struct template *
format_compile(const struct format_options *options, struct field_source *source,
               struct buffer *header, struct error *error)
{
	struct row_builder row = { options, &format_dialects[options->format], source,
		                   template_new(source, false), .error = error };

	if (!choose_columns(&row) || !check_numbers(&row) || !check_added_names(&row) ||
	    !add_row(&row)) {
		template_free(row.template);
		row.template = NULL;
	} else if (header != NULL && row.dialect->has_header) {
		buffer_add(header, row.header.data, row.header.length);
		buffer_add_byte(header, '\n');
	}
	free(row.columns.at);
	arena_free(&row.names);
	buffer_free(&row.header);
	buffer_free(&row.padded_name);
	return row.template;
}

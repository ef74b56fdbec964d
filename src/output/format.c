/* format.c: a row of --json is the template {"a":${a:json},"b":${b:json}}, and so on. */
#include "output/format.h"

#include "base/nearest.h"
#include "output/escape.h"
#include "output/piece.h"

struct row_builder {
	const struct format_options *options;
	struct field_source *source;
	struct template *template;
	size_t cells;
	struct buffer header, padded_name;
};

static bool
is_json(const struct row_builder *row)
{
	return row->options->format == FORMAT_JSON || row->options->format == FORMAT_TREE;
}

static char
separator(const struct row_builder *row)
{
	return row->options->format == FORMAT_TSV ? '\t' : ',';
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
		buffer_add_byte(literals, separator(row));
	if (is_json(row)) {
		escape_json(literals, name, end);
		buffer_add_byte(literals, ':');
		return;
	}
	if (row->header.length > 0)
		buffer_add_byte(&row->header, separator(row));
	if (row->options->format == FORMAT_CSV)
		escape_csv(&row->header, name, end, row->options->raw_cells);
	else
		escape_tsv(&row->header, name, end);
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
	if (row->options->format == FORMAT_TSV)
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

static bool
check_number(struct field_source *source, struct field_name given, struct rx_error *error)
{
	struct nearest nearest = nearest_to(given.text, given.length);
	const char *name;

	for (size_t i = 0; (name = field_source_column(source, i)) != NULL; i++) {
		if (field_name_is(given, name))
			return true;
		nearest_offer(&nearest, name, strlen(name));
	}
	return refuse_at(error, RX_NOWHERE, "--number: no field is named '%.*s'%s",
	                 field_name_shown(given), given.text, nearest_advice(&nearest));
}

static bool
check_numbers(const struct format_options *options, struct field_source *source,
              struct rx_error *error)
{
	for (size_t i = 0; i < options->number_count; i++)
		for (const char *list = options->numbers[i]; list != NULL;)
			if (!check_number(source, field_name_next(&list), error))
				return false;
	return true;
}

/* Two fields of one name would hide each other from whatever reads the output. */
static bool
check_added_names(const struct format_options *options, struct field_source *source,
                  struct rx_error *error)
{
	const struct {
		bool added;
		const char *name, *option;
	} added[] = {
		{ options->counted, "_count", "--tally" },
		{ options->file, "_file", "-H" },
		{ options->line, "_line", "-n" },
		{ options->offset, "_offset", "-b" },
	};
	const char *name;

	for (size_t i = 0;
	     options->format != FORMAT_TREE && (name = field_source_column(source, i)) != NULL; i++)
		for (size_t k = 0; k < COUNT_OF(added); k++)
			if (added[k].added && strcmp(name, added[k].name) == 0)
				return refuse_at(error, RX_NOWHERE,
				                 "%s adds a field named '%s', and the pattern has "
				                 "one too: rename that",
				                 added[k].option, name);
	return true;
}

static bool
is_listed_as_number(const struct format_options *options, const char *name)
{
	for (size_t i = 0; i < options->number_count; i++)
		for (const char *list = options->numbers[i]; list != NULL;)
			if (field_name_is(field_name_next(&list), name))
				return true;
	return false;
}

static void
add_column(struct row_builder *row, const char *name)
{
	unsigned traits = field_source_traits(row->source, field_name_of(name));
	bool history = row->options->history && (traits & FIELD_REPEATS);
	bool number = (traits & FIELD_IS_NUMBER) || is_listed_as_number(row->options, name);
	struct field field =
	    field_of_source(row->source, name, history ? RX_EVERY_CAPTURE : RX_LAST_CAPTURE);

	open_cell(row, name);
	template_add_value(row->template, history ? PIECE_CAPTURES : PIECE_FIELD, field);
	add_modifier(row, number && is_json(row) ? MODIFY_JSON_NUMBER : escape_of(row));
	if (history)
		template_add_modifier(row->template, MODIFY_ARRAY, ",", 1);
}

static void
add_columns(struct row_builder *row)
{
	const char *name;

	for (size_t i = 0; (name = field_source_column(row->source, i)) != NULL; i++)
		add_column(row, name);
	if (is_json(row))
		buffer_add_byte(&row->template->literals, '}');
	/* Readers of CSV skip a blank line, so a row of one empty cell needs its quotes. */
	if (row->options->format == FORMAT_CSV && row->cells == 1 && !row->options->counted)
		template_add_modifier(row->template, MODIFY_DEFAULT, "\"\"", 2);
}

static void
add_tree(struct row_builder *row)
{
	if (row->cells > 0)
		buffer_add_byte(&row->template->literals, ',');
	template_add_value(row->template, PIECE_TREE, (struct field){ 0 });
	rx_track_tree(field_source_regex(row->source));
}

struct template *
format_compile(const struct format_options *options, struct field_source *source,
               struct buffer *header, struct rx_error *error)
{
	if (!check_numbers(options, source, error) || !check_added_names(options, source, error))
		return NULL;

	struct row_builder row = { options, source, .template = template_new(source, false) };

	if (is_json(&row))
		buffer_add_byte(&row.template->literals, '{');
	if (options->counted)
		buffer_add_string(&row.header, "_count");
	if (options->file)
		add_place(&row, "_file", FIELD_FILE);
	if (options->line)
		add_place(&row, "_line", FIELD_LINE_NUMBER);
	if (options->offset)
		add_place(&row, "_offset", FIELD_MATCH_OFFSET);
	if (options->format == FORMAT_TREE)
		add_tree(&row);
	else
		add_columns(&row);
	if (header != NULL && !is_json(&row)) {
		buffer_add(header, row.header.data, row.header.length);
		buffer_add_byte(header, '\n');
	}
	buffer_free(&row.header);
	buffer_free(&row.padded_name);
	return row.template;
}

#include "output/rows/rows.h"

#include <stdlib.h>

#include "base/nearest.h"
#include "expr/grammar.h"

struct layout_builder {
	struct row_layout *layout;
	const struct row_options *options;
	const struct parser *parser;
	struct schema *schema;
	struct error *error;
};

static bool
has_field(const struct row_layout *layout, size_t first, struct span name)
{
	for (size_t i = first; i < layout->fields.count; i++)
		if (span_equals(name, layout->fields.at[i].name))
			return true;
	return false;
}

static struct row_field *
push_field(struct row_layout *layout, struct span name, size_t column)
{
	struct row_field field = {
		row_padded_name(&layout->names, name),
		column,
		.is_number = column_is_fact(column) && column != COLUMN_FILE &&
		             column != COLUMN_LINE_TEXT && column != COLUMN_TIME &&
		             column != COLUMN_LEVEL,
	};

	ARRAY_ADD(&layout->fields, field);
	return &layout->fields.at[layout->fields.count - 1];
}

static void
add_place(struct layout_builder *builder, bool is_wanted, const char *name, size_t column)
{
	if (!is_wanted)
		return;
	schema_use(builder->schema, column);
	push_field(builder->layout, span_of_string(name), column);
	builder->layout->added++;
}

static bool
is_listed(const string_list *lists, struct span name)
{
	for (size_t i = 0; i < lists->count; i++)
		for (const char *list = lists->at[i]; list != NULL;)
			if (span_equals(grammar_take_name(&list), name))
				return true;
	return false;
}

static void
add_field(struct layout_builder *builder, struct span name)
{
	const struct row_options *options = builder->options;
	const struct parser *parser = builder->parser;
	size_t column =
	    schema_add(builder->schema, name, (struct mention){ .option = options->fields_option });

	if (options->style == ROWS_TREE) /* which shows them in its own way */
		return;

	struct row_field *field = push_field(builder->layout, name, column);

	field->is_number |= is_listed(&options->numbers, name);
	if (parser == NULL || column_is_fact(column) || !parser_has(parser, name))
		return;
	field->is_number |= parser_field_is_number(parser, name);
	field->is_history = options->history && parser_field_repeats(parser, name);
	builder->schema->fields.at[column].needs_history |= field->is_history;
}

static bool
add_listed_field(struct layout_builder *builder, struct span name)
{
	const char *option = builder->options->fields_option;

	if (name.start == name.end)
		return refuse_at(builder->error, NOWHERE, "%s: a name in the list is empty",
		                 option);
	if (has_field(builder->layout, builder->layout->added, name))
		return refuse_at(builder->error, NOWHERE, "%s: '%.*s' is named twice", option,
		                 field_shown(name), name.start);
	add_field(builder, name);
	return true;
}

static bool
add_fields(struct layout_builder *builder)
{
	const struct row_options *options = builder->options;
	const struct parser *parser = builder->parser;

	if (options->fields.count > 0 && options->style == ROWS_TREE)
		return refuse_at(builder->error, NOWHERE,
		                 "--fields cannot go with --tree, which shows them all");
	for (size_t i = 0; i < options->fields.count; i++)
		for (const char *list = options->fields.at[i]; list != NULL;)
			if (!add_listed_field(builder, grammar_take_name(&list)))
				return false;
	if (options->fields.count > 0)
		return true;
	assert(parser != NULL);
	if (parser->has_keys && !row_style_is_json(options->style))
		return refuse_at(builder->error, NOWHERE,
		                 "%s needs --fields here, as each line may have other keys; "
		                 "--json shows them all",
		                 options->style == ROWS_CSV ? "--csv" : "--tsv");
	builder->layout->has_all_keys = parser->has_keys && options->style == ROWS_JSON;
	builder->layout->copies_json = builder->layout->has_all_keys && parser_reads_json(parser) &&
	                               options->numbers.count == 0;
	for (size_t i = 0; i < parser->names.count; i++)
		add_field(builder, span_of_string(parser->names.at[i]));
	return true;
}

/* For a name of --number that is not among the row's fields. */
static bool
add_number(struct layout_builder *builder, struct span name)
{
	const struct parser *parser = builder->parser;
	struct nearest nearest = nearest_to(name.start, span_length(name));

	if (parser->has_keys) {
		size_t column =
		    schema_add(builder->schema, name, (struct mention){ .option = "--number" });

		if (column >= COLUMN_FIRST_NAMED)
			ARRAY_ADD(&builder->layout->number_columns, column);
		return true;
	}
	for (size_t i = 0; i < parser->names.count; i++) {
		if (span_is(name, parser->names.at[i]))
			return true;
		nearest_offer(&nearest, parser->names.at[i], strlen(parser->names.at[i]));
	}
	return refuse_at(builder->error, NOWHERE, "--number: no field is named '%.*s'%s",
	                 field_shown(name), name.start, nearest_advice(&nearest));
}

static bool
add_numbers(struct layout_builder *builder)
{
	const string_list *lists = &builder->options->numbers;

	for (size_t i = 0; builder->parser != NULL && i < lists->count; i++) {
		for (const char *list = lists->at[i]; list != NULL;) {
			struct span name = grammar_take_name(&list);

			if (!has_field(builder->layout, builder->layout->added, name) &&
			    !add_number(builder, name))
				return false;
		}
	}
	return true;
}

/* Two fields of one name would hide each other from whatever reads the output. */
static bool
check_added_name(struct layout_builder *builder, bool is_added, const char *name,
                 const char *option)
{
	return !is_added ||
	       !has_field(builder->layout, builder->layout->added, span_of_string(name)) ||
	       refuse_at(
	           builder->error, NOWHERE, "%s adds a field named '%s', and %s", option, name,
	           builder->options->fields.count > 0 ? "that is chosen too: leave it out"
	                                              : "the pattern has one too: rename that");
}

bool
row_layout_make(struct row_layout *layout, const struct row_options *options,
                const struct parser *parser, struct schema *schema, struct error *error)
{
	struct layout_builder builder = { layout, options, parser, schema, error };

	*layout = (struct row_layout){ .options = options, .parser = parser };
	schema->needs_tree |= options->style == ROWS_TREE;
	add_place(&builder, options->file, "_file", COLUMN_FILE);
	add_place(&builder, options->line, "_line", COLUMN_LINE_NUMBER);
	add_place(&builder, options->offset, "_offset", COLUMN_MATCH_OFFSET);
	return add_fields(&builder) && add_numbers(&builder) &&
	       check_added_name(&builder, options->counted, "_count", "--tally") &&
	       check_added_name(&builder, options->file, "_file", "-H") &&
	       check_added_name(&builder, options->line, "_line", "-n") &&
	       check_added_name(&builder, options->offset, "_offset", "-b");
}

void
row_layout_free(struct row_layout *layout)
{
	free(layout->fields.at);
	free(layout->number_columns.at);
	arena_free(&layout->names);
}

/* Headers */

bool
row_layout_has_same_names(const struct row_layout *a, const struct row_layout *b)
{
	bool same = a->fields.count == b->fields.count;

	for (size_t i = 0; same && i < a->fields.count; i++)
		same = span_equals(a->fields.at[i].name, b->fields.at[i].name);
	return same;
}

void
row_layout_add_names(const struct row_layout *layout, struct row_writer *writer)
{
	for (size_t i = 0; i < layout->fields.count; i++)
		row_add_cell(writer, layout->fields.at[i].name,
		             (struct cell){ CELL_TEXT, layout->fields.at[i].name });
}

/* Templates */

static void
compile_field(const struct row_field *field, struct row_writer *writer, struct template *template)
{
	bool is_number = field->is_number && row_style_is_json(writer->style);

	row_open_cell(writer, field->name);

	struct expr *value =
	    &template_add(template, (struct expr){ .column = field->column })->value;

	expr_add_modifier(value, is_number ? MODIFY_JSON_NUMBER : row_escape(writer),
	                  (struct span){ 0 });
	if (field->is_history) {
		value->kind = EXPR_CAPTURES;
		expr_add_modifier(value, MODIFY_ARRAY, span_of_string(","));
	}
}

void
row_layout_compile(const struct row_layout *layout, struct template *template)
{
	const struct row_options *options = layout->options;
	struct row_writer writer = { options->style, options->raw_cells,
		                     .out = &template->literals };

	for (size_t i = 0; i < layout->fields.count; i++)
		compile_field(&layout->fields.at[i], &writer, template);
	/* Readers of CSV skip a blank line, so a row of one empty cell needs its quotes. */
	if (options->style == ROWS_CSV && layout->fields.count == 1)
		expr_add_modifier(&template->pieces.at[0].value, MODIFY_DEFAULT,
		                  span_of_string("\"\""));
	if (layout->has_all_keys || options->style == ROWS_TREE) {
		struct piece *rest = template_add(template, (struct expr){ 0 });

		rest->write = layout->has_all_keys ? row_write_all_keys : row_write_tree;
		rest->argument = layout;
	} else {
		row_close(&writer);
	}
	buffer_add_byte(&template->literals, '\n');
}

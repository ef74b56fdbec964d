/* format.c: a row of --json is the template {"a":${a:json},"b":${b:json}}, and so on. */
#include "output/format.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/nearest.h"
#include "output/escape.h"
#include "output/field.h"
#include "output/piece.h"

struct row {
	const struct format_options *options;
	struct rx *rx;
	struct template *template;
	size_t cells;
	struct buffer header, padded_name;
};

static bool
is_json(const struct row *row)
{
	return row->options->format == FORMAT_JSON || row->options->format == FORMAT_TREE;
}

static char
separator(const struct row *row)
{
	return row->options->format == FORMAT_TSV ? '\t' : ',';
}

/* Writes what comes before a cell's value, and its heading. */
static void
open_cell(struct row *row, const char *name)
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
add_modifier(struct row *row, enum modification kind)
{
	template_add_modifier(row->template, kind, NULL, 0);
}

static enum modification
escape_of(const struct row *row)
{
	if (is_json(row))
		return MODIFY_JSON;
	if (row->options->format == FORMAT_TSV)
		return MODIFY_TSV;
	return row->options->raw_cells ? MODIFY_RAW_CSV : MODIFY_CSV;
}

static void
add_place(struct row *row, const char *name, enum source source)
{
	open_cell(row, name);
	template_add_value(row->template, source, 0);
	if (source == SOURCE_FILE)
		add_modifier(row, escape_of(row));
}

/* The name of the field at `index`, spelled in `digits` if it is a number; NULL past the last. */
static const char *
field_name(const struct rx *rx, size_t index, char digits[static 24])
{
	size_t groups = rx_group_count(rx);

	if (rx_name(rx, 0) != NULL)
		return rx_name(rx, index);
	snprintf(digits, 24, "%zu", groups == 0 ? 0 : index + 1);
	return index < MAX(groups, 1) ? digits : NULL;
}

/* Whether the item at the start of a list like "a,b" is `name`. */
static bool
item_is(const char *item, const char *name)
{
	return strcspn(item, ",") == strlen(name) && strncmp(item, name, strlen(name)) == 0;
}

static const char *
next_item(const char *item)
{
	const char *comma = strchr(item, ',');

	return comma != NULL ? comma + 1 : NULL;
}

static bool
check_numbers(const struct format_options *options, const struct rx *rx, struct rx_error *error)
{
	for (size_t i = 0; i < options->number_count; i++) {
		for (const char *item = options->numbers[i]; item != NULL; item = next_item(item)) {
			struct nearest nearest = nearest_to(item, strcspn(item, ","));
			char digits[24];
			const char *name;

			for (size_t k = 0;
			     (name = field_name(rx, k, digits)) != NULL && !item_is(item, name);
			     k++)
				nearest_offer(&nearest, name, strlen(name));
			if (name == NULL)
				return refuse_at(error, RX_NOWHERE,
				                 "--number: no field is named '%.*s'%s",
				                 (int)MIN(nearest.length, LONGEST_NAME_SHOWN), item,
				                 nearest_advice(&nearest));
		}
	}
	return true;
}

/* Two fields of one name would hide each other from whatever reads the output. */
static bool
check_added_names(const struct format_options *options, const struct rx *rx, struct rx_error *error)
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

	for (size_t i = 0; options->format != FORMAT_TREE && (name = rx_name(rx, i)) != NULL; i++)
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
		for (const char *item = options->numbers[i]; item != NULL; item = next_item(item))
			if (item_is(item, name))
				return true;
	return false;
}

static void
add_group(struct row *row, const char *name)
{
	struct rx_group group = field_group(name, strlen(name));
	bool history = row->options->history && rx_group_repeats(row->rx, group);
	bool number = rx_group_is_number(row->rx, group) || is_listed_as_number(row->options, name);

	open_cell(row, name);
	template_add_value(row->template, history ? SOURCE_CAPTURES : SOURCE_GROUP,
	                   field_of(row->rx, group, history ? RX_EVERY_CAPTURE : RX_LAST_CAPTURE));
	add_modifier(row, number && is_json(row) ? MODIFY_JSON_NUMBER : escape_of(row));
	if (history)
		template_add_modifier(row->template, MODIFY_ARRAY, ",", 1);
}

static void
add_groups(struct row *row)
{
	char digits[24];
	const char *name;

	for (size_t i = 0; (name = field_name(row->rx, i, digits)) != NULL; i++)
		add_group(row, name);
	if (is_json(row))
		buffer_add_byte(&row->template->literals, '}');
	/* Readers of CSV skip a blank line, so a row of one empty cell needs its quotes. */
	if (row->options->format == FORMAT_CSV && row->cells == 1 && !row->options->counted)
		template_add_modifier(row->template, MODIFY_DEFAULT, "\"\"", 2);
}

static void
add_tree(struct row *row)
{
	if (row->cells > 0)
		buffer_add_byte(&row->template->literals, ',');
	template_add_value(row->template, SOURCE_TREE, 0);
	rx_track_tree(row->rx);
}

struct template *
format_compile(const struct format_options *options, struct rx *rx, struct buffer *header,
               struct rx_error *error)
{
	if (!check_numbers(options, rx, error) || !check_added_names(options, rx, error))
		return NULL;

	struct row row = { options, rx, .template = template_new(rx, false) };

	field_of(rx, (struct rx_group){ 0 }, RX_LAST_CAPTURE);
	if (is_json(&row))
		buffer_add_byte(&row.template->literals, '{');
	if (options->counted)
		buffer_add_string(&row.header, "_count");
	if (options->file)
		add_place(&row, "_file", SOURCE_FILE);
	if (options->line)
		add_place(&row, "_line", SOURCE_LINE_NUMBER);
	if (options->offset)
		add_place(&row, "_offset", SOURCE_MATCH_OFFSET);
	if (options->format == FORMAT_TREE)
		add_tree(&row);
	else
		add_groups(&row);
	if (header != NULL && !is_json(&row)) {
		buffer_add(header, row.header.data, row.header.length);
		buffer_add_byte(header, '\n');
	}
	buffer_free(&row.header);
	buffer_free(&row.padded_name);
	return row.template;
}

/*
 * rows.h: which fields make up a row of --json, --csv, --tsv or --tree, or the key of a summary.
 * For extraction, a row of --json becomes the template {"a":${a:json},"b":${b:json}}, and so on.
 */
#ifndef OUTPUT_ROWS_ROWS_H
#define OUTPUT_ROWS_ROWS_H

#include "output/rows/writer.h"
#include "output/template/template.h"
#include "parse/parser.h"

typedef ARRAY(const char *) string_list;

struct row_options {
	enum row_style style;
	bool file, line, offset; /* -H, -n, -b: the leading fields _file, _line and _offset */
	bool history;            /* only for ROWS_JSON */
	bool raw_cells;
	bool counted; /* the row is a summary's key, and follows _count */

	/* Each is the arguments of an option, and each of those a list like "a,b". */
	string_list fields, numbers;
	const char *fields_option; /* "--fields" or "--group-by" */
};

struct row_field {
	struct span name; /* with padding, and a NUL after it */
	size_t column;
	bool is_number;  /* in JSON it is a number, where its text is one */
	bool is_history; /* it is an array of all its captures */
};

/* Zeroed, it is empty. */
struct row_layout {
	const struct row_options *options;
	const struct parser *parser;
	ARRAY(struct row_field) fields;
	size_t added; /* how many of them lead the row because of -H, -n and -b */

	bool has_all_keys; /* the fields are followed by every key of the line */
	bool copies_json;  /* those are JSON already, and --number changes none of them */
	ARRAY(size_t) number_columns; /* those of the keys that --number names */
	struct arena names;
};

/*
 * Chooses the fields, and adds them to the schema. The options and the parser must outlive the
 * layout. If the options list the fields, the parser may be NULL: that only serves for a header.
 * False, with an error, if the names are not distinct. It is to be freed either way.
 */
bool row_layout_make(struct row_layout *, const struct row_options *, const struct parser *,
                     struct schema *, struct error *);
void row_layout_free(struct row_layout *);

/* Whether the two have the same header. */
bool row_layout_has_same_names(const struct row_layout *, const struct row_layout *);

/* Adds the names as cells of a header. */
void row_layout_add_names(const struct row_layout *, struct row_writer *);

/* Builds the template of a row, with its newline. The layout must outlive it. */
void row_layout_compile(const struct row_layout *, struct template *);

/* Gets a cell and its name. Both last until the call ends. */
typedef void cell_visitor(void *context, struct span name, struct cell);

/* Visits the cells of a live row. In JSON, a value that is not a string or null comes spelled. */
void row_layout_visit(const struct row_layout *, struct expansion *, struct batch *, size_t row,
                      cell_visitor *, void *context);

/* For the files of this folder. The argument of each piece is the layout. */
piece_writer row_write_all_keys, row_write_tree;

#endif

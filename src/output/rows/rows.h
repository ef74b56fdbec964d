/* rows.h: --json, --csv, --tsv and --tree, as templates made from a source's columns. */
#ifndef OUTPUT_ROWS_ROWS_H
#define OUTPUT_ROWS_ROWS_H

#include "output/template/template.h"

enum format { FORMAT_NONE, FORMAT_JSON, FORMAT_CSV, FORMAT_TSV, FORMAT_TREE };

enum format_quoting { QUOTE_AS_TSV, QUOTE_AS_CSV, QUOTE_AS_JSON };

/* How a format spells a row. All code that writes or splits rows goes by this. */
struct format_dialect {
	const char *option;
	enum format_quoting quoting; /* with JSON's, a row is an object */
	char separator;
	bool has_header;
};

/* By enum format. That of FORMAT_NONE is for a summary's plain rows. */
extern const struct format_dialect format_dialects[];

/* Appends text, which has padding after it, as one cell. */
void format_write_cell(enum format, bool raw_cells, const char *start, const char *end,
                       struct buffer *out);

struct format_options {
	enum format format;
	bool file, line, offset; /* -H, -n, -b: the leading fields _file, _line and _offset */
	bool history;            /* only for FORMAT_JSON */
	bool raw_cells;
	bool counted;              /* --tally: the header starts with _count */
	const char *const *fields; /* the arguments of --fields, each a list like "a,b" */
	size_t field_count;
	const char *const *numbers; /* the arguments of --number, each a list like "a,b" */
	size_t number_count;
};

/*
 * The template of one row, without its newline (see template_end_with). The header row of CSV and
 * TSV, with its newline, is appended to `header` unless that is NULL.
 * NULL, with a message in `error`, if the fields are not known or their names not distinct.
 */
struct template *format_compile(const struct format_options *, struct field_source *,
                                struct buffer *header, struct error *error);

#endif

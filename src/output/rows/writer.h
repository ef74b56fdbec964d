/*
 * writer.h: the one place that knows how JSON, CSV and TSV spell a row. Summaries and headers are
 * written by it cell by cell. For extraction it spells the literals of a template (see rows.h).
 */
#ifndef OUTPUT_ROWS_WRITER_H
#define OUTPUT_ROWS_WRITER_H

#include "expr/expr.h"

/* ROWS_PLAIN stands for no such option. A summary's rows are then parted and escaped as in TSV. */
enum row_style { ROWS_PLAIN, ROWS_JSON, ROWS_CSV, ROWS_TSV, ROWS_TREE };

static inline bool
row_style_is_json(enum row_style style)
{
	return style == ROWS_JSON || style == ROWS_TREE;
}

static inline bool
row_style_has_header(enum row_style style)
{
	return style == ROWS_CSV || style == ROWS_TSV;
}

enum cell_type {
	CELL_TEXT,    /* it is quoted and escaped as the style demands */
	CELL_SPELLED, /* it is written as it is: a number, or a JSON array */
	CELL_NULL,
};

struct cell {
	enum cell_type type;
	struct span text; /* it needs TEXT_PADDING readable bytes after it */
};

/* Set the first three, and zero the rest. */
struct row_writer {
	enum row_style style;
	bool raw_cells; /* a CSV cell that looks like a formula gets no leading ' */
	struct buffer *out;

	size_t cells;          /* in the row so far */
	bool converted_strays; /* JSON got a byte that is not UTF-8 */
};

/* Writes what comes before a value. The name is for JSON only, and needs padding like a text. */
void row_open_cell(struct row_writer *, struct span name);

void row_add_cell(struct row_writer *, struct span name, struct cell);

/* Ends the row, but for its newline. The next cell starts another. */
void row_close(struct row_writer *);

/* The modifier that spells a value as this writer spells a CELL_TEXT. */
enum modification row_escape(const struct row_writer *);

/* A copy of a name with the padding that it needs here. */
struct span row_padded_name(struct arena *, struct span name);

#endif

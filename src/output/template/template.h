/*
 * template.h: what to write for each row. The templates of -p and -W, the rows of --json and its
 * kin, and sed's replacements all compile to this one form, which threads may share.
 *
 * A template is a list of pieces, each a literal and then a value, and a last literal:
 *
 *	id=$1 ${2:upper}!	["id=" group 1] [" " group 2, upper] "!"
 *
 * It names its fields by their columns, and so serves logs of any format.
 */
#ifndef OUTPUT_TEMPLATE_TEMPLATE_H
#define OUTPUT_TEMPLATE_TEMPLATE_H

#include "expr/expr.h"
#include "output/lines.h"

struct expansion;
struct piece;

/* Appends a piece that is no expression, such as all the keys of a JSON line. */
typedef void piece_writer(const struct piece *, struct expansion *, struct batch *, size_t row,
                          struct buffer *out);

struct piece {
	size_t literal_start, literal_length; /* in the template's literals */
	struct expr value;
	piece_writer *write;  /* if not NULL, it takes the place of the value */
	const void *argument; /* for `write` */
	bool is_prefix;       /* what -H, -n and -b ask for takes the place of the value */
};

/* Zeroed, it is empty and ready. */
struct template
{
	ARRAY(struct piece) pieces;
	struct buffer literals; /* add to it to extend the last literal, which starts at `tail` */
	size_t tail;
};

/* One for all patterns, or one for each. */
typedef ARRAY(struct template) template_list;

/*
 * Reads the text of -p or -W, and adds its fields to the schema. False if it is bad: then the error
 * has the offset in `text`. With `bytes`, :upper and :lower change only ASCII.
 */
bool template_parse(struct template *, struct span text, struct schema *, bool bytes,
                    struct error *);

/* Adds a piece after the literals so far, and returns it. That lasts until the next is added. */
struct piece *template_add(struct template *, struct expr);

/* Has each result start with what -H, -n and -b ask for. */
void template_begin_with_prefix(struct template *);

/* The column that the template merely copies, if it is that simple; else NOWHERE. */
size_t template_sole_column(const struct template *);

void template_free(struct template *);
void template_list_free(template_list *);

/* How the results of successive rows are put together. */
enum joining {
	JOIN_RESULTS,   /* one after the other */
	JOIN_IN_TEXT,   /* each in place of its match, in a copy of the text from `copied` on */
	JOIN_WITH_ENDS, /* one after the other, and `ends` says where each ends in the output */
};

/* What one thread needs to expand templates. Zeroed, it is ready. */
struct expansion {
	size_t limit; /* if not 0, expansion pauses once the output is so long */
	const char *copied;
	size_t ends[BATCH_ROWS];

	/* For the prefix */
	const struct line_style *style;
	struct line_place *place;

	struct evaluator evaluator;
	struct key_list entries;
	struct buffer scratch;
	ARRAY(struct loaded_piece) pieces;
	ARRAY(struct made_column *) computed; /* by piece; each NULL until it is needed */
};

/*
 * Appends the results for the first of the rows, of which there must be one, and for as many more
 * as it can at once. Returns how many it has done. With several templates, a row's pattern chooses.
 */
size_t template_expand(const struct template *, size_t count, struct expansion *, enum joining,
                       struct batch *, struct selection rows, struct buffer *out);

void expansion_free(struct expansion *);

#endif

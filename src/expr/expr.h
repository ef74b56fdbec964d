/*
 * expr.h: a value that is worked out for each row: a field, or some of its captures, passed through
 * a chain of modifiers. grammar.h reads one from text such as ${tags[-1]:urldecode:lower}.
 */
#ifndef EXPR_EXPR_H
#define EXPR_EXPR_H

#include "batch/made.h"
#include "parse/keys.h"

/* What is taken of the field. The captures of a JSON array are its elements. */
enum expr_kind {
	EXPR_FIELD,
	EXPR_CAPTURE, /* the one at `index`, which counts from the end if negative */
	EXPR_COUNT,
	EXPR_CAPTURES, /* each goes through the modifiers before MODIFY_JOIN or MODIFY_ARRAY */
	EXPR_UNSET, /* nothing, for MODIFY_DEFAULT to fill: a literal that modifiers can change */
};

enum modification {
	MODIFY_START,
	MODIFY_END,
	MODIFY_JOIN,
	MODIFY_ARRAY, /* joins, and adds brackets */
	MODIFY_DEFAULT,
	MODIFY_UPPER,
	MODIFY_LOWER,
	MODIFY_UPPER_FIRST,
	MODIFY_LOWER_FIRST,
	MODIFY_JSON,
	MODIFY_JSON_NUMBER,
	MODIFY_CSV,
	MODIFY_RAW_CSV,
	MODIFY_TSV,
	MODIFY_SHELL,
	MODIFY_UNQUOTE,
	MODIFY_URLDECODE,
	MODIFY_HASH,
	MODIFY_TIME,
};

struct modifier {
	enum modification kind;
	struct buffer argument;
	bool is_conditional; /* it applies only in a row where `column` is empty */
	size_t column;
};

/* Zeroed, it is the match itself. It is read-only once built, so threads may share it. */
struct expr {
	enum expr_kind kind;
	size_t column;
	int64_t index;
	bool bytes; /* :upper and :lower change only ASCII */
	ARRAY(struct modifier) modifiers;
};

/* Adds to the end of the chain. The result lasts until the next is added. */
struct modifier *expr_add_modifier(struct expr *, enum modification, struct span argument);

bool expr_has_modifier(const struct expr *, enum modification);
void expr_free(struct expr *);

/* What one thread needs to work out values. Zeroed, it is ready. */
struct evaluator {
	struct buffer scratch[3];
	struct key_list captures;
};

void evaluator_free(struct evaluator *);

/* Appends the value in a live row. One that is unset adds nothing. */
void expr_write(const struct expr *, struct evaluator *, struct batch *, size_t row,
                struct buffer *out);

/* Whether it is a field of the parser with modifiers that expr_write_rows can apply. */
bool expr_goes_by_column(const struct expr *);

/* Gives each row the text that expr_write would append. The column's bytes must be empty. */
void expr_write_rows(const struct expr *, struct evaluator *, struct batch *, struct selection rows,
                     struct made_column *);

/*
 * Appends a value as JSON of its type. Text that has none, TYPE_ABSENT, is a string or, with
 * `as_number`, a number if it is one. Returns whether a stray byte had to be converted to UTF-8.
 */
bool expr_write_json(struct span, enum value_type, bool as_number, struct buffer *out);

#endif

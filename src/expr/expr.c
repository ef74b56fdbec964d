/*
 * expr.c: works out a value. That is a span with padding after it, or unset. Along the chain of
 * modifiers it moves between two scratch buffers, and the last modifier writes the output.
 */
#include "expr/expr.h"

#include <stdlib.h>

#include "base/digits.h"
#include "expr/modifier/letter_case.h"
#include "expr/modifier/pseudonym.h"
#include "expr/modifier/unquote.h"
#include "parse/json/json.h"
#include "value/escape.h"

static const struct span UNSET = { NULL, NULL };

struct modifier *
expr_add_modifier(struct expr *expr, enum modification kind, struct span argument)
{
	struct modifier modifier = { .kind = kind };

	buffer_add_span(buffer_emptied(&modifier.argument), argument);
	ARRAY_ADD(&expr->modifiers, modifier);
	return &expr->modifiers.at[expr->modifiers.count - 1];
}

bool
expr_has_modifier(const struct expr *expr, enum modification kind)
{
	for (size_t i = 0; i < expr->modifiers.count; i++)
		if (expr->modifiers.at[i].kind == kind)
			return true;
	return false;
}

void
expr_free(struct expr *expr)
{
	for (size_t i = 0; i < expr->modifiers.count; i++)
		buffer_free(&expr->modifiers.at[i].argument);
	free(expr->modifiers.at);
}

void
evaluator_free(struct evaluator *evaluator)
{
	for (size_t i = 0; i < COUNT_OF(evaluator->scratch); i++)
		buffer_free(&evaluator->scratch[i]);
	key_list_free(&evaluator->captures);
}

/* Modifiers */

/* The modifiers that a value has still to go through, in one row. */
struct modifier_chain {
	const struct expr *expr;
	struct evaluator *evaluator;
	struct batch *batch;
	size_t row;
	const struct modifier *modifiers;
	size_t count;

	/* What else is known of the value, until a modifier changes it */
	const struct value_detail *detail; /* or NULL */
	bool is_column;                    /* it is the row's value in the expression's column */
};

static void
add_value(struct buffer *out, struct span value)
{
	if (value.start != NULL)
		buffer_add_padded(out, value.start, span_length(value));
}

static enum value_type
type_of(const struct modifier_chain *chain)
{
	return chain->detail != NULL ? chain->detail->type : TYPE_ABSENT;
}

/* A value whose escapes were undone lies outside the line, and its detail has the place. */
static void
add_offset(const struct modifier_chain *chain, struct span value, bool of_end, struct buffer *out)
{
	struct span place = type_of(chain) != TYPE_ABSENT ? chain->detail->place : value;

	buffer_add_decimal(out, (uint64_t)((of_end ? place.end : place.start) -
	                                   batch_lines(chain->batch)[chain->row].start));
}

static void
add_time(const struct modifier_chain *chain, const struct buffer *spelling, struct span value,
         struct buffer *out)
{
	struct timestamp parsed;
	const struct timestamp *time = &parsed;

	if (chain->is_column)
		time = batch_time(chain->batch, chain->expr->column, chain->row);
	else if (!stamp_parse(chain->batch->stamps, value.start, value.end, &parsed))
		time = NULL;
	if (time != NULL)
		timestamp_format(time, spelling->data, spelling->length, out);
	else
		add_value(out, value);
}

bool
expr_write_json(struct span value, enum value_type type, bool as_number, struct buffer *out)
{
	struct number number;

	if (value.start == NULL)
		buffer_add_string(out, "null");
	else if (type == TYPE_NUMBER || type == TYPE_BOOLEAN)
		add_value(out, value);
	else if (type == TYPE_ARRAY || type == TYPE_OBJECT)
		return json_compact(out, value.start, value.end);
	else if (as_number && number_parse(&number, value.start, value.end))
		number_write_json(&number, out);
	else
		return escape_json(out, value.start, value.end);
	return false;
}

/* What a modifier makes of a value that is set. */
static void
modify_text(const struct modifier_chain *chain, const struct modifier *modifier, struct span value,
            struct buffer *out)
{
	enum modification kind = modifier->kind;
	bool bytes = chain->expr->bytes;

	switch (kind) {
	case MODIFY_START:
	case MODIFY_END:
		add_offset(chain, value, kind == MODIFY_END, out);
		break;
	case MODIFY_UPPER:
	case MODIFY_LOWER:
		letter_case_write(out, value, kind == MODIFY_UPPER, SIZE_MAX, bytes);
		break;
	case MODIFY_UPPER_FIRST:
	case MODIFY_LOWER_FIRST:
		letter_case_write(out, value, kind == MODIFY_UPPER_FIRST, 1, bytes);
		break;
	case MODIFY_CSV:
	case MODIFY_RAW_CSV:
		escape_csv(out, value.start, value.end, kind == MODIFY_RAW_CSV);
		break;
	case MODIFY_TSV:
		escape_tsv(out, value.start, value.end);
		break;
	case MODIFY_SHELL:
		escape_shell(out, value.start, value.end);
		break;
	case MODIFY_UNQUOTE:
		unquote_string(out, value);
		break;
	case MODIFY_URLDECODE:
		unquote_url(out, value);
		break;
	case MODIFY_HASH:
		pseudonym_write(out, value.start, value.end);
		break;
	case MODIFY_TIME:
		add_time(chain, &modifier->argument, value, out);
		break;
	default:
		add_value(out, value);
	}
}

/* Appends what the modifier makes of the value; false if that is unset. */
static bool
modify(const struct modifier_chain *chain, const struct modifier *modifier, struct span value,
       struct buffer *out)
{
	enum modification kind = modifier->kind;

	if (kind == MODIFY_JSON || kind == MODIFY_JSON_NUMBER)
		chain->batch->notes->converted_strays |=
		    expr_write_json(value, type_of(chain), kind == MODIFY_JSON_NUMBER, out);
	else if (kind == MODIFY_DEFAULT && value.start == value.end)
		add_value(out, buffer_span(&modifier->argument));
	else if (kind == MODIFY_SHELL && value.start == NULL)
		buffer_add_string(out, "''");
	else if (value.start == NULL)
		return false;
	else if (modifier->is_conditional &&
	         span_length(batch_text(chain->batch, modifier->column, chain->row)) > 0)
		add_value(out, value);
	else
		modify_text(chain, modifier, value, out);
	return true;
}

static void
run_chain(struct modifier_chain *chain, struct span value, struct buffer *out)
{
	if (chain->count == 0) {
		add_value(out, value);
		return;
	}
	for (size_t i = 0; i + 1 < chain->count; i++) {
		struct buffer *next = buffer_emptied(&chain->evaluator->scratch[i % 2]);
		bool stays = chain->modifiers[i].kind == MODIFY_DEFAULT && value.start != value.end;

		value =
		    modify(chain, &chain->modifiers[i], value, next) ? buffer_span(next) : UNSET;
		if (!stays)
			chain->detail = NULL, chain->is_column = false;
	}
	modify(chain, &chain->modifiers[chain->count - 1], value, out);
}

/* Captures */

/* A value that has no history and is no array is its own one capture, if it is set. */
static const struct key_list *
list_captures(const struct modifier_chain *chain)
{
	struct key_list *list = &chain->evaluator->captures;
	struct column column = batch_column(chain->batch, chain->expr->column);
	const struct value_detail *detail = column_detail(column, chain->row);
	const struct span value = column_text(column, chain->row), *captures = &value;
	size_t count = value.start != NULL;

	if (detail != NULL && detail->type == TYPE_ARRAY) {
		json_list(list, value.start, value.end);
		return list;
	}
	if (chain->batch->capture_ends.count > 0)
		count = batch_captures(chain->batch, chain->expr->column, chain->row, &captures);
	key_list_reset(list, 0);
	for (size_t i = 0; i < count; i++) {
		struct key_entry entry = { .value = captures[i] };

		if (detail != NULL)
			entry.detail = *detail;
		key_list_add(list, &entry);
	}
	return list;
}

static struct span
pick_capture(struct modifier_chain *chain)
{
	const struct key_list *list = list_captures(chain);
	int64_t count = (int64_t)list->entries.count;
	int64_t index = chain->expr->index + (chain->expr->index < 0 ? count : 0);

	if (index < 0 || index >= count)
		return UNSET;
	chain->detail = &list->entries.at[index].detail;
	return list->entries.at[index].value;
}

/* Runs the chain as far as its join, and leaves the rest of it. */
static struct span
join_captures(struct modifier_chain *chain, struct buffer *joined)
{
	const struct key_list *list = list_captures(chain);
	const struct modifier *join = chain->modifiers;
	struct modifier_chain each = *chain;

	assert(chain->count > 0);
	while (join->kind != MODIFY_JOIN && join->kind != MODIFY_ARRAY)
		join++;
	each.count = (size_t)(join - chain->modifiers);
	chain->modifiers = join + 1;
	chain->count -= each.count + 1;

	if (join->kind == MODIFY_ARRAY)
		buffer_add_byte(joined, '[');
	for (size_t i = 0; i < list->entries.count; i++) {
		if (i > 0)
			add_value(joined, buffer_span(&join->argument));
		each.detail = &list->entries.at[i].detail;
		run_chain(&each, list->entries.at[i].value, joined);
	}
	if (join->kind == MODIFY_ARRAY)
		buffer_add_byte(joined, ']');
	return list->entries.count > 0 || join->kind == MODIFY_ARRAY ? buffer_span(joined) : UNSET;
}

static struct span
read_column(struct modifier_chain *chain)
{
	struct column column = batch_column(chain->batch, chain->expr->column);

	chain->detail = column_detail(column, chain->row);
	chain->is_column = true;
	return column_text(column, chain->row);
}

/* The value before the modifiers that are left in the chain. It may lie in `made`. */
static struct span
value_of(struct modifier_chain *chain, struct buffer *made)
{
	switch (chain->expr->kind) {
	case EXPR_FIELD:
		return read_column(chain);
	case EXPR_CAPTURE:
		return pick_capture(chain);
	case EXPR_CAPTURES:
		return join_captures(chain, buffer_emptied(made));
	case EXPR_COUNT:
		buffer_add_decimal(buffer_emptied(made), list_captures(chain)->entries.count);
		return buffer_span(made);
	default:
		return UNSET;
	}
}

void
expr_write(const struct expr *expr, struct evaluator *evaluator, struct batch *batch, size_t row,
           struct buffer *out)
{
	struct modifier_chain chain = { expr, evaluator,          batch,
		                        row,  expr->modifiers.at, .count = expr->modifiers.count };
	struct span value = value_of(&chain, &evaluator->scratch[2]);

	run_chain(&chain, value, out);
}

/* Many rows */

/* These leave no notes, and their results are about as long as the field, or as their argument. */
static bool
only_changes_text(const struct modifier *modifier)
{
	return !modifier->is_conditional &&
	       (modifier->kind == MODIFY_UPPER || modifier->kind == MODIFY_LOWER ||
	        modifier->kind == MODIFY_DEFAULT || modifier->kind == MODIFY_UNQUOTE ||
	        modifier->kind == MODIFY_URLDECODE);
}

bool
expr_goes_by_column(const struct expr *expr)
{
	for (size_t i = 0; i < expr->modifiers.count; i++)
		if (!only_changes_text(&expr->modifiers.at[i]))
			return false;
	return expr->kind == EXPR_FIELD && expr->modifiers.count > 0 &&
	       !column_is_fact(expr->column);
}

/* False if some value is not ASCII. */
static bool
copy_in_case(struct column column, struct selection rows, bool upper, struct made_column *made)
{
	size_t total = 0;
	bool is_ascii = true;

	for (size_t i = 0; i < rows.count; i++)
		total += padded_length(column_text(column, rows.rows[i]));

	char *to = buffer_reserve(&made->bytes, total);

	for (size_t i = 0; i < rows.count && is_ascii; i++) {
		struct span text = column_text(column, rows.rows[i]);
		size_t size = padded_length(text);

		is_ascii = letter_case_copy_ascii(to, padded_start(text), size, upper);
		made->texts[rows.rows[i]] = (struct span){ to, to + size };
		to += size;
	}
	return is_ascii;
}

/* False only if the modifier leaves the value as it is. */
static inline bool
may_change(enum modification kind, struct span value)
{
	size_t size = padded_length(value);
	const char *start = padded_start(value);

	if (kind == MODIFY_DEFAULT)
		return size == 0;
	if (kind == MODIFY_URLDECODE)
		return memchr(start, '%', size) != NULL;
	return kind != MODIFY_UNQUOTE || *start == '"' || *start == '\'' ||
	       memchr(start, '\\', size) != NULL;
}

/* A value that no modifier changes is not copied. */
void
expr_write_rows(const struct expr *expr, struct evaluator *evaluator, struct batch *batch,
                struct selection rows, struct made_column *made)
{
	struct column column = batch_column(batch, expr->column);
	const struct modifier *modifiers = expr->modifiers.at;
	row_index changed[BATCH_ROWS];
	size_t ends[BATCH_ROWS], count = 0;

	assert(expr_goes_by_column(expr) && made->bytes.length == 0);
	if (expr->modifiers.count == 1 &&
	    (modifiers->kind == MODIFY_UPPER || modifiers->kind == MODIFY_LOWER) &&
	    copy_in_case(column, rows, modifiers->kind == MODIFY_UPPER, made))
		return;
	for (size_t i = 0; i < rows.count; i++) {
		struct span value = made->texts[rows.rows[i]] = column_text(column, rows.rows[i]);
		bool changes = false;

		for (size_t k = 0; k < expr->modifiers.count; k++)
			changes |= may_change(modifiers[k].kind, value);
		count = row_list_add_if(changed, count, rows.rows[i], changes);
	}
	for (size_t i = 0; i < count; i++) {
		expr_write(expr, evaluator, batch, changed[i], &made->bytes);
		ends[i] = made->bytes.length;
	}
	made_column_cut(made, (struct selection){ changed, count }, ends);
}

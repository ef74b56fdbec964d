/* compare.c: orders the values of a column against a comparison's, by the comparison's kind. */
#include "expr/condition/compare.h"

#include <stdlib.h>

#include "base/inline.h"
#include "base/padded.h"
#include "expr/condition/memo.h"
#include "expr/elements.h"

/* What a comparison on .text gave for the last line, which may have many matches. */
struct order_of_line {
	const struct batch *batch;
	uint64_t text_number;
	const char *line;
	uint8_t order;
};

struct comparer {
	const struct condition *condition;
	struct buffer subject;
	struct order_of_line *line_orders; /* by comparison */
	struct order_memo *memos;          /* likewise */
	struct key_list elements;
	struct batch *element_batch;   /* a list's elements as rows; NULL until one is met */
	struct rx_matcher *matchers[]; /* by regex */
};

struct comparer *
comparer_new(const struct condition *condition)
{
	struct comparer *comparer = must(
	    calloc(1, sizeof *comparer + condition->regexes.count * sizeof(struct rx_matcher *)));

	comparer->condition = condition;
	comparer->line_orders =
	    must(calloc(condition->comparisons.count, sizeof *comparer->line_orders));
	comparer->memos = must(calloc(condition->comparisons.count, sizeof *comparer->memos));
	for (size_t i = 0; i < condition->regexes.count; i++)
		comparer->matchers[i] = must(rx_matcher_new(condition->regexes.at[i]));
	return comparer;
}

void
comparer_free(struct comparer *comparer)
{
	for (size_t i = 0; i < comparer->condition->regexes.count; i++)
		rx_matcher_free(comparer->matchers[i]);
	if (comparer->element_batch != NULL)
		batch_free(comparer->element_batch);
	free(comparer->element_batch);
	for (size_t i = 0; i < comparer->condition->comparisons.count; i++)
		order_memo_free(&comparer->memos[i]);
	free(comparer->memos);
	free(comparer->line_orders);
	key_list_free(&comparer->elements);
	buffer_free(&comparer->subject);
	free(comparer);
}

const char *
comparison_noun(const struct comparison *comparison)
{
	static const char *const nouns[] = { [COMPARE_NUMBER] = "number",
		                             [COMPARE_SIZE] = "size",
		                             [COMPARE_DURATION] = "duration",
		                             [COMPARE_TIME] = "time",
		                             [COMPARE_LEVEL] = "level" };

	if (comparison->kind == COMPARE_LIST)
		return condition_list_noun(comparison->list);
	assert(comparison->kind < COUNT_OF(nouns) && nouns[comparison->kind] != NULL);
	return nouns[comparison->kind];
}

/* Each of the compare functions gives the order of a field's value and the comparison's. */

/* Text */

static inline unsigned
compare_bytes(const struct comparison *comparison, struct span text)
{
	return order_of(span_compare(text, comparison->value));
}

static unsigned
compare_quoted(const struct comparison *comparison, struct span text)
{
	return order_of(!span_equals(text, comparison->value) &&
	                !span_equals(text, condition_unquote(comparison->value)));
}

/* A text that is no address is simply unequal. */
static unsigned
compare_address(const struct comparison *comparison, struct span text)
{
	struct ip_address address;

	if (span_equals(text, comparison->value))
		return ORDER_EQUAL;
	if (!comparison_may_have_address(comparison, text))
		return ORDER_LESS;
	if (!ip_address_parse_with_port(&address, text.start, text.end))
		return ORDER_LESS | MAY_BE_LIST;
	return order_of(ip_address_compare(address, comparison->address));
}

static unsigned
compare_with_regex(struct comparer *comparer, const struct comparison *comparison, struct span text)
{
	bool ends_with_lf = span_length(text) > 0 && text.end[-1] == '\n';
	struct rx_matcher *matcher = comparer->matchers[comparison->regex[ends_with_lf]];
	struct buffer *copy = &comparer->subject;

	copy->length = 0;
	buffer_add_span(copy, text);
	buffer_add_byte(copy, '\n');
	rx_start(matcher,
	         &(struct text){ copy->data, copy->data + copy->length - 1, '\n', CR_IS_TEXT });

	enum rx_status status = engine_check(rx_next(matcher));

	return status == RX_GAVE_UP ? GAVE_UP : status == RX_OK ? ORDER_EQUAL : ORDER_LESS;
}

static unsigned
compare_with_list(const struct comparison *comparison, struct span text)
{
	static const uint8_t orders[] = { [LIST_HAS] = ORDER_EQUAL,
		                          [LIST_LACKS] = ORDER_LESS,
		                          [LIST_LACKS_WHOLE] = ORDER_LESS | MAY_BE_LIST,
		                          [LIST_CANNOT_READ] = ORDER_LESS | INCOMPARABLE };

	return orders[condition_list_find(comparison->list,
	                                  text.start != NULL ? text : span_of_string(""))];
}

/* A value that is no level compares as text, unless the field's name says that it should be one. */
static unsigned
compare_level(const struct comparison *comparison, struct span text)
{
	enum level level = level_of_value(text, comparison_level_scale(comparison));

	if (level != LEVEL_NONE)
		return order_of((int)level - (int)comparison->level);
	return comparison->level_key == NULL ? compare_bytes(comparison, text) | MAY_BE_LIST
	                                     : INCOMPARABLE;
}

struct text_comparison {
	struct comparer *comparer;
	const struct comparison *comparison;
};

/* An order_function. */
static unsigned
compare_text(void *context, struct span text)
{
	const struct text_comparison *call = context;
	const struct comparison *comparison = call->comparison;

	switch (comparison->kind) {
	case COMPARE_QUOTED:
		return compare_quoted(comparison, text);
	case COMPARE_ADDRESS:
		return compare_address(comparison, text);
	case COMPARE_REGEX:
		return compare_with_regex(call->comparer, comparison, text);
	case COMPARE_LIST:
		return compare_with_list(comparison, text);
	case COMPARE_LEVEL:
		return compare_level(comparison, text);
	default:
		return compare_bytes(comparison, text);
	}
}

/* Whether it is blank, or a list of blanks such as [] or "-, -". */
static bool
holds_only_blanks(struct span text)
{
	for (size_t i = 0; i < span_length(text); i++)
		if (strchr("-,: []\"", text.start[i]) == NULL)
			return false;
	return true;
}

/* For a comparison with levels or numbers: notes whether the field holds any, and what else. */
static void
note_comparable(const struct comparison *comparison, struct batch *batch, struct selection rows,
                const uint8_t *orders)
{
	struct field_notes *notes = notes_of_field(batch->notes, comparison->column);

	for (size_t i = 0; i < rows.count && !notes->was_comparable; i++) {
		struct span text = batch_text(batch, comparison->column, rows.rows[i]);
		bool is_level = comparison->kind == COMPARE_LEVEL;

		notes->was_comparable =
		    !(orders[i] & (INCOMPARABLE | (is_level ? MAY_BE_LIST : 0)));
		if ((orders[i] & INCOMPARABLE) && !(is_level && holds_only_blanks(text)))
			notes_offer_incomparable(notes, text, comparison_noun(comparison));
	}
}

/* For = and != with a value of at most one chunk. A text that differs is given as the lesser. */
static void
order_for_equality(struct span value, struct column column, struct selection rows, uint8_t *orders)
{
	char chunk[CHUNK_BYTES] = "";
	size_t size = span_length(value);

	memcpy(chunk, padded_start(value), size);
	for (size_t i = 0; i < rows.count; i++) {
		struct span text = column_text(column, rows.rows[i]);
		uint64_t difference = chunk_difference(padded_start(text), chunk, size) |
		                      (padded_length(text) ^ size);

		orders[i] = (uint8_t)(ORDER_LESS << (difference == 0));
	}
}

static void
order_texts(struct comparer *comparer, const struct comparison *comparison, struct batch *batch,
            struct selection rows, uint8_t *orders)
{
	struct column column = batch_column(batch, comparison->column);
	enum comparison_kind kind = comparison->kind;

	if (kind == COMPARE_BYTES && comparison_is_equality(comparison) &&
	    span_length(comparison->value) <= CHUNK_BYTES)
		order_for_equality(comparison->value, column, rows, orders);
	else
		order_memo_apply(&comparer->memos[comparison - comparer->condition->comparisons.at],
		                 column, rows, compare_text,
		                 &(struct text_comparison){ comparer, comparison }, orders);
	if (kind == COMPARE_LEVEL ||
	    (kind == COMPARE_LIST && condition_list_has_only_numbers(comparison->list)))
		note_comparable(comparison, batch, rows, orders);
}

/* Times */

/* The comparison's date, with the year that the batch's file gives it. */
static struct time_bound
date_for(const struct comparison *comparison, const struct batch *batch)
{
	enum bound_side side = comparison->accepted & ORDER_LESS ? BOUND_OF_END : BOUND_OF_START;

	return time_bound_in_file(&comparison->date, side, NULL,
	                          stamp_reader_habits(batch->stamps));
}

static unsigned
order_of_time(const struct comparison *comparison, const struct time_bound *date,
              struct batch *batch, const struct timestamp *time)
{
	/* The zone of .time is noted with its line. */
	const char *zone = time->unclear_zone[0] != '\0' && comparison->column != COLUMN_TIME
	                       ? time->unclear_zone
	                       : date->typed.unclear_zone;

	if (*zone != '\0')
		sample_offer(&notes_of_field(batch->notes, comparison->column)->unclear_zone,
		             span_of_string(zone));
	return order_of(date->is_time_of_day ? time_bound_compare_clock(time, date)
	                                     : time_bound_compare(time, date));
}

/* Quotes around the field are ignored, unless they are part of --time-format. */
static unsigned
compare_time(const struct comparison *comparison, const struct time_bound *date,
             struct batch *batch, size_t row)
{
	const struct timestamp *time = batch_time(batch, comparison->column, row);
	struct timestamp inside;

	if (time != NULL)
		return order_of_time(comparison, date, batch, time);

	struct span text = batch_text(batch, comparison->column, row);
	struct span bare = condition_unquote(text);

	if (bare.start != text.start && stamp_parse(batch->stamps, bare.start, bare.end, &inside))
		return order_of_time(comparison, date, batch, &inside);
	return compare_bytes(comparison, bare) | INCOMPARABLE;
}

/* For .level. */
static void
order_levels(const struct comparison *comparison, const struct batch *batch, struct selection rows,
             uint8_t *orders)
{
	for (size_t i = 0; i < rows.count; i++) {
		int level = batch->levels[rows.rows[i]];

		orders[i] =
		    (uint8_t)(level == LEVEL_NONE ? INCOMPARABLE
		                                  : order_of(level - (int)comparison->level));
	}
}

/* Sets orders[i] for the i-th of the rows. */
static void
order_rows(struct comparer *comparer, const struct comparison *comparison, struct batch *batch,
           struct selection rows, uint8_t *orders)
{
	switch (comparison->kind) {
	case COMPARE_NUMBER:
	case COMPARE_SIZE:
	case COMPARE_DURATION:
		comparison_order_quantities(comparison, batch, rows, orders);
		break;
	case COMPARE_TIME: {
		struct time_bound date = date_for(comparison, batch);

		for (size_t i = 0; i < rows.count; i++)
			orders[i] = (uint8_t)compare_time(comparison, &date, batch, rows.rows[i]);
		break;
	}
	default:
		if (comparison->kind == COMPARE_LEVEL && comparison->column == COLUMN_LEVEL)
			order_levels(comparison, batch, rows, orders);
		else
			order_texts(comparer, comparison, batch, rows, orders);
	}
}

/* The same for .text, with one comparison for all the matches of a line. */
static void
order_lines(struct comparer *comparer, const struct comparison *comparison, struct batch *batch,
            struct selection rows, uint8_t *orders)
{
	struct order_of_line *last =
	    &comparer->line_orders[comparison - comparer->condition->comparisons.at];

	for (size_t i = 0; i < rows.count; i++) {
		const char *line = batch_lines(batch)[rows.rows[i]].start;

		if (last->line != line || last->batch != batch ||
		    last->text_number != batch->text_number) {
			*last = (struct order_of_line){ batch, batch->text_number, line, 0 };
			order_rows(comparer, comparison, batch,
			           (struct selection){ &rows.rows[i], 1 }, &last->order);
		}
		orders[i] = last->order;
	}
}

/* Values that are lists */

/* Makes rows of as many of the elements from `first` on as fit in a batch. */
static struct batch *
batch_of_elements(struct comparer *comparer, const struct batch *batch, size_t column, size_t first)
{
	if (comparer->element_batch == NULL) {
		comparer->element_batch = must(malloc(sizeof *comparer->element_batch));
		batch_init(comparer->element_batch, batch->schema, batch->stride, false);
	}

	struct batch *elements = comparer->element_batch;
	size_t slot = batch->schema->fields.at[column].slot;

	batch_start_like(elements, batch);
	batch_clear(elements);
	for (size_t i = first; i < MIN(comparer->elements.entries.count, first + BATCH_ROWS); i++)
		batch_add_line(elements, (struct line){ 0 })[slot] =
		    comparer->elements.entries.at[i].value;
	batch_select_all(elements);
	return elements;
}

/*
 * The order of a list, given that of its whole text. A negative operator must hold for all
 * elements, and any other for one. A test of text takes the whole text as one more element.
 */
static unsigned
order_of_elements(struct comparer *comparer, const struct comparison *comparison,
                  struct batch *batch, unsigned whole)
{
	enum comparison_kind kind = comparison->kind;
	unsigned accepted = comparison->accepted, unread = 0;
	bool is_search = kind == COMPARE_REGEX || kind == COMPARE_LIST;
	bool needs_all = accepted == (is_search ? ORDER_LESS : ORDER_LESS | ORDER_GREATER);
	bool tests_text = is_search || kind == COMPARE_QUOTED || kind == COMPARE_ADDRESS ||
	                  (kind == COMPARE_BYTES && (needs_all || accepted == ORDER_EQUAL));
	bool holds = tests_text || comparer->elements.entries.count == 0 ? (whole & accepted) != 0
	                                                                 : needs_all;
	bool is_settled = holds != needs_all; /* by a value that could be read */
	uint8_t orders[BATCH_ROWS];

	for (size_t first = 0; first < comparer->elements.entries.count && !is_settled;
	     first += BATCH_ROWS) {
		struct batch *elements =
		    batch_of_elements(comparer, batch, comparison->column, first);

		order_rows(comparer, comparison, elements, elements->live, orders);
		for (size_t i = 0; i < elements->live.count; i++) {
			if (orders[i] == GAVE_UP)
				return GAVE_UP;
			if (!value_is_blank(comparer->elements.entries.at[first + i].value))
				unread |= orders[i] & (INCOMPARABLE | UNITLESS);
			if (((orders[i] & accepted) != 0) != needs_all) {
				holds = !needs_all;
				is_settled |= !(orders[i] & INCOMPARABLE);
			}
		}
	}
	return (holds ? accepted : 0) | (is_settled ? unread & UNITLESS : unread);
}

static bool
find_elements(struct comparer *comparer, const struct comparison *comparison, struct span text,
              const struct value_detail *detail)
{
	if (comparison->kind == COMPARE_LEVEL && (detail == NULL || detail->type != TYPE_ARRAY))
		return elements_of_levels(text, comparison_level_scale(comparison),
		                          &comparer->elements);
	return elements_of(text, detail, &comparer->elements);
}

/* Text is split only where a number, an address or a level was wanted, and the whole was none. */
static void
order_lists(struct comparer *comparer, const struct comparison *comparison, struct batch *batch,
            struct selection rows, uint8_t *orders)
{
	struct column column = batch_column(batch, comparison->column);
	unsigned doubtful = comparison->kind != COMPARE_TIME ? INCOMPARABLE | MAY_BE_LIST : 0;
	row_index places[BATCH_ROWS]; /* indices into `rows` */
	size_t count = 0;

	if (column.details == NULL && !(orders_union(orders, rows.count) & doubtful))
		return;
	for (size_t i = 0; i < rows.count; i++) {
		const struct value_detail *detail = column_detail(column, rows.rows[i]);

		count = row_list_add_if(places, count, i,
		                        (detail != NULL && detail->type == TYPE_ARRAY) |
		                            ((orders[i] & doubtful) != 0));
	}
	for (size_t k = 0; k < count; k++) {
		size_t i = places[k];

		if (orders[i] != GAVE_UP &&
		    find_elements(comparer, comparison, column_text(column, rows.rows[i]),
		                  column_detail(column, rows.rows[i])))
			orders[i] =
			    (uint8_t)order_of_elements(comparer, comparison, batch, orders[i]);
	}
}

void
comparer_order(struct comparer *comparer, const struct comparison *comparison, struct batch *batch,
               struct selection rows, uint8_t *orders)
{
	if (comparison->column == COLUMN_LINE_TEXT)
		order_lines(comparer, comparison, batch, rows, orders);
	else
		order_rows(comparer, comparison, batch, rows, orders);
	if (!column_is_fact(comparison->column))
		order_lists(comparer, comparison, batch, rows, orders);
}

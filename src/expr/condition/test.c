/*
 * test.c: tests the rows of a batch, one comparison at a time over all the rows that need it.
 */
#include "expr/condition/condition.h"

#include <stdlib.h>

#include "base/inline.h"
#include "expr/condition/comparison.h"

/* In place of an enum comparison_order. No operator accepts either. */
enum { INCOMPARABLE = 0, GAVE_UP = 1 << 3 };

struct condition_tester {
	const struct condition *condition;
	struct buffer subject;
	struct rx_matcher *matchers[]; /* by regex */
};

bool
condition_reads(const struct condition *condition, size_t column)
{
	for (size_t i = 0; i < condition->comparisons.count; i++)
		if (condition->comparisons.at[i].column == column)
			return true;
	return false;
}

const struct rx *
condition_regex(const struct condition *condition, size_t index)
{
	return index < condition->regexes.count ? condition->regexes.at[index] : NULL;
}

struct condition_tester *
condition_tester_new(const struct condition *condition)
{
	struct condition_tester *tester = must(
	    calloc(1, sizeof *tester + condition->regexes.count * sizeof(struct rx_matcher *)));

	tester->condition = condition;
	for (size_t i = 0; i < condition->regexes.count; i++)
		tester->matchers[i] = must(rx_matcher_new(condition->regexes.at[i]));
	return tester;
}

void
condition_tester_free(struct condition_tester *tester)
{
	if (tester == NULL)
		return;
	for (size_t i = 0; i < tester->condition->regexes.count; i++)
		rx_matcher_free(tester->matchers[i]);
	buffer_free(&tester->subject);
	free(tester);
}

static inline unsigned
order_of(int difference)
{
	return 1U << (1 + (difference > 0) - (difference < 0));
}

/* Each of the compare functions gives the order of a field's value and the comparison's. */

/* Text */

static inline unsigned
compare_bytes(const struct comparison *comparison, struct span text)
{
	/* Most tests are for equality, and most texts that differ do so in their length. */
	if (comparison->accepted == ORDER_EQUAL &&
	    span_length(text) != span_length(comparison->value))
		return ORDER_LESS;
	return order_of(span_compare(text, comparison->value));
}

static unsigned
compare_quoted(const struct comparison *comparison, struct span text)
{
	return order_of(!span_equals(text, comparison->value) &&
	                !span_equals(text, condition_unquote(comparison->value)));
}

static OUT_OF_LINE unsigned
compare_with_regex(struct condition_tester *tester, const struct comparison *comparison,
                   struct span text)
{
	struct rx_matcher *matcher = tester->matchers[comparison->regex];
	struct buffer *copy = &tester->subject;

	copy->length = 0;
	buffer_add_span(copy, text);
	buffer_add_byte(copy, '\n');
	rx_start(matcher,
	         &(struct text){ copy->data, copy->data + copy->length - 1, '\n', CR_IS_TEXT });

	enum rx_status status = engine_check(rx_next(matcher));

	return status == RX_GAVE_UP ? GAVE_UP : status == RX_OK ? ORDER_EQUAL : ORDER_LESS;
}

/* `notes` is NULL unless only numbers can be in the list. */
static OUT_OF_LINE unsigned
compare_with_list(const struct comparison *comparison, struct span text, struct field_notes *notes)
{
	struct number number;

	if (text.start == NULL)
		text = span_of_string("");

	bool found = condition_list_has(comparison->list, text);

	if (notes != NULL && !notes->was_comparable) {
		notes->was_comparable = found || number_parse(&number, text.start, text.end);
		sample_offer(&notes->incomparable, text);
	}
	return found ? ORDER_EQUAL : ORDER_LESS;
}

static void
order_texts(struct condition_tester *tester, const struct comparison *comparison,
            struct batch *batch, struct selection rows, uint8_t *orders)
{
	struct column column = batch_column(batch, comparison->column);
	enum comparison_kind kind = comparison->kind;
	struct field_notes *notes =
	    kind == COMPARE_LIST && condition_list_is_numeric(comparison->list)
	        ? notes_of_field(batch->notes, comparison->column)
	        : NULL;

	for (size_t i = 0; i < rows.count; i++) {
		struct span text = column_text(column, rows.rows[i]);

		if (kind == COMPARE_BYTES)
			orders[i] = (uint8_t)compare_bytes(comparison, text);
		else if (kind == COMPARE_QUOTED)
			orders[i] = (uint8_t)compare_quoted(comparison, text);
		else if (kind == COMPARE_REGEX)
			orders[i] = (uint8_t)compare_with_regex(tester, comparison, text);
		else
			orders[i] = (uint8_t)compare_with_list(comparison, text, notes);
	}
}

/* Numbers, sizes and durations */

static inline bool
is_comparable(const struct comparison *comparison, unsigned kind, const struct quantity *quantity)
{
	if (comparison->kind == COMPARE_DURATION)
		return kind == QUANTITY_DURATION ||
		       (kind == QUANTITY_NUMBER && quantity->value.whole == 0 &&
		        quantity->value.billionths == 0);
	return kind == QUANTITY_NUMBER ||
	       (kind == QUANTITY_SIZE && comparison->kind == COMPARE_SIZE);
}

/* For numbers with more digits than a decimal holds. */
static OUT_OF_LINE unsigned
compare_digits(const struct comparison *comparison, struct span text)
{
	struct number number;

	number_parse(&number, text.start, text.end);
	return order_of(number_compare(&number, &comparison->number));
}

static void
order_quantities(const struct comparison *comparison, struct batch *batch, struct selection rows,
                 uint8_t *orders)
{
	size_t column = comparison->column;
	const struct quantities *quantities = batch_quantities(batch, column, rows);
	struct field_notes *notes = notes_of_field(batch->notes, column);

	for (size_t i = 0; i < rows.count; i++) {
		size_t row = rows.rows[i];
		const struct quantity *quantity = &quantities->values[row];
		unsigned kind = quantities->kinds[row], order = INCOMPARABLE;

		if (!is_comparable(comparison, kind, quantity)) {
			if (kind == QUANTITY_NUMBER)
				sample_offer(&notes->unitless, batch_text(batch, column, row));
			else if (!notes->was_comparable)
				sample_offer(&notes->incomparable, batch_text(batch, column, row));
		} else if (comparison->kind == COMPARE_NUMBER &&
		           (quantity->fit != DECIMAL_EXACT ||
		            comparison->quantity.fit != DECIMAL_EXACT)) {
			order = compare_digits(comparison, batch_text(batch, column, row));
		} else {
			order =
			    order_of(decimal_compare(quantity->value, comparison->quantity.value));
		}
		notes->was_comparable |= order != INCOMPARABLE;
		orders[i] = (uint8_t)order;
	}
}

/* Times */

bool
condition_compares_times(const struct condition *condition)
{
	for (size_t i = 0; i < condition->comparisons.count; i++)
		if (condition->comparisons.at[i].kind == COMPARE_TIME)
			return true;
	return condition_reads(condition, COLUMN_TIME);
}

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

	if (*zone != '\0' && batch->notes != NULL)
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
	return compare_bytes(comparison, bare);
}

/* Levels */

/* A value that is no level compares as text, unless the field's name says that it should be one. */
static unsigned
compare_level(const struct comparison *comparison, struct batch *batch, size_t row)
{
	if (comparison->column == COLUMN_LEVEL)
		return batch->levels[row] == LEVEL_NONE
		           ? INCOMPARABLE
		           : order_of(batch->levels[row] - (int)comparison->level);

	struct span text = batch_text(batch, comparison->column, row);
	enum level level = comparison_level_of(comparison, text);
	struct field_notes *notes = notes_of_field(batch->notes, comparison->column);

	notes->was_comparable |= level != LEVEL_NONE;
	if (level != LEVEL_NONE)
		return order_of((int)level - (int)comparison->level);
	if (comparison->level_key == NULL)
		return compare_bytes(comparison, text);
	sample_offer(&notes->incomparable, text);
	return INCOMPARABLE;
}

/* Sets orders[i] for the i-th of the rows. */
static void
order_rows(struct condition_tester *tester, const struct comparison *comparison,
           struct batch *batch, struct selection rows, uint8_t *orders)
{
	switch (comparison->kind) {
	case COMPARE_NUMBER:
	case COMPARE_SIZE:
	case COMPARE_DURATION:
		order_quantities(comparison, batch, rows, orders);
		break;
	case COMPARE_TIME: {
		struct time_bound date = date_for(comparison, batch);

		for (size_t i = 0; i < rows.count; i++)
			orders[i] = (uint8_t)compare_time(comparison, &date, batch, rows.rows[i]);
		break;
	}
	case COMPARE_LEVEL:
		for (size_t i = 0; i < rows.count; i++)
			orders[i] = (uint8_t)compare_level(comparison, batch, rows.rows[i]);
		break;
	default:
		order_texts(tester, comparison, batch, rows, orders);
	}
}

/* A comparison only ever leads to a later one, so one pass over them settles every row. */
void
condition_test(struct condition_tester *tester, struct batch *batch, struct selection rows,
               uint8_t *verdicts)
{
	const struct condition *condition = tester->condition;
	size_t next[BATCH_ROWS]; /* by row: the comparison that it is to meet */
	row_index waiting[BATCH_ROWS];
	uint8_t orders[BATCH_ROWS];

	for (size_t index = 0; index < condition->comparisons.count; index++) {
		const struct comparison *comparison = &condition->comparisons.at[index];
		struct selection due = index == 0 ? rows : (struct selection){ waiting, 0 };

		for (size_t i = 0; index > 0 && i < rows.count; i++) {
			waiting[due.count] = rows.rows[i];
			due.count += next[rows.rows[i]] == index;
		}
		if (due.count > 0)
			order_rows(tester, comparison, batch, due, orders);
		for (size_t i = 0; i < due.count; i++) {
			bool holds = (orders[i] & comparison->accepted) != 0;

			assert(comparison->next[holds] > index);
			next[due.rows[i]] =
			    orders[i] == GAVE_UP ? CONDITION_REJECT : comparison->next[holds];
			verdicts[due.rows[i]] = orders[i] == GAVE_UP
			                            ? VERDICT_GAVE_UP
			                            : comparison->next[holds] == CONDITION_ACCEPT;
		}
	}
}

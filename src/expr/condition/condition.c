/* condition.c: compiles conditions, and tests matches against them. */
#include "expr/condition/condition.h"

#include <stdlib.h>

#include "base/inline.h"
#include "expr/condition/comparison.h"
#include "value/time/stamp/reader.h"

/* In place of an enum condition_order. No operator accepts either. */
enum { INCOMPARABLE = 0, GAVE_UP = 1 << 3 };

/* A comparison's date as it was last read. Without a year, it depends on the file. */
struct where_date {
	bool known;
	int64_t reference; /* see struct match */
	struct time_bound when;
};

struct where_tester {
	const struct where *where;
	struct where_notes notes;
	struct buffer spelled, subject;
	struct where_date *dates;      /* by comparison */
	struct rx_matcher *matchers[]; /* by regex */
};

struct where *
where_compile(const char *const *conditions, size_t count, struct field_source *source,
              const struct where_options *options, struct error *error)
{
	struct where *where = must(calloc(1, sizeof *where));

	for (size_t i = 0; i < count; i++) {
		if (!condition_parse(where, conditions[i], source, options, error)) {
			error->pattern = i;
			where_free(where);
			return NULL;
		}
	}
	return where;
}

void
where_free(struct where *where)
{
	if (where == NULL)
		return;
	for (size_t i = 0; i < where->comparisons.count; i++)
		if (where->comparisons.at[i].kind == COMPARE_LIST)
			condition_list_free(where->comparisons.at[i].list);
	for (size_t i = 0; i < where->regexes.count; i++)
		rx_free(where->regexes.at[i]);
	free(where->comparisons.at);
	free(where->regexes.at);
	free(where->measured.at);
	buffer_free(&where->slip);
	free(where);
}

const struct rx *
where_regex(const struct where *where, size_t index)
{
	return index < where->regexes.count ? where->regexes.at[index] : NULL;
}

void
where_hint(const struct where *where, bool matched, struct buffer *hint)
{
	if (!matched || where->slip_may_match)
		buffer_add(hint, where->slip.data, where->slip.length);
}

struct where_tester *
where_tester_new(const struct where *where)
{
	struct where_tester *tester =
	    must(calloc(1, sizeof *tester + where->regexes.count * sizeof(struct rx_matcher *)));

	tester->where = where;
	tester->dates = must(calloc(where->comparisons.count + 1, sizeof *tester->dates));
	where_notes_extend(&tester->notes, where->measured.count);
	for (size_t i = 0; i < where->regexes.count; i++)
		tester->matchers[i] = must(rx_matcher_new(where->regexes.at[i]));
	return tester;
}

void
where_tester_free(struct where_tester *tester)
{
	if (tester == NULL)
		return;
	for (size_t i = 0; i < tester->where->regexes.count; i++)
		rx_matcher_free(tester->matchers[i]);
	free(tester->dates);
	free(tester->notes.fields.at);
	buffer_free(&tester->spelled);
	buffer_free(&tester->subject);
	free(tester);
}

struct where_notes *
where_tester_notes(struct where_tester *tester)
{
	return &tester->notes;
}

/* Each of the functions below gives the order of the field's text and the comparison's value. */

static inline unsigned
order_of(int difference)
{
	return 1U << (1 + (difference > 0) - (difference < 0));
}

static inline unsigned
compare_text(const struct comparison *comparison, struct span text)
{
	struct span value = comparison->value;

	/* Most tests are for equality, and most texts that differ do so in their length. */
	if (comparison->accepted == ORDER_EQUAL && text.end - text.start != value.end - value.start)
		return ORDER_LESS;
	return order_of(condition_compare_bytes(text, value));
}

static unsigned
compare_quoted(const struct comparison *comparison, struct span text)
{
	return order_of(condition_compare_bytes(text, comparison->value) != 0 &&
	                condition_compare_bytes(text, condition_unquote(comparison->value)) != 0);
}

static inline bool
is_measurable(const struct comparison *comparison, enum quantity_kind kind, struct decimal value)
{
	if (comparison->kind == COMPARE_DURATION)
		return kind == QUANTITY_DURATION ||
		       (kind == QUANTITY_NUMBER && value.whole == 0 && value.billionths == 0);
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

static inline unsigned
compare_quantity(struct where_tester *tester, const struct comparison *comparison, struct span text)
{
	struct where_note *note = &tester->notes.fields.at[comparison->note];
	struct quantity quantity = { 0 };
	enum quantity_kind kind = quantity_parse(&quantity, text.start, text.end);

	if (!is_measurable(comparison, kind, quantity.value)) {
		if (kind == QUANTITY_NUMBER)
			where_sample_offer(&note->unitless, text);
		else if (!note->fitted)
			where_sample_offer(&note->misfit, text);
		return INCOMPARABLE;
	}
	note->fitted = true;
	if (comparison->kind == COMPARE_NUMBER &&
	    (quantity.fit != DECIMAL_EXACT || comparison->quantity.fit != DECIMAL_EXACT))
		return compare_digits(comparison, text);
	return order_of(decimal_compare(quantity.value, comparison->quantity.value));
}

/* The match's stamp reader must have its reference. */
static const struct time_bound *
date_for(struct where_tester *tester, const struct comparison *comparison,
         const struct match *match)
{
	struct where_date *date = &tester->dates[comparison - tester->where->comparisons.at];

	if (!date->known || date->reference != match->reference) {
		*date = (struct where_date){ true, match->reference, comparison->when };
		time_bound_parse_like_stamp(&date->when, match->stamps, comparison->value.start,
		                            comparison->value.end);
	}
	return &date->when;
}

static OUT_OF_LINE unsigned
compare_time(struct where_tester *tester, const struct comparison *comparison, struct span text,
             const struct match *match)
{
	struct span bare = condition_unquote(text);
	struct timestamp stamp;

	stamp_reader_set_reference(match->stamps, match->reference);
	/* The quotes may also be part of --time-format. */
	if (stamp_parse(match->stamps, bare.start, bare.end, &stamp) ||
	    (bare.start != text.start && stamp_parse(match->stamps, text.start, text.end, &stamp)))
		return order_of(time_bound_compare(&stamp, date_for(tester, comparison, match)));
	return compare_text(comparison, bare);
}

static OUT_OF_LINE unsigned
search(struct where_tester *tester, const struct comparison *comparison, struct span text)
{
	struct rx_matcher *matcher = tester->matchers[comparison->regex];
	struct buffer *copy = &tester->subject;
	enum rx_status status;

	copy->length = 0;
	buffer_add(copy, text.start, (size_t)(text.end - text.start));
	buffer_add_byte(copy, '\n');
	rx_start(matcher,
	         &(struct text){ copy->data, copy->data + copy->length - 1, '\n', CR_IS_TEXT });
	status = rx_next(matcher);
	if (status == RX_NO_MEMORY)
		out_of_memory();
	if (status == RX_GAVE_UP)
		return GAVE_UP;
	return status == RX_OK ? ORDER_EQUAL : ORDER_LESS;
}

static OUT_OF_LINE unsigned
look_up(struct where_tester *tester, const struct comparison *comparison, struct span text)
{
	bool found = condition_list_has(comparison->list, text);

	if (comparison->note != CONDITION_NO_NOTE &&
	    !tester->notes.fields.at[comparison->note].fitted) {
		struct where_note *note = &tester->notes.fields.at[comparison->note];
		struct number number;

		note->fitted = found || number_parse(&number, text.start, text.end);
		where_sample_offer(&note->misfit, text);
	}
	return found ? ORDER_EQUAL : ORDER_LESS;
}

static inline unsigned
compare(struct where_tester *tester, const struct comparison *comparison, const struct match *match)
{
	struct span text = field_read(comparison->field, match, &tester->spelled);

	if (text.start == NULL)
		text.start = text.end = "";
	switch (comparison->kind) {
	case COMPARE_BYTES:
		return compare_text(comparison, text);
	case COMPARE_QUOTED:
		return compare_quoted(comparison, text);
	case COMPARE_TIME:
		return compare_time(tester, comparison, text, match);
	case COMPARE_REGEX:
		return search(tester, comparison, text);
	case COMPARE_LIST:
		return look_up(tester, comparison, text);
	default:
		return compare_quantity(tester, comparison, text);
	}
}

enum rx_status
where_test(struct where_tester *tester, const struct match *match)
{
	const struct where *where = tester->where;
	size_t next = 0;

	while (next < where->comparisons.count) {
		const struct comparison *comparison = &where->comparisons.at[next];
		unsigned order = compare(tester, comparison, match);

		if (order == GAVE_UP)
			return RX_GAVE_UP;
		next = comparison->next[(order & comparison->accepted) != 0];
	}
	return next == CONDITION_REJECT ? RX_NONE : RX_OK;
}

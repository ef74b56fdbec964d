/* quantities.c: orders a column of numbers, sizes or durations against a comparison's. */
#include "base/inline.h"
#include "expr/condition/compare.h"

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

/* For a quantity of another kind than the comparison's, or one that is not exact. */
static unsigned
compare_odd_quantity(const struct comparison *comparison, struct batch *batch, size_t row,
                     const struct quantities *quantities, struct field_notes *notes)
{
	const struct quantity *quantity = &quantities->values[row];
	unsigned kind = quantities->kinds[row];

	if (is_comparable(comparison, kind, quantity)) {
		notes->was_comparable = true;
		return comparison->kind == COMPARE_NUMBER
		           ? compare_digits(comparison, batch_text(batch, comparison->column, row))
		           : order_of(decimal_compare(quantity->value, comparison->quantity.value));
	}
	if (kind == QUANTITY_NUMBER)
		sample_offer(&notes->unitless, batch_text(batch, comparison->column, row));
	else if (!notes->was_comparable)
		notes_offer_incomparable(notes, batch_text(batch, comparison->column, row),
		                         comparison_noun(comparison));
	return INCOMPARABLE | (kind == QUANTITY_NUMBER ? UNITLESS : 0);
}

void
comparison_order_quantities(const struct comparison *comparison, struct batch *batch,
                            struct selection rows, uint8_t *orders)
{
	static const uint8_t usual_kinds[] = {
		[COMPARE_NUMBER] = 1 << QUANTITY_NUMBER,
		[COMPARE_SIZE] = 1 << QUANTITY_NUMBER | 1 << QUANTITY_SIZE,
		[COMPARE_DURATION] = 1 << QUANTITY_DURATION,
	};
	const struct quantities *quantities = batch_quantities(batch, comparison->column, rows);
	struct field_notes *notes = notes_of_field(batch->notes, comparison->column);
	struct decimal bound = comparison->quantity.value;
	unsigned usual =
	    comparison->quantity.fit == DECIMAL_EXACT ? usual_kinds[comparison->kind] : 0;
	row_index odd[BATCH_ROWS]; /* indices into `rows` */
	size_t count = 0;

	for (size_t i = 0; i < rows.count; i++) {
		size_t row = rows.rows[i];
		const struct quantity *quantity = &quantities->values[row];
		bool is_usual =
		    (usual >> quantities->kinds[row] & 1) & (quantity->fit == DECIMAL_EXACT);

		orders[i] = (uint8_t)(ORDER_EQUAL << decimal_is_less(bound, quantity->value) >>
		                      decimal_is_less(quantity->value, bound));
		count = row_list_add_if(odd, count, i, !is_usual);
	}
	notes->was_comparable |= count < rows.count;
	for (size_t i = 0; i < count; i++)
		orders[odd[i]] = (uint8_t)compare_odd_quantity(comparison, batch, rows.rows[odd[i]],
		                                               quantities, notes);
}

#include "expr/condition/memo.h"

#include <stdlib.h>

enum {
	/* Fewer rows are not worth it. A regex that may give up gets one at a time. */
	FEWEST_ROWS = 8,

	/* The memo is emptied once it has this many texts, or their copies take this many bytes. */
	MOST_TEXTS = 8192,
	MOST_BYTES = 512 * 1024,

	/* If by then it has seen fewer rows a text than this, it rests for PAUSE times as many. */
	FEWEST_REPEATS = 3,
	PAUSE = 64,
};

void
order_memo_free(struct order_memo *memo)
{
	multiset_free(&memo->texts);
	free(memo->orders.at);
}

static void
start_over(struct order_memo *memo)
{
	bool has_paid = memo->rows_seen >= FEWEST_REPEATS * memo->orders.count;

	order_memo_free(memo);
	*memo = (struct order_memo){ .rows_to_skip = has_paid ? 0 : PAUSE * memo->rows_seen };
}

void
order_memo_apply(struct order_memo *memo, struct column column, struct selection rows,
                 order_function *order, void *context, uint8_t *orders)
{
	uint64_t numbers[BATCH_ROWS];

	if (rows.count < FEWEST_ROWS || memo->rows_to_skip > 0) {
		memo->rows_to_skip -= MIN(memo->rows_to_skip, rows.count);
		for (size_t i = 0; i < rows.count; i++)
			orders[i] = (uint8_t)order(context, column_text(column, rows.rows[i]));
		return;
	}
	multiset_add_rows(&memo->texts,
	                  (struct multiset_columns){ column.text, column.stride, NULL, NULL }, rows,
	                  numbers);
	while (memo->orders.count < memo->texts.members.count) {
		struct span text = multiset_text(&memo->texts.members.at[memo->orders.count]);

		ARRAY_ADD(&memo->orders, (uint8_t)order(context, text));
	}
	for (size_t i = 0; i < rows.count; i++)
		orders[i] = memo->orders.at[numbers[rows.rows[i]]];
	memo->rows_seen += rows.count;
	if (memo->orders.count >= MOST_TEXTS || memo->texts.copies.size >= MOST_BYTES)
		start_over(memo);
}

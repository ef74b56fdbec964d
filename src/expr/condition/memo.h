/*
 * memo.h: makes a costly comparison once for each distinct text. Fields such as a status, a client
 * or a user agent have few values, and finding one in a hash table is quicker than running a regex
 * on it or parsing it as an address. Column stores call this evaluating on the dictionary.
 */
#ifndef EXPR_CONDITION_MEMO_H
#define EXPR_CONDITION_MEMO_H

#include "batch/batch.h"

/* One for each thread and comparison. Zeroed, it is ready. */
struct order_memo {
	struct multiset texts;
	ARRAY(uint8_t) orders; /* by the texts' numbers */
	size_t rows_seen;      /* since the memo was last emptied */
	size_t rows_to_skip;   /* The memo is not used for these, as the texts seldom repeated. */
};

/* The result must depend on the text alone, and not on whether it is unset or empty. */
typedef unsigned order_function(void *context, struct span text);

/* Sets orders[i] to what the function gives for the i-th of the rows. */
void order_memo_apply(struct order_memo *, struct column, struct selection rows, order_function *,
                      void *context, uint8_t *orders);

void order_memo_free(struct order_memo *);

#endif

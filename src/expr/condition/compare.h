/* compare.h: one comparison of a condition, made for many rows of a batch. */
#ifndef EXPR_CONDITION_COMPARE_H
#define EXPR_CONDITION_COMPARE_H

#include "base/padded.h"
#include "batch/batch.h"
#include "expr/condition/comparison.h"

/* Further bits of an order, which no operator accepts. */
enum {
	GAVE_UP = 1 << 3,
	INCOMPARABLE = 1 << 4, /* the value is of another type; it may have an order as text */
	UNITLESS = 1 << 5,     /* it is incomparable as a bare number is with a duration */
	MAY_BE_LIST = 1 << 6,  /* it is not to be reported, but may be several of the right type */
};

/* The order that a result like strcmp's stands for. */
static inline unsigned
order_of(int difference)
{
	return 1U << (1 + (difference > 0) - (difference < 0));
}

/* All the bits that any of the orders has. */
static inline unsigned
orders_union(const uint8_t *orders, size_t count)
{
	uint64_t all = 0;
	size_t i = 0;

	for (; i + sizeof all <= count; i += sizeof all)
		all |= load_word(orders + i);
	for (; i < count; i++)
		all |= orders[i];
	all |= all >> 32;
	all |= all >> 16;
	return (uint8_t)(all | all >> 8);
}

/* What the comparison reads a value as, such as "size". Only for one that gave INCOMPARABLE. */
const char *comparison_noun(const struct comparison *);

/* One thread's state for the comparisons of a condition. */
struct comparer;

struct comparer *comparer_new(const struct condition *);
void comparer_free(struct comparer *);

/* Sets orders[i] for the i-th of the rows. The comparison holds if it accepts a bit of that. */
void comparer_order(struct comparer *, const struct comparison *, struct batch *,
                    struct selection rows, uint8_t *orders);

/* What comparer_order does for numbers, sizes and durations, before it looks for lists of them. */
void comparison_order_quantities(const struct comparison *, struct batch *, struct selection rows,
                                 uint8_t *orders);

#endif

/*
 * decimal.h: exact arithmetic on values of up to 18 digits before the point and 9 after. Sizes in
 * bytes, and durations and instants in seconds, are such values too.
 */
#ifndef VALUE_NUMBER_DECIMAL_H
#define VALUE_NUMBER_DECIMAL_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"
#include "value/number/number.h"

enum { BILLION = 1000000000 };

/*
 * The value is whole + billionths / BILLION, with 0 <= billionths < BILLION: -1.25 is
 * { -2, 750000000 }. Equal values have equal bytes, so they can be hashed.
 */
struct decimal {
	int64_t whole, billionths;
};

/* How well a decimal holds what was read, from best to worst. */
enum decimal_fit {
	DECIMAL_EXACT,
	DECIMAL_ROUNDED,   /* to 9 places, a half away from zero */
	DECIMAL_TOO_LARGE, /* it is given as 10^18 or -10^18, beyond every value that fits */
};

/* A number is worth factor * 10^exponent times what it says. The factor is from 1 to 2^56. */
struct decimal_unit {
	uint64_t factor;
	int exponent;
};

#define DECIMAL_ONES ((struct decimal_unit){ 1, 0 })

enum decimal_fit decimal_from_number(struct decimal *, const struct number *, struct decimal_unit);

/* Below, at or above 0, as for qsort. */
static inline int
decimal_compare(struct decimal a, struct decimal b)
{
	if (a.whole != b.whole)
		return a.whole < b.whole ? -1 : 1;
	return (a.billionths > b.billionths) - (a.billionths < b.billionths);
}

/* As decimal_compare(a, b) < 0, but with no branch. Both must be below 9 * 10^18 in size. */
static inline bool
decimal_is_less(struct decimal a, struct decimal b)
{
	return a.whole < b.whole + (a.billionths < b.billionths);
}

/* The result must be below 9 * 10^18 in size. For a long series, use a decimal_sum. */
static inline struct decimal
decimal_add(struct decimal a, struct decimal b)
{
	int64_t billionths = a.billionths + b.billionths;
	bool carry = billionths >= BILLION;

	return (struct decimal){ a.whole + b.whole + carry, billionths - (carry ? BILLION : 0) };
}

static inline struct decimal
decimal_negate(struct decimal a)
{
	if (a.billionths == 0)
		return (struct decimal){ -a.whole, 0 };
	return (struct decimal){ -a.whole - 1, BILLION - a.billionths };
}

static inline struct decimal
decimal_subtract(struct decimal a, struct decimal b)
{
	return decimal_add(a, decimal_negate(b));
}

/* If the value has over 18 digits before the point, limits it as DECIMAL_TOO_LARGE says. */
bool decimal_limit(struct decimal *);

/* Appends it without exponent or trailing zeros, which is also valid JSON. */
void decimal_write(struct decimal, struct buffer *out);

/* Sums */

enum { DECIMAL_SUM_LIMBS = 3 };

/* A zeroed sum is empty and ready. Its total has room for as many values as `count` can count. */
struct decimal_sum {
	uint64_t limbs[DECIMAL_SUM_LIMBS]; /* billionths, in two's complement, lowest first */
	uint64_t count;                    /* of values, each as many times as its weight */
};

/* These return false, and leave the sum as it was, if its count would pass UINT64_MAX. */
bool decimal_sum_add(struct decimal_sum *, struct decimal value, uint64_t weight);
bool decimal_sum_merge(struct decimal_sum *, const struct decimal_sum *more);

/* The usual case of decimal_sum_add, with a weight of 1. False if the value is not such a case. */
static inline bool
decimal_sum_add_small(struct decimal_sum *sum, struct decimal value)
{
	uint64_t low;

	if ((uint64_t)value.whole >= UINT64_MAX / BILLION ||
	    __builtin_add_overflow((uint64_t)value.whole * BILLION + (uint64_t)value.billionths,
	                           sum->limbs[0], &low) ||
	    sum->count == UINT64_MAX)
		return false;
	sum->limbs[0] = low;
	sum->count++;
	return true;
}

/* Orders two totals, as for qsort. */
int decimal_sum_compare(const struct decimal_sum *, const struct decimal_sum *);

/* Rounded to 6 or 9 places, a half away from zero. The count must not be 0. */
struct decimal decimal_sum_mean(const struct decimal_sum *, int places);

/* Appends the total as decimal_write would. */
void decimal_sum_write(const struct decimal_sum *, struct buffer *out);

#endif

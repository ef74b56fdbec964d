/*
 * number.h: decimal numbers such as 007, +5, .5 and 1e3. They stay as digits and never become
 * floating point, so 64-bit identifiers compare exactly and reach JSON whole.
 */
#ifndef VALUE_NUMBER_NUMBER_H
#define VALUE_NUMBER_NUMBER_H

#include <stdint.h>

#include "base/buffer.h"

/* It points into the text that it was read from. */
struct number {
	bool negative;
	const char *whole, *whole_end; /* without leading zeros, so it may be empty */
	const char *fraction, *fraction_end;
	const char *end; /* the exponent, with its letter, is [fraction_end, end) */
	int64_t exponent;
};

/* False unless all of [at, end) is one number. */
bool number_parse(struct number *, const char *at, const char *end);

/* Reads the longest number that [at, end) starts with; false if there is none. */
bool number_scan(struct number *, const char *at, const char *end);

/* Below, at or above 0, as for qsort. */
int number_compare(const struct number *, const struct number *);

/* Appends it as JSON spells it. Its text must have padding after it. */
void number_write_json(const struct number *, struct buffer *out);

#endif

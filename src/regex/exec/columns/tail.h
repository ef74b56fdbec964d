/*
 * tail.h: a short string of characters that one vector tests, such as `] "` or \d\d:\d\d. Each of
 * its bytes must lie in a range, in either letter case if need be. Text that fails the test can
 * still fit if it has a wide character, such as the Kelvin sign for (?i)k.
 */
#ifndef REGEX_EXEC_COLUMNS_TAIL_H
#define REGEX_EXEC_COLUMNS_TAIL_H

#include "regex/simd/char_class.h"

enum { TAIL_WIDTH = 32 };

/* A zeroed tail is empty. Byte i passes if, with the bits of fold[i] set, it is in range i. */
struct tail {
	uint8_t fold[TAIL_WIDTH], bias[TAIL_WIDTH], bound[TAIL_WIDTH]; /* see vec_in_range */
	uint64_t tested;                                               /* a bit for each byte */
	uint32_t width;

	const struct char_class *classes[TAIL_WIDTH]; /* by character */
	uint32_t count;
	bool has_wide; /* some class has a wide member */
};

/* There must be room for its bytes. False if a range cannot test the class. */
bool tail_append(struct tail *, const struct char_class *);

/* For a class that a tail can take: whether all the ways to spell its characters are as long. */
bool class_has_fixed_width(const struct char_class *);

#endif

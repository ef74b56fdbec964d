/* charset.h: sets of code points. Under --bytes the code points are the bytes, 0 to 255. */
#ifndef REGEX_UNICODE_CHARSET_H
#define REGEX_UNICODE_CHARSET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/intern.h"

struct code_range {
	uint32_t first, last;
};

/* The ranges are in order, and neither overlap nor touch. A set never changes once made. */
struct charset {
	const struct code_range *ranges;
	size_t count;
};

bool charset_has(const struct charset *, uint32_t code);
bool charset_overlaps(const struct charset *, const struct charset *);
bool charset_includes(const struct charset *, const struct charset *subset);

/* How many of a BOM's characters the set has. A BOM is one character, or three under --bytes. */
unsigned charset_count_of_bom(const struct charset *, bool bytes);

/* No character, every character, and those of \w. All are static. */
const struct charset *charset_none(void);
const struct charset *charset_any(bool bytes);
const struct charset *charset_word(bool bytes);

/* The one character that stands for all that equal `code` when case is ignored. */
uint32_t charset_fold(uint32_t code, bool bytes);

/* A set from a table whose keys are the ranges of sets. */
static inline struct charset
charset_interned(const struct intern_table *sets, uint32_t number)
{
	const struct interned *key = &sets->keys.at[number];

	return (struct charset){ key->bytes, key->size / sizeof(struct code_range) };
}

#endif

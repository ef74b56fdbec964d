/*
 * replacement.h: the right side of an s command. It becomes a template only once its regex is
 * known, which for s//.../ is at run time.
 */
#ifndef SED_REPLACEMENT_H
#define SED_REPLACEMENT_H

#include "base/array.h"
#include "output/template/template.h"

enum { REPLACEMENT_GROUPS = 10, NO_GROUP = -1 };

#define INVALID_REFERENCE "invalid reference \\%zu on `s' command's RHS"

/* Literal text, then perhaps a group. Each backslash or & ends one. */
struct replacement_part {
	size_t offset, length; /* in the replacement's literals */
	int group;
	char all, first; /* 'U' or 'L', and 'u' or 'l', if in force; else 0 */
};

struct sed_replacement {
	ARRAY(struct replacement_part) parts;
	struct buffer literals;
	unsigned groups; /* a bit for each group that is used; bit 0 is always set */
};

/* Escapes for characters, such as \n, must have been decoded. With `posix`, \U is just U. */
void replacement_parse(struct sed_replacement *, const char *text, size_t length, bool posix);

size_t replacement_highest_group(const struct sed_replacement *);

/* Fills an empty template. `columns` is by group; a group with NOWHERE expands to nothing. */
void replacement_compile(struct template *, const struct sed_replacement *,
                         const size_t columns[REPLACEMENT_GROUPS], bool bytes);

void replacement_free(struct sed_replacement *);

#endif

/*
 * bom.h: hides from the engines the UTF-8 byte order marks that start lines, as `cat a b` leaves
 * them. A text that has any is copied without them, the engines search the copy, and their results
 * are moved back to the original. So no engine knows of BOMs, and a text with none costs one scan.
 *
 * A position where a BOM was cut out stands for two in the original. For a match it is the one
 * after the BOM, and for the start of a line the one before.
 */
#ifndef REGEX_META_BOM_H
#define REGEX_META_BOM_H

#include "base/array.h"
#include "base/text.h"

struct bom_cutter {
	struct text original, copy;
	/* Where BOMs were cut, as offsets in the copy; if none, there is no copy. */
	ARRAY(size_t) cuts;
	ARRAY(char) bytes; /* the memory of the copy */
};

/* Turns to a new text. `one_subject` is that of rx_options. False if memory is short. */
bool bom_cut(struct bom_cutter *, const struct text *, bool one_subject);
void bom_cutter_free(struct bom_cutter *);

/* Turns a position in the copy into one in the original. NULL stays NULL. */
const char *bom_restore(const struct bom_cutter *, const char *at);
struct line bom_restore_line(const struct bom_cutter *, struct line);

/* Turns a position in the original, which must not be inside a BOM, into one in the copy. */
const char *bom_find_in_copy(const struct bom_cutter *, const char *at);

#endif

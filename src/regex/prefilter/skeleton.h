/*
 * skeleton.h: literal bytes that every match of a pattern holds in order, with any text between.
 * For (\S+) \[(\d+)\]: .* they are ` []: `. A text that lacks them has no match.
 */
#ifndef REGEX_PREFILTER_SKELETON_H
#define REGEX_PREFILTER_SKELETON_H

#include "regex/hir/hir.h"

/* A zeroed skeleton is empty, and every text has it. */
struct skeleton {
	char bytes[48];
	size_t count;
};

/* Appends the bytes that a node requires, as far as there is room. */
void skeleton_add(struct skeleton *, const struct hir *);

bool skeleton_is_in(const struct skeleton *, const char *at, const char *end);

#endif

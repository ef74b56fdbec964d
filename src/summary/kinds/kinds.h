/*
 * kinds.h: sorts a log's lines into kinds, each a text with a wildcard for every part that varies.
 * It takes two steps, so that neither the order of the lines nor the threads can matter:
 *
 * 1. mask_line (mask.h) masks each line by itself, and the caller tallies the results.
 * 2. kinds_find merges the distinct masked texts.
 */
#ifndef SUMMARY_KINDS_KINDS_H
#define SUMMARY_KINDS_KINDS_H

#include "base/intern.h"
#include "summary/kinds/mask.h"

struct kinds {
	struct intern_table texts; /* the text of kind k is texts.keys.at[k]; all differ */
	uint32_t *kind_of;         /* the kind of each masked text, in the order given */
};

/*
 * Each masked text, and so each line behind it, fits the text of its kind. The kinds depend on the
 * set of texts alone; their numbers, on the order too. The result does not point into `masked`.
 * Time and memory are linear in the texts' size. If memory is short, the program ends (buffer.h).
 */
struct kinds kinds_find(const struct span *masked, size_t count);

void kinds_free(struct kinds *);

#endif

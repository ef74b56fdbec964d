/*
 * selection.h: a list of some rows of a batch (batch/batch.h), for loops that go down a column.
 *
 * A branch that depends on the text is often mispredicted, which costs as much as a hundred
 * instructions. So such a loop treats each row as the usual case, and uses row_list_add_if, which
 * has no branch, to list the rows that are not. A second loop then deals with those.
 */
#ifndef BASE_SELECTION_H
#define BASE_SELECTION_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { BATCH_ROWS = 256 };

typedef uint16_t row_index;

/* Some rows of a batch, in ascending order. */
struct selection {
	const row_index *rows;
	size_t count;
};

/* The selection without its first `count` rows. */
static inline struct selection
selection_after(struct selection selection, size_t count)
{
	assert(count <= selection.count);
	return (struct selection){ selection.rows + count, selection.count - count };
}

/* Returns the list's new length. A list may be filtered into itself. */
static inline size_t
row_list_add_if(row_index *list, size_t length, size_t row, bool belongs)
{
	list[length] = (row_index)row;
	return length + belongs;
}

#endif

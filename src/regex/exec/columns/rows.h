/*
 * rows.h: lists of rows. A step changes the positions of its rows in place and *flags* those that
 * are to go another way. Mostly none is flagged, and the list passes to the next step as it is.
 * Otherwise the fewer rows move to a new list, and rows from the end fill their places.
 */
#ifndef REGEX_EXEC_COLUMNS_ROWS_H
#define REGEX_EXEC_COLUMNS_ROWS_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A column has a number for each row. Vectors may read and write it up to the next ROW_GROUP. */
enum { MOST_ROWS = 256, ROW_GROUP = 32, FLAGGED = UINT16_MAX };

/* All that a row carries beside its position. */
struct row_state {
	uint16_t number; /* in the batch */
	uint16_t edges;  /* the index of its first field's start, among all starts and ends */
	uint16_t frame;  /* its last open choice, or 0 */
	uint16_t floor;  /* for GIVE_BACK: the least position that the run may end at */
};

struct row_list {
	uint16_t at[MOST_ROWS]; /* positions in the segment */
	struct row_state states[MOST_ROWS];
	size_t count;
	struct row_list *next_spare;
};

/* Lists that are not in use. It has enough for all that can be at once. */
struct row_pool {
	struct row_list *lists;
	size_t used, capacity; /* those from `used` on have never been touched */
	struct row_list *spare;
};

/* False if memory is short. */
bool row_pool_init(struct row_pool *, size_t capacity);
void row_pool_free(struct row_pool *);

/* An empty list. */
struct row_list *row_pool_take(struct row_pool *);

static inline void
row_pool_return(struct row_pool *pool, struct row_list *rows)
{
	rows->next_spare = pool->spare;
	pool->spare = rows;
}

/* Lists the indexes of the flags that are FLAGGED, in order. Returns how many there are. */
size_t flags_list(const uint16_t *flags, size_t count, uint8_t indexes[MOST_ROWS]);

/* Takes the flagged rows out of *rows, and returns them. Either may be NULL, for no rows. */
struct row_list *rows_take_flagged(struct row_pool *, struct row_list **rows,
                                   const uint16_t *flags);

/* Adds the rows of `more`, which goes back to the pool. Either list may be NULL. */
struct row_list *rows_join(struct row_pool *, struct row_list *, struct row_list *more);

#endif

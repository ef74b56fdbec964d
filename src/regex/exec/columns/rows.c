#include "regex/exec/columns/rows.h"

#include <stdlib.h>
#include <string.h>

#include "base/vector.h"

bool
row_pool_init(struct row_pool *pool, size_t capacity)
{
	*pool = (struct row_pool){ reallocarray(NULL, capacity, sizeof *pool->lists),
		                   .capacity = capacity };
	return pool->lists != NULL;
}

void
row_pool_free(struct row_pool *pool)
{
	free(pool->lists);
}

struct row_list *
row_pool_take(struct row_pool *pool)
{
	struct row_list *rows = pool->spare;

	if (rows != NULL) {
		pool->spare = rows->next_spare;
	} else {
		assert(pool->used < pool->capacity);
		rows = memset(&pool->lists[pool->used++], 0, sizeof *rows);
	}
	rows->count = 0;
	return rows;
}

/* The even bits stand for the rows of the group that starts at `first`. */
static inline uint64_t
bits_of_group(const uint16_t *flags, size_t first, size_t count, uint64_t flip)
{
	const char *bytes = (const char *)(flags + first);
	uint64_t bits = 0, rows = UINT64_MAX / 3;

#pragma GCC unroll 4
	for (size_t i = 0; i < ROW_GROUP * sizeof *flags; i += VEC_WIDTH)
		bits |= vec_bits(vec_load(bytes + i)) << i;
	return (bits ^ flip) &
	       (count - first < ROW_GROUP ? rows >> 2 * (ROW_GROUP - (count - first)) : rows);
}

static size_t
list_indexes(const uint16_t *flags, size_t count, uint8_t *indexes, uint64_t flip)
{
	size_t listed = 0;

	for (size_t first = 0; first < count; first += ROW_GROUP)
		for (uint64_t bits = bits_of_group(flags, first, count, flip); bits != 0;
		     bits &= bits - 1)
			indexes[listed++] = (uint8_t)(first + (size_t)__builtin_ctzll(bits) / 2);
	return listed;
}

size_t
flags_list(const uint16_t *flags, size_t count, uint8_t indexes[MOST_ROWS])
{
	return list_indexes(flags, count, indexes, 0);
}

/* A guess from a few rows, since a wrong one only costs time. */
static bool
are_mostly_flagged(const uint16_t *flags, size_t count)
{
	enum { SAMPLES = 7 };
	size_t flagged = 0;

	for (size_t i = 0; i < SAMPLES; i++)
		flagged += flags[count * i / (SAMPLES + 1)] & 1;
	return flagged > SAMPLES / 2;
}

struct row_list *
rows_take_flagged(struct row_pool *pool, struct row_list **rows, const uint16_t *flags)
{
	struct row_list *most = *rows, *few = NULL;
	bool is_inverted = are_mostly_flagged(flags, most->count);
	uint8_t indexes[MOST_ROWS];
	size_t moved = list_indexes(flags, most->count, indexes, is_inverted ? UINT64_MAX : 0);
	size_t left = most->count;

	assert(moved < most->count); /* the guess has seen a row that stays */
	if (moved > 0) {
		few = row_pool_take(pool);
		few->count = moved;
	}
	while (moved-- > 0) {
		size_t i = indexes[moved];

		few->at[moved] = most->at[i];
		few->states[moved] = most->states[i];
		most->at[i] = most->at[--left];
		most->states[i] = most->states[left];
	}
	most->count = left;
	*rows = is_inverted ? few : most;
	return is_inverted ? most : few;
}

struct row_list *
rows_join(struct row_pool *pool, struct row_list *rows, struct row_list *more)
{
	if (rows == NULL || more == NULL)
		return rows != NULL ? rows : more;
	if (rows->count < more->count) {
		struct row_list *fewer = rows;

		rows = more;
		more = fewer;
	}
	assert(rows->count + more->count <= MOST_ROWS);
	memcpy(rows->at + rows->count, more->at, more->count * sizeof *more->at);
	memcpy(rows->states + rows->count, more->states, more->count * sizeof *more->states);
	rows->count += more->count;
	row_pool_return(pool, more);
	return rows;
}

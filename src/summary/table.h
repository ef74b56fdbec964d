/*
 * table.h: the rows of a summary. A row is a key and an interval, with a count and an accumulator
 * for each aggregate; a plain tally is the case of no intervals and no aggregates. Two tables merge
 * exactly and in any order, so each thread fills its own.
 *
 * Percentiles and `distinct` keep a count for each distinct value of a row, so memory follows the
 * distinct keys and values. If it is short, or a count would pass INT64_MAX, the program ends.
 */
#ifndef SUMMARY_TABLE_H
#define SUMMARY_TABLE_H

#include "base/multiset.h"
#include "summary/aggregate.h"
#include "value/number/quantity.h"

/* The state of one aggregate in one row. The aggregate has no value if sum.count is 0. */
struct accumulator {
	struct decimal_sum sum;         /* only a sum and a mean use more than its count */
	struct decimal value;           /* of any aggregate but a sum, once the table is finished */
	struct decimal least, greatest; /* for a minimum, a maximum and a mean */
};

/* What one operand has held, in all rows. */
struct operand_values {
	struct multiset numbers, texts; /* a member's tag is the number of its row */
};

struct summary_table {
	const struct summary_spec *spec;
	struct multiset rows; /* a member's text is the key, and its tag the interval */
	ARRAY(struct accumulator) accumulators; /* by row, then by aggregate */
	struct operand_values *operands;
};

struct summary_table *summary_table_new(const struct summary_spec *);
void summary_table_free(struct summary_table *);

/* Counts `weight` matches, and returns their row. The key is unset, or has padding. */
uint32_t summary_table_count(struct summary_table *, struct span key, int64_t interval,
                             uint64_t weight);

/* Some rows of a batch on their way into a table. The arrays are by row of the batch. */
struct summary_matches {
	struct selection rows;
	bool has_weights; /* If not, they are all 1. */
	const uint64_t *weights;
	uint64_t *table_rows;
};

/* Counts the matches, and sets their `table_rows`. */
void summary_table_count_all(struct summary_table *, struct summary_matches, struct column keys,
                             const int64_t *intervals);

/* These give an operand's values to the aggregates of matches that have been counted. */
void summary_table_add_numbers(struct summary_table *, struct summary_matches, size_t operand,
                               const struct quantities *);
void summary_table_add_texts(struct summary_table *, struct summary_matches, size_t operand,
                             struct column);

/* Adds `from` to `*into`, which may be NULL, and frees or reuses it. */
void summary_table_merge(struct summary_table **into, struct summary_table *from);

/* A new table in which the rows of masked lines (mask.h) are merged into their kinds. */
struct summary_table *summary_table_by_kind(const struct summary_table *);

/* Adds the empty intervals of a keyless timeline, if there are at most `most`. Returns how many. */
uint64_t summary_table_fill_gaps(struct summary_table *, uint64_t most);

/* Works out the accumulators' values. More may be added afterwards, and this called again. */
void summary_table_finish(struct summary_table *);

static inline size_t
summary_table_size(const struct summary_table *table)
{
	return table->rows.members.count;
}

static inline struct span
summary_table_key(const struct summary_table *table, uint32_t row)
{
	return multiset_text(&table->rows.members.at[row]);
}

/* 0 unless the table is a timeline. */
static inline int64_t
summary_table_interval(const struct summary_table *table, uint32_t row)
{
	return (int64_t)table->rows.members.at[row].tag;
}

static inline struct accumulator *
summary_table_aggregate(const struct summary_table *table, uint32_t row, size_t aggregate)
{
	return &table->accumulators.at[row * table->spec->aggregates.count + aggregate];
}

#endif

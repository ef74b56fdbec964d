#include "summary/table.h"

#include <assert.h>
#include <err.h>
#include <stdlib.h>

#include "summary/kinds/kinds.h"

#define COUNT_TOO_LARGE "--weight: a count has passed the limit of 2^63 - 1"

/* The text of a member of an operand's `numbers` is the first NUMBER_BYTES of this. */
struct packed_number {
	int64_t whole;
	int32_t billionths;
};

enum { NUMBER_BYTES = offsetof(struct packed_number, billionths) + sizeof(int32_t) };

struct summary_table *
summary_table_new(const struct summary_spec *spec)
{
	struct summary_table *table = must(calloc(1, sizeof *table));

	table->spec = spec;
	table->operands = must(calloc(spec->operands.count + 1, sizeof *table->operands));
	return table;
}

void
summary_table_free(struct summary_table *table)
{
	if (table == NULL)
		return;
	for (size_t i = 0; i < table->spec->operands.count; i++) {
		multiset_free(&table->operands[i].numbers);
		multiset_free(&table->operands[i].texts);
	}
	multiset_free(&table->rows);
	free(table->accumulators.at);
	free(table->operands);
	free(table);
}

/* Counting */

/* Follows each change to the rows. */
static void
settle_rows(struct summary_table *table)
{
	if (table->rows.has_overflowed)
		errx(2, COUNT_TOO_LARGE);
	while (table->accumulators.count <
	       summary_table_size(table) * table->spec->aggregates.count)
		ARRAY_ADD(&table->accumulators, (struct accumulator){ 0 });
}

uint32_t
summary_table_count(struct summary_table *table, struct span key, int64_t interval, uint64_t weight)
{
	uint32_t row = multiset_add(&table->rows, key, (uint64_t)interval, weight);

	settle_rows(table);
	return row;
}

void
summary_table_count_all(struct summary_table *table, struct summary_matches matches,
                        struct column keys, const int64_t *intervals)
{
	struct multiset_columns columns = { keys.text, keys.stride, NULL, NULL };

	if (table->spec->every > 0 || matches.has_weights) {
		columns.tags = (const uint64_t *)intervals;
		columns.counts = matches.weights;
	}
	multiset_add_rows(&table->rows, columns, matches.rows, matches.table_rows);
	settle_rows(table);
}

/* Aggregates */

static inline void
widen_range(struct accumulator *accumulator, struct decimal least, struct decimal greatest)
{
	if (accumulator->sum.count == 0 || decimal_is_less(least, accumulator->least))
		accumulator->least = least;
	if (accumulator->sum.count == 0 || decimal_is_less(accumulator->greatest, greatest))
		accumulator->greatest = greatest;
}

static void
accumulate(struct summary_table *table, struct summary_matches matches, size_t aggregate,
           const struct quantities *numbers)
{
	enum aggregate_kind kind = table->spec->aggregates.at[aggregate].kind;
	struct accumulator *first = summary_table_aggregate(table, 0, aggregate);
	size_t stride = table->spec->aggregates.count;

	for (size_t i = 0; i < matches.rows.count; i++) {
		size_t row = matches.rows.rows[i];
		struct accumulator *accumulator = &first[matches.table_rows[row] * stride];
		struct decimal value = numbers->values[row].value;
		uint64_t weight = matches.weights[row];

		if (kind != AGGREGATE_SUM && kind != AGGREGATE_PERCENTILE)
			widen_range(accumulator, value, value);
		/* The row's own count may be lower, since a list gives a match several values. */
		if (accumulator->sum.count + weight > INT64_MAX)
			errx(2, COUNT_TOO_LARGE);
		if (kind != AGGREGATE_SUM && kind != AGGREGATE_MEAN)
			accumulator->sum.count += weight;
		else if (weight != 1 || !decimal_sum_add_small(&accumulator->sum, value))
			decimal_sum_add(&accumulator->sum, value, weight);
	}
}

static void
add_members(struct multiset *set, struct summary_matches matches, struct column texts)
{
	uint64_t unused[BATCH_ROWS];

	multiset_add_rows(set,
	                  (struct multiset_columns){ texts.text, texts.stride, matches.table_rows,
	                                             matches.weights },
	                  matches.rows, unused);
}

void
summary_table_add_numbers(struct summary_table *table, struct summary_matches matches,
                          size_t operand, const struct quantities *numbers)
{
	const struct summary_spec *spec = table->spec;
	struct packed_number packed[BATCH_ROWS + TEXT_PADDING / sizeof(struct packed_number)];
	struct span bytes[BATCH_ROWS];

	for (size_t i = 0; i < spec->aggregates.count; i++)
		if (spec->aggregates.at[i].operand == operand &&
		    spec->aggregates.at[i].kind != AGGREGATE_DISTINCT)
			accumulate(table, matches, i, numbers);
	if (!spec->operands.at[operand].ranked)
		return;
	for (size_t i = 0; i < matches.rows.count; i++) {
		size_t row = matches.rows.rows[i];
		struct decimal value = numbers->values[row].value;

		packed[row] = (struct packed_number){ value.whole, (int32_t)value.billionths };
		bytes[row].start = (const char *)&packed[row];
		bytes[row].end = bytes[row].start + NUMBER_BYTES;
	}
	add_members(&table->operands[operand].numbers, matches,
	            (struct column){ bytes, .stride = 1 });
}

void
summary_table_add_texts(struct summary_table *table, struct summary_matches matches, size_t operand,
                        struct column texts)
{
	add_members(&table->operands[operand].texts, matches, texts);
}

/* Merging */

/* Only percentiles read the counts of their members. */
static void
merge_values(struct multiset *into, const struct multiset *from, const uint32_t *row_map,
             bool with_counts)
{
	for (size_t i = 0; i < from->members.count; i++) {
		const struct multiset_member *member = &from->members.at[i];

		multiset_add(into, multiset_text(member), row_map[member->tag],
		             with_counts ? member->count : 0);
	}
}

/* Row r of `from` has been counted as row_map[r] of `into`. This adds all else. */
static void
merge_aggregates(struct summary_table *into, const struct summary_table *from,
                 const uint32_t *row_map)
{
	const struct summary_spec *spec = into->spec;

	for (uint32_t row = 0; row < summary_table_size(from); row++) {
		for (size_t i = 0; i < spec->aggregates.count; i++) {
			struct accumulator *to = summary_table_aggregate(into, row_map[row], i);
			const struct accumulator *more = summary_table_aggregate(from, row, i);

			if (more->sum.count > 0)
				widen_range(to, more->least, more->greatest);
			if (!decimal_sum_merge(&to->sum, &more->sum) || to->sum.count > INT64_MAX)
				errx(2, COUNT_TOO_LARGE);
		}
	}
	for (size_t i = 0; i < spec->operands.count; i++) {
		struct operand_values *to = &into->operands[i];
		const struct operand_values *more = &from->operands[i];

		merge_values(&to->numbers, &more->numbers, row_map, true);
		merge_values(&to->texts, &more->texts, row_map, false);
	}
}

void
summary_table_merge(struct summary_table **into, struct summary_table *from)
{
	if (*into == NULL || summary_table_size(*into) < summary_table_size(from)) {
		struct summary_table *smaller = *into;

		*into = from;
		from = smaller;
	}
	if (from == NULL)
		return;

	uint32_t *row_map = must(calloc(summary_table_size(from) + 1, sizeof *row_map));

	for (uint32_t row = 0; row < summary_table_size(from); row++)
		row_map[row] = summary_table_count(*into, summary_table_key(from, row),
		                                   summary_table_interval(from, row),
		                                   from->rows.members.at[row].count);
	merge_aggregates(*into, from, row_map);
	free(row_map);
	summary_table_free(from);
}

/* Lists the distinct keys, and gives each row the index of its own. Only a timeline repeats any. */
static struct span *
list_keys(const struct summary_table *table, uint32_t *key_of, size_t *count)
{
	struct span *texts = must(calloc(summary_table_size(table) + 1, sizeof *texts));
	struct multiset seen = { 0 };

	*count = 0;
	for (uint32_t row = 0; row < summary_table_size(table); row++) {
		struct span key = summary_table_key(table, row);

		key_of[row] = table->spec->every > 0 ? multiset_add(&seen, key, 0, 0) : row;
		if (key_of[row] == *count)
			texts[(*count)++] = key;
	}
	multiset_free(&seen);
	return texts;
}

struct summary_table *
summary_table_by_kind(const struct summary_table *table)
{
	struct summary_table *merged = summary_table_new(table->spec);
	uint32_t *row_map = must(calloc(summary_table_size(table) + 1, sizeof *row_map));
	size_t count;
	struct span *masked = list_keys(table, row_map, &count);
	struct kinds kinds = kinds_find(masked, count);

	for (uint32_t row = 0; row < summary_table_size(table); row++) {
		const struct interned *kind = &kinds.texts.keys.at[kinds.kind_of[row_map[row]]];
		struct span key = { kind->bytes, (const char *)kind->bytes + kind->size };

		row_map[row] = summary_table_count(merged, key, summary_table_interval(table, row),
		                                   table->rows.members.at[row].count);
	}
	merge_aggregates(merged, table, row_map);
	kinds_free(&kinds);
	free(masked);
	free(row_map);
	return merged;
}

/* Finishing */

uint64_t
summary_table_fill_gaps(struct summary_table *table, uint64_t most)
{
	int64_t first = INT64_MAX, last = INT64_MIN, every = table->spec->every;
	uint64_t filled = 0;

	assert(every > 0 && table->spec->key.form == KEY_NONE);
	for (uint32_t row = 0; row < summary_table_size(table); row++) {
		first = MIN(first, summary_table_interval(table, row));
		last = MAX(last, summary_table_interval(table, row));
		filled += table->rows.members.at[row].count > 0;
	}

	uint64_t gaps = filled == 0 ? 0 : (uint64_t)((last - first) / every) + 1 - filled;

	for (int64_t interval = first; gaps <= most && interval < last; interval += every)
		summary_table_count(table, (struct span){ 0 }, interval, 0);
	return gaps;
}

struct counted_number {
	uint32_t row;
	struct decimal value;
	uint64_t count;
};

static int
compare_counted_numbers(const void *first, const void *second)
{
	const struct counted_number *a = first, *b = second;

	if (a->row != b->row)
		return a->row < b->row ? -1 : 1;
	return decimal_compare(a->value, b->value);
}

/* `numbers` starts with all those of one row, in order. */
static void
pick_percentiles(struct summary_table *table, size_t operand, const struct counted_number *numbers)
{
	for (size_t i = 0; i < table->spec->aggregates.count; i++) {
		const struct aggregate *aggregate = &table->spec->aggregates.at[i];

		if (aggregate->operand != operand || aggregate->kind != AGGREGATE_PERCENTILE)
			continue;

		struct accumulator *result = summary_table_aggregate(table, numbers->row, i);
		const struct counted_number *at = numbers;

		for (uint64_t rank = aggregate_rank(aggregate->percent, result->sum.count);
		     rank > at->count; at++)
			rank -= at->count;
		result->value = at->value;
	}
}

static void
finish_percentiles(struct summary_table *table, size_t operand)
{
	const struct multiset *set = &table->operands[operand].numbers;
	size_t count = set->members.count;
	struct counted_number *numbers = must(calloc(count + 1, sizeof *numbers));

	for (size_t i = 0; i < count; i++) {
		const struct multiset_member *member = &set->members.at[i];
		struct packed_number packed;

		memcpy(&packed, multiset_text(member).start, NUMBER_BYTES);
		numbers[i] = (struct counted_number){ (uint32_t)member->tag,
			                              { packed.whole, packed.billionths },
			                              member->count };
	}
	qsort(numbers, count, sizeof *numbers, compare_counted_numbers);
	for (size_t i = 0; i < count; i++)
		if (i == 0 || numbers[i].row != numbers[i - 1].row)
			pick_percentiles(table, operand, &numbers[i]);
	free(numbers);
}

static void
finish_distinct(struct summary_table *table, size_t aggregate)
{
	const struct multiset *set =
	    &table->operands[table->spec->aggregates.at[aggregate].operand].texts;
	uint32_t row;

	for (row = 0; row < summary_table_size(table); row++)
		*summary_table_aggregate(table, row, aggregate) = (struct accumulator){ 0 };
	for (size_t i = 0; i < set->members.count; i++) {
		row = (uint32_t)set->members.at[i].tag;
		summary_table_aggregate(table, row, aggregate)->sum.count++;
		summary_table_aggregate(table, row, aggregate)->value.whole++;
	}
}

/* A mean has 6 places, unless that would round it past the values that it is the mean of. */
static struct decimal
mean_of(const struct accumulator *values)
{
	struct decimal mean = decimal_sum_mean(&values->sum, 6);

	return decimal_compare(mean, values->least) < 0 ||
	               decimal_compare(mean, values->greatest) > 0
	           ? decimal_sum_mean(&values->sum, 9)
	           : mean;
}

/* For a minimum, a maximum or a mean. */
static void
finish_from_range(struct summary_table *table, size_t aggregate)
{
	enum aggregate_kind kind = table->spec->aggregates.at[aggregate].kind;

	for (uint32_t row = 0; row < summary_table_size(table); row++) {
		struct accumulator *result = summary_table_aggregate(table, row, aggregate);

		if (result->sum.count > 0)
			result->value = kind == AGGREGATE_MEAN  ? mean_of(result)
			                : kind == AGGREGATE_MIN ? result->least
			                                        : result->greatest;
	}
}

void
summary_table_finish(struct summary_table *table)
{
	const struct summary_spec *spec = table->spec;

	for (size_t i = 0; i < spec->operands.count; i++)
		if (spec->operands.at[i].ranked)
			finish_percentiles(table, i);
	for (size_t i = 0; i < spec->aggregates.count; i++)
		if (spec->aggregates.at[i].kind == AGGREGATE_DISTINCT)
			finish_distinct(table, i);
		else if (spec->aggregates.at[i].kind != AGGREGATE_SUM &&
		         spec->aggregates.at[i].kind != AGGREGATE_PERCENTILE)
			finish_from_range(table, i);
}

#include "summary/table.h"

#include <assert.h>
#include <err.h>
#include <stdlib.h>

#include "summary/kinds/kinds.h"

#define COUNT_TOO_LARGE "--weight: a count has passed the limit of 2^63 - 1"

/* A member of an operand's `numbers`. It has no padding, so its bytes can be hashed. */
struct row_number {
	uint32_t row;
	int32_t billionths;
	int64_t whole;
};

struct summary_table *
summary_table_new(const struct summary_spec *spec)
{
	struct summary_table *table = must(calloc(1, sizeof *table));

	table->spec = spec;
	table->operands = must(calloc(spec->operands.count + 1, sizeof *table->operands));
	arc4random_buf(&table->secret, sizeof table->secret);
	table->rows.members.secret = &table->secret;
	for (size_t i = 0; i < spec->operands.count; i++) {
		table->operands[i].numbers.members.secret = &table->secret;
		table->operands[i].texts.members.secret = &table->secret;
	}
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
	buffer_free(&table->scratch);
	free(table);
}

/* Counting */

static inline void
check_count(const struct summary_table *table, uint32_t row)
{
	if (table->rows.counts.at[row] > INT64_MAX)
		errx(2, COUNT_TOO_LARGE);
}

static inline uint32_t
count_member(struct summary_table *table, const void *bytes, size_t size, uint64_t weight)
{
	uint32_t row = multiset_add(&table->rows, bytes, size, weight);

	check_count(table, row);
	while (table->accumulators.count <
	       summary_table_size(table) * table->spec->aggregates.count)
		ARRAY_ADD(&table->accumulators, (struct accumulator){ 0 });
	return row;
}

/* A timeline without a key meets the same few rows again and again, so it remembers them. */
static uint32_t
count_interval(struct summary_table *table, int64_t interval, uint64_t weight)
{
	const uint64_t golden_ratio = 0x9E3779B97F4A7C15;
	struct recent_interval *recent =
	    &table->recent[(uint64_t)interval * golden_ratio >> (64 - RECENT_INTERVAL_BITS)];

	if (recent->row == 0 || recent->interval != interval)
		*recent = (struct recent_interval){
			interval, count_member(table, &interval, sizeof interval, 0) + 1
		};
	table->rows.counts.at[recent->row - 1] += weight;
	check_count(table, recent->row - 1);
	return recent->row - 1;
}

uint32_t
summary_table_count(struct summary_table *table, struct span key, int64_t interval, uint64_t weight)
{
	size_t length = (size_t)(key.end - key.start);

	if (table->spec->every == 0)
		return count_member(table, key.start, length, weight);
	if (length == 0)
		return count_interval(table, interval, weight);
	table->scratch.length = 0;
	buffer_add(&table->scratch, key.start, length);
	buffer_add(&table->scratch, &interval, sizeof interval);
	return count_member(table, table->scratch.data, table->scratch.length, weight);
}

/* Aggregates */

static inline void
widen_range(struct accumulator *accumulator, struct decimal least, struct decimal greatest)
{
	if (accumulator->sum.count == 0 || decimal_compare(least, accumulator->least) < 0)
		accumulator->least = least;
	if (accumulator->sum.count == 0 || decimal_compare(greatest, accumulator->greatest) > 0)
		accumulator->greatest = greatest;
}

/* Takes in `weight` times a value. */
static inline void
accumulate(struct accumulator *accumulator, enum aggregate_kind kind, struct decimal value,
           uint64_t weight)
{
	if (kind != AGGREGATE_SUM && kind != AGGREGATE_PERCENTILE)
		widen_range(accumulator, value, value);
	if (accumulator->sum.count + weight > INT64_MAX) /* a list gives a match several values */
		errx(2, COUNT_TOO_LARGE);
	if (kind == AGGREGATE_SUM || kind == AGGREGATE_MEAN)
		decimal_sum_add(&accumulator->sum, value, weight);
	else
		accumulator->sum.count += weight;
}

static void
add_text(struct summary_table *table, struct multiset *texts, uint32_t row, const char *text,
         size_t length)
{
	table->scratch.length = 0;
	buffer_add(&table->scratch, &row, sizeof row);
	buffer_add_padded(&table->scratch, text, length);
	multiset_add(texts, table->scratch.data, table->scratch.length, 0);
}

void
summary_table_add_value(struct summary_table *table, uint32_t row, size_t operand, struct span text,
                        const struct decimal *number, uint64_t weight)
{
	const struct summary_spec *spec = table->spec;
	struct operand_values *values = &table->operands[operand];

	for (size_t i = 0; i < spec->aggregates.count; i++) {
		const struct aggregate *aggregate = &spec->aggregates.at[i];

		if (aggregate->operand == operand && aggregate->kind == AGGREGATE_DISTINCT)
			add_text(table, &values->texts, row, text.start, span_length(text));
		else if (aggregate->operand == operand && number != NULL)
			accumulate(summary_table_aggregate(table, row, i), aggregate->kind, *number,
			           weight);
	}
	if (number != NULL && spec->operands.at[operand].ranked) {
		struct row_number member = { row, (int32_t)number->billionths, number->whole };

		multiset_add(&values->numbers, &member, sizeof member, weight);
	}
}

/* Merging */

static void
merge_values(struct summary_table *table, struct multiset *into, const struct multiset *from,
             const uint32_t *row_map)
{
	for (size_t i = 0; i < from->counts.count; i++) {
		const struct interned *member = &from->members.keys.at[i];
		uint32_t row;

		memcpy(&row, member->bytes, sizeof row);
		table->scratch.length = 0;
		buffer_add(&table->scratch, member->bytes, member->size);
		memcpy(table->scratch.data, &row_map[row], sizeof row);
		multiset_add(into, table->scratch.data, member->size, from->counts.at[i]);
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

		merge_values(into, &to->numbers, &more->numbers, row_map);
		merge_values(into, &to->texts, &more->texts, row_map);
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

	for (size_t row = 0; row < summary_table_size(from); row++) {
		const struct interned *member = &from->rows.members.keys.at[row];

		row_map[row] =
		    count_member(*into, member->bytes, member->size, from->rows.counts.at[row]);
	}
	merge_aggregates(*into, from, row_map);
	free(row_map);
	summary_table_free(from);
}

/* Lists the distinct keys, and gives each row the index of its own. Only a timeline repeats any. */
static struct span *
list_keys(const struct summary_table *table, uint32_t *key_of, size_t *count)
{
	struct span *texts = must(calloc(summary_table_size(table) + 1, sizeof *texts));
	struct intern_table seen = { .secret = &table->secret };

	*count = 0;
	for (uint32_t row = 0; row < summary_table_size(table); row++) {
		struct span key = summary_table_key(table, row);

		key_of[row] =
		    table->spec->every > 0 ? must_intern(&seen, key.start, span_length(key)) : row;
		if (key_of[row] == *count)
			texts[(*count)++] = key;
	}
	intern_free(&seen);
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
		                                   table->rows.counts.at[row]);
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
		filled += table->rows.counts.at[row] > 0;
	}

	uint64_t gaps = filled == 0 ? 0 : (uint64_t)((last - first) / every) + 1 - filled;

	for (int64_t interval = first; gaps <= most && interval < last; interval += every)
		summary_table_count(table, span_of_string(""), interval, 0);
	return gaps;
}

struct counted_number {
	struct row_number number;
	uint64_t count;
};

static struct decimal
value_of(const struct counted_number *counted)
{
	return (struct decimal){ counted->number.whole, counted->number.billionths };
}

static int
compare_counted_numbers(const void *first, const void *second)
{
	const struct counted_number *a = first, *b = second;

	if (a->number.row != b->number.row)
		return a->number.row < b->number.row ? -1 : 1;
	return decimal_compare(value_of(a), value_of(b));
}

/* `numbers` starts with all those of one row, in order. */
static void
pick_percentiles(struct summary_table *table, size_t operand, const struct counted_number *numbers)
{
	for (size_t i = 0; i < table->spec->aggregates.count; i++) {
		const struct aggregate *aggregate = &table->spec->aggregates.at[i];

		if (aggregate->operand != operand || aggregate->kind != AGGREGATE_PERCENTILE)
			continue;

		struct accumulator *result = summary_table_aggregate(table, numbers->number.row, i);
		const struct counted_number *at = numbers;

		for (uint64_t rank = aggregate_rank(aggregate->percent, result->sum.count);
		     rank > at->count; at++)
			rank -= at->count;
		result->value = value_of(at);
	}
}

static void
finish_percentiles(struct summary_table *table, size_t operand)
{
	const struct multiset *set = &table->operands[operand].numbers;
	size_t count = set->counts.count;
	struct counted_number *numbers = must(calloc(count + 1, sizeof *numbers));

	for (size_t i = 0; i < count; i++) {
		memcpy(&numbers[i].number, set->members.keys.at[i].bytes, sizeof numbers->number);
		numbers[i].count = set->counts.at[i];
	}
	qsort(numbers, count, sizeof *numbers, compare_counted_numbers);
	for (size_t i = 0; i < count; i++)
		if (i == 0 || numbers[i].number.row != numbers[i - 1].number.row)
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
	for (size_t i = 0; i < set->counts.count; i++) {
		memcpy(&row, set->members.keys.at[i].bytes, sizeof row);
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

#include "summary/rank.h"

#include <stdlib.h>

/* The greatest first, and none last. */
static int
compare_aggregates(const struct summary_table *table, uint32_t first, uint32_t second)
{
	size_t aggregate = table->spec->sort_aggregate;
	const struct accumulator *a = summary_table_aggregate(table, first, aggregate);
	const struct accumulator *b = summary_table_aggregate(table, second, aggregate);

	if (a->sum.count == 0 || b->sum.count == 0)
		return (a->sum.count == 0) - (b->sum.count == 0);
	if (table->spec->aggregates.at[aggregate].kind == AGGREGATE_SUM)
		return decimal_sum_compare(&b->sum, &a->sum);
	return decimal_compare(b->value, a->value);
}

static int
compare_counts(const struct ranked_row *a, const struct ranked_row *b)
{
	return (a->count < b->count) - (a->count > b->count);
}

/* The order by all but the last resort, which is the spelling of the keys. */
static int
compare_values(const struct summary_table *table, const struct ranked_row *a,
               const struct ranked_row *b)
{
	const struct summary_spec *spec = table->spec;
	int order = 0;

	if (spec->sort == SORT_COUNT)
		order = compare_counts(a, b);
	else if (spec->sort == SORT_AGGREGATE)
		order = compare_aggregates(table, a->row, b->row);
	else if (spec->sort == SORT_KEY)
		order = key_compare(&spec->key, summary_table_key(table, a->row),
		                    summary_table_key(table, b->row));
	if (order == 0 && spec->every > 0) {
		int64_t first = summary_table_interval(table, a->row);
		int64_t second = summary_table_interval(table, b->row);

		order = (first > second) - (first < second);
	}
	return order != 0 ? order : compare_counts(a, b);
}

static int
compare_rows(const void *first, const void *second, void *context)
{
	const struct summary_table *table = context;
	const struct ranked_row *a = table->spec->reverse ? second : first;
	const struct ranked_row *b = table->spec->reverse ? first : second;
	int order = compare_values(table, a, b);

	return order != 0 ? order : span_compare(a->spelling, b->spelling);
}

/* The key as a row of its own; it may lie in `spelled`. One that is a single text is just that. */
static struct span
spell_key(const struct key_style *style, struct span key, struct buffer *spelled,
          struct buffer *scratch)
{
	struct row_writer writer = { style->rows, style->raw_cells, .out = spelled };

	if (style->form != KEY_FIELD && style->form != KEY_TUPLE)
		return key;
	spelled->length = 0;
	key_write(style, key, &writer, scratch);
	row_close(&writer);
	return span_equals(buffer_span(spelled), key) ? key : buffer_span(spelled);
}

/* Whenever twice `top` rows have gathered, they are sorted and the later half is dropped. */
struct ranking
rank_rows(const struct summary_table *table, size_t top)
{
	struct ranking ranking = { 0 };
	struct buffer spelled = { 0 }, scratch = { 0 };
	size_t size = summary_table_size(table), count = 0;
	int sign = table->spec->reverse ? -1 : 1;
	void *context = (void *)table;
	bool cut = false;

	top = MIN(top, size);

	struct ranked_row *rows = must(calloc(MIN(2 * top, size) + 1, sizeof *rows));

	for (uint32_t row = 0; row < size && top > 0; row++) {
		struct span key = summary_table_key(table, row), *spelling = &rows[count].spelling;

		rows[count] =
		    (struct ranked_row){ .count = table->rows.members.at[row].count, .row = row };
		if (cut && sign * compare_values(table, &rows[count], &rows[top - 1]) > 0)
			continue;
		*spelling = spell_key(&table->spec->key, key, &spelled, &scratch);
		if (cut && compare_rows(&rows[count], &rows[top - 1], context) >= 0)
			continue;
		if (spelling->start != key.start) {
			spelling->start =
			    must(arena_copy(&ranking.spellings, spelled.data, spelled.length));
			spelling->end = spelling->start + spelled.length;
		}
		if (++count == 2 * top) {
			qsort_r(rows, count, sizeof *rows, compare_rows, context);
			count = top;
			cut = true;
		}
	}
	qsort_r(rows, count, sizeof *rows, compare_rows, context);
	buffer_free(&spelled);
	buffer_free(&scratch);
	ranking.rows = rows;
	ranking.count = MIN(count, top);
	return ranking;
}

void
ranking_free(struct ranking *ranking)
{
	free(ranking->rows);
	arena_free(&ranking->spellings);
}

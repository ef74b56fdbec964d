#include "summary/rank.h"

#include <stdlib.h>

#include "summary/key.h"

struct rank_context {
	const struct summary_table *table;
	enum format key_format;
};

/* The greatest first, and none last. */
static int
compare_figures(const struct summary_table *table, uint32_t first, uint32_t second)
{
	size_t figure = table->spec->sort_figure;
	const struct accumulator *a = summary_table_figure(table, first, figure);
	const struct accumulator *b = summary_table_figure(table, second, figure);

	if (a->sum.count == 0 || b->sum.count == 0)
		return (a->sum.count == 0) - (b->sum.count == 0);
	if (table->spec->figures.at[figure].kind == FIGURE_SUM)
		return decimal_sum_compare(&b->sum, &a->sum);
	return decimal_compare(b->value, a->value);
}

static int
compare_counts(const struct ranked_row *a, const struct ranked_row *b)
{
	return (a->count < b->count) - (a->count > b->count);
}

static int
compare_forward(const struct ranked_row *a, const struct ranked_row *b,
                const struct rank_context *context)
{
	const struct summary_table *table = context->table;
	const struct summary_spec *spec = table->spec;
	int order = 0;

	if (spec->sort == SORT_COUNT)
		order = compare_counts(a, b);
	else if (spec->sort == SORT_FIGURE)
		order = compare_figures(table, a->row, b->row);
	else if (spec->sort == SORT_KEY && spec->has_key)
		order =
		    key_compare(context->key_format, (struct span){ a->key, a->key + a->length },
		                (struct span){ b->key, b->key + b->length });
	if (order == 0 && spec->every > 0) {
		int64_t first = summary_table_interval(table, a->row);
		int64_t second = summary_table_interval(table, b->row);

		order = (first > second) - (first < second);
	}
	if (order == 0)
		order = compare_counts(a, b);
	return order != 0 ? order : compare_bytes(a->key, a->length, b->key, b->length);
}

static int
compare_rows(const void *a, const void *b, void *argument)
{
	const struct rank_context *context = argument;

	return context->table->spec->reverse ? compare_forward(b, a, context)
	                                     : compare_forward(a, b, context);
}

/* Whenever twice `top` rows have gathered, they are sorted and the later half is dropped. */
struct ranking
rank_rows(const struct summary_table *table, enum format key_format, size_t top)
{
	struct rank_context context = { table, key_format };
	size_t size = summary_table_size(table), count = 0;
	bool cut = false;

	top = MIN(top, size);

	struct ranked_row *rows = must(calloc(MIN(2 * top, size) + 1, sizeof *rows));

	for (uint32_t row = 0; row < size && top > 0; row++) {
		struct span key = summary_table_key(table, row);

		rows[count] = (struct ranked_row){ table->rows.counts.at[row], key.start,
			                           (size_t)(key.end - key.start), row };
		if (!cut || compare_rows(&rows[count], &rows[top - 1], &context) < 0)
			count++;
		if (count == 2 * top) {
			qsort_r(rows, count, sizeof *rows, compare_rows, &context);
			count = top;
			cut = true;
		}
	}
	qsort_r(rows, count, sizeof *rows, compare_rows, &context);
	return (struct ranking){ rows, MIN(count, top) };
}

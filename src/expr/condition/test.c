/* test.c: leads the rows of a batch through a condition's comparisons, one at a time. */
#include "expr/condition/condition.h"

#include <stdlib.h>

#include "expr/condition/compare.h"
#include "expr/elements.h"

struct condition_tester {
	const struct condition *condition;
	struct comparer *comparer;
	bool has_unread; /* some row of the batch at hand had a value that could not be read */
};

bool
condition_reads(const struct condition *condition, size_t column)
{
	for (size_t i = 0; i < condition->comparisons.count; i++)
		if (condition->comparisons.at[i].column == column)
			return true;
	return false;
}

bool
condition_compares_times(const struct condition *condition)
{
	for (size_t i = 0; i < condition->comparisons.count; i++)
		if (condition->comparisons.at[i].kind == COMPARE_TIME)
			return true;
	return condition_reads(condition, COLUMN_TIME);
}

const struct rx *
condition_regex(const struct condition *condition, size_t index)
{
	return index < condition->regexes.count ? condition->regexes.at[index] : NULL;
}

struct condition_tester *
condition_tester_new(const struct condition *condition)
{
	struct condition_tester *tester = must(malloc(sizeof *tester));

	*tester = (struct condition_tester){ condition, comparer_new(condition), false };
	return tester;
}

void
condition_tester_free(struct condition_tester *tester)
{
	if (tester != NULL)
		comparer_free(tester->comparer);
	free(tester);
}

/* Where a row stands on its way through the comparisons. */
struct row_progress {
	size_t next;                     /* the comparison that it is to meet */
	const struct comparison *unread; /* the first that could not read its value; or NULL */
	bool held_unread;                /* that one held all the same, as `not in` does */
};

static void
compare_rows(struct condition_tester *tester, const struct comparison *comparison,
             struct batch *batch, struct selection rows, struct row_progress *progress,
             uint8_t *verdicts)
{
	bool is_fact = column_is_fact(comparison->column);
	uint8_t orders[BATCH_ROWS];

	comparer_order(tester->comparer, comparison, batch, rows, orders);
	for (size_t i = 0; i < rows.count; i++) {
		struct row_progress *row = &progress[rows.rows[i]];
		bool holds = (orders[i] & comparison->accepted) != 0,
		     gave_up = orders[i] == GAVE_UP;

		row->next = gave_up ? CONDITION_REJECT : comparison->next[holds];
		verdicts[rows.rows[i]] = gave_up ? VERDICT_GAVE_UP : row->next == CONDITION_ACCEPT;
		if ((orders[i] & INCOMPARABLE) && !is_fact && row->unread == NULL) {
			row->unread = comparison;
			row->held_unread = holds;
			tester->has_unread = true;
		}
	}
}

/* A comparison that failed made no difference to a row that was selected in spite of it. */
static void
note_unread(struct batch *batch, size_t row, const struct row_progress *progress)
{
	const struct comparison *comparison = progress->unread;
	struct span value = batch_text(batch, comparison->column, row);

	if (!value_is_blank(value) &&
	    (progress->held_unread || progress->next == CONDITION_REJECT) &&
	    (comparison->kind != COMPARE_LIST || condition_list_noun(comparison->list) != NULL))
		occurrences_add(&notes_of_field(batch->notes, comparison->column)->not_compared,
		                batch_offset(batch, batch_match(batch, row).start), value);
}

/* A comparison only ever leads to a later one, so one pass over them settles every row. */
void
condition_test(struct condition_tester *tester, struct batch *batch, struct selection rows,
               uint8_t *verdicts)
{
	const struct condition *condition = tester->condition;
	struct row_progress progress[BATCH_ROWS]; /* by row */
	row_index waiting[BATCH_ROWS];

	tester->has_unread = false;
	for (size_t i = 0; i < rows.count; i++)
		progress[rows.rows[i]].unread = NULL;
	for (size_t index = 0; index < condition->comparisons.count; index++) {
		const struct comparison *comparison = &condition->comparisons.at[index];
		struct selection due = index == 0 ? rows : (struct selection){ waiting, 0 };

		assert(comparison->next[false] > index && comparison->next[true] > index);
		for (size_t i = 0; index > 0 && i < rows.count; i++) {
			waiting[due.count] = rows.rows[i];
			due.count += progress[rows.rows[i]].next == index;
		}
		if (due.count > 0)
			compare_rows(tester, comparison, batch, due, progress, verdicts);
	}
	for (size_t i = 0; tester->has_unread && i < rows.count; i++)
		if (progress[rows.rows[i]].unread != NULL)
			note_unread(batch, rows.rows[i], &progress[rows.rows[i]]);
}

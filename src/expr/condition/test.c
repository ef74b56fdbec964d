/* test.c: leads the rows of a batch through a condition's comparisons, one at a time. */
#include "expr/condition/condition.h"

#include <stdlib.h>

#include "base/inline.h"
#include "expr/condition/compare.h"
#include "expr/elements.h"

/* A field of a row whose value could not be read. */
struct unread_value {
	const struct comparison *comparison;
	size_t earlier; /* the index of the row's previous such value, or NOWHERE */
	row_index row;
	bool held; /* the comparison held all the same, as `not in` does */
	bool is_unitless;
};

struct condition_tester {
	const struct condition *condition;
	struct comparer *comparer;
	ARRAY(struct unread_value) unread; /* of the batch at hand */
	line_excuser *excuses;             /* or NULL */
	void *excuse_context;

	/* The lines of one text whose .text could not be read. A member's tag is the address. */
	struct multiset unread_lines;
	uint64_t unread_text_number;

	/* For condition_try */
	struct notes trial_notes;
	unsigned tries_to_skip; /* It rests after a failure, since more are likely. */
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

	*tester = (struct condition_tester){ condition, .comparer = comparer_new(condition) };
	return tester;
}

void
condition_tester_excuse(struct condition_tester *tester, line_excuser *excuses, void *context)
{
	tester->excuses = excuses;
	tester->excuse_context = context;
}

void
condition_tester_free(struct condition_tester *tester)
{
	if (tester == NULL)
		return;
	comparer_free(tester->comparer);
	notes_free(&tester->trial_notes);
	multiset_free(&tester->unread_lines);
	free(tester->unread.at);
	free(tester);
}

/* Where a row stands on its way through the comparisons. */
struct row_progress {
	size_t next;        /* the comparison that it is to meet */
	size_t last_unread; /* an index in the tester's `unread`, or NOWHERE */
};

/* A value counts once, however many comparisons could not read it. */
static OUT_OF_LINE void
add_unread(struct condition_tester *tester, struct row_progress *progress,
           struct unread_value value)
{
	for (size_t i = progress->last_unread; i != NOWHERE; i = tester->unread.at[i].earlier) {
		struct unread_value *known = &tester->unread.at[i];

		if (known->comparison->column != value.comparison->column ||
		    known->is_unitless != value.is_unitless)
			continue;
		if (value.held && !known->held) {
			known->comparison = value.comparison;
			known->held = true;
		}
		return;
	}
	value.earlier = progress->last_unread;
	progress->last_unread = tester->unread.count;
	ARRAY_ADD(&tester->unread, value);
}

/* A lack of .time or .level has its own warning, and '.text>2025-03-01' compares bytes. */
static bool
reports_unread(const struct comparison *comparison)
{
	return !column_is_fact(comparison->column) ||
	       (comparison->kind != COMPARE_TIME && comparison->kind != COMPARE_LEVEL);
}

static void
compare_rows(struct condition_tester *tester, const struct comparison *comparison,
             struct batch *batch, struct selection rows, struct row_progress *progress,
             uint8_t *verdicts)
{
	unsigned reported = reports_unread(comparison) ? INCOMPARABLE | UNITLESS : 0;
	const size_t next[] = { comparison->next[false], comparison->next[true] };
	unsigned accepted = comparison->accepted;
	uint8_t orders[BATCH_ROWS];
	row_index odd[BATCH_ROWS]; /* indices into `rows` */
	size_t count = 0;

	comparer_order(tester->comparer, comparison, batch, rows, orders);
	for (size_t i = 0; i < rows.count; i++) {
		size_t row = rows.rows[i], way = next[(orders[i] & accepted) != 0];

		progress[row].next = way;
		verdicts[row] = way == CONDITION_ACCEPT ? VERDICT_HOLDS : VERDICT_FAILS;
	}
	if (!(orders_union(orders, rows.count) & (reported | GAVE_UP)))
		return;
	for (size_t i = 0; i < rows.count; i++)
		count = row_list_add_if(odd, count, i, (orders[i] & (reported | GAVE_UP)) != 0);
	for (size_t i = 0; i < count; i++) {
		row_index row = rows.rows[odd[i]];
		unsigned order = orders[odd[i]];

		if (order == GAVE_UP) {
			progress[row].next = CONDITION_REJECT;
			verdicts[row] = VERDICT_GAVE_UP;
		} else if (!value_is_blank(batch_text(batch, comparison->column, row))) {
			add_unread(tester, &progress[row],
			           (struct unread_value){ comparison, .row = row,
			                                  .held = (order & accepted) != 0,
			                                  .is_unitless = (order & UNITLESS) != 0 });
		}
	}
}

/* A line's .text counts once, however many matches it has and in whatever order they come. */
static bool
repeats_line(struct condition_tester *tester, struct batch *batch, size_t row)
{
	struct multiset *lines = &tester->unread_lines;

	if (tester->unread_text_number != batch->text_number) {
		multiset_free(lines);
		*lines = (struct multiset){ 0 };
		tester->unread_text_number = batch->text_number;
	}

	size_t known = lines->members.count;
	uintptr_t line = (uintptr_t)batch_lines(batch)[row].start;

	return multiset_add(lines, (struct span){ 0 }, line, 0) < known;
}

/*
 * A comparison that failed made no difference to a row that was selected in spite of it. A missing
 * unit is an error even so.
 */
static void
note_unread(struct condition_tester *tester, struct batch *batch, const struct unread_value *value,
            bool is_rejected)
{
	size_t column = value->comparison->column;
	struct field_notes *notes = notes_of_field(batch->notes, column);
	struct occurrences *values =
	    value->is_unitless ? &notes->unitless_values : &notes->not_compared;

	if (!value->held && !is_rejected && !value->is_unitless)
		return;
	if (column == COLUMN_LINE_TEXT && repeats_line(tester, batch, value->row))
		return;
	if (tester->excuses != NULL &&
	    tester->excuses(tester->excuse_context, batch, batch_lines(batch)[value->row]))
		return;
	if (occurrences_add(values, batch_offset(batch, batch_match(batch, value->row).start),
	                    batch_text(batch, column, value->row)))
		values->noun = comparison_noun(value->comparison);
}

/* A comparison only ever leads to a later one, so one pass over them settles every row. */
static void
run_comparisons(struct condition_tester *tester, struct batch *batch, struct selection rows,
                struct row_progress *progress, uint8_t *verdicts)
{
	const struct condition *condition = tester->condition;
	row_index waiting[BATCH_ROWS];

	tester->unread.count = 0;
	for (size_t i = 0; i < rows.count; i++)
		progress[rows.rows[i]].last_unread = NOWHERE;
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
}

void
condition_test(struct condition_tester *tester, struct batch *batch, struct selection rows,
               uint8_t *verdicts)
{
	struct row_progress progress[BATCH_ROWS]; /* by row */

	run_comparisons(tester, batch, rows, progress, verdicts);
	for (size_t i = 0; i < tester->unread.count; i++)
		note_unread(tester, batch, &tester->unread.at[i],
		            progress[tester->unread.at[i].row].next == CONDITION_REJECT);
}

/* Whether comparisons have noted something about a field that its real notes do not make moot. */
static bool
is_news(const struct field_notes *tried, const struct field_notes *real)
{
	return tried->unitless.is_taken || tried->unclear_zone.is_taken ||
	       (!real->was_comparable && (tried->was_comparable || tried->incomparable.is_taken));
}

bool
condition_try(struct condition_tester *tester, struct batch *batch, struct selection rows,
              uint8_t *verdicts)
{
	enum { PAUSE = 8 };
	struct notes *real = batch->notes, *tried = &tester->trial_notes;
	struct row_progress progress[BATCH_ROWS];

	if (tester->tries_to_skip > 0) {
		tester->tries_to_skip--;
		return false;
	}
	batch->notes = tried;
	run_comparisons(tester, batch, rows, progress, verdicts);
	batch->notes = real;

	bool is_silent = tester->unread.count == 0;

	for (size_t column = 0; column < tried->fields.count; column++)
		is_silent &= !is_news(&tried->fields.at[column], notes_peek_field(real, column));
	if (!is_silent) /* What a silent try leaves there can only make a later one fail. */
		notes_clear(tried);
	tester->tries_to_skip = tester->unread.count > 0 ? PAUSE : 0;
	return is_silent;
}

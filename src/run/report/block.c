/* block.c: the messages that are given as a block is committed. */
#include "run/report/report.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/system.h"
#include "output/terminal/caret.h"

static void
report_given_up(struct block_view *view)
{
	const struct block_result *result = view->result;

	for (size_t i = 0; i < result->notes.given_up.count; i++) {
		view_complain(view,
		              ":%" PRIu64
		              ": the backtracking engine gave up at its limit of %d million steps",
		              result->notes.given_up.at[i], RX_MAX_STEPS / 1000000);
		view->file->trouble = true;
	}
	if (result->lines_given_up > 0 &&
	    view->file->lines_given_up + result->lines_given_up >= MOST_GIVEN_UP)
		view_complain(view, ": giving up on this file after %d such lines", MOST_GIVEN_UP);
}

static void
report_failure(struct block_view *view, struct scanner *scanner, struct line line)
{
	const char *stop = scanner_furthest(scanner, view, line);

	/* In a record, that may be on any of its lines. */
	line = text_line_from(&view->text, text_line_start(&view->text, line.start, stop));
	size_t column = (size_t)(MIN(stop, line.end) - line.start);

	view_complain(view, ":%" PRIu64 ":%zu: line does not match",
	              view_line_number(view, line.start), column + 1);
	caret_show(&view->task->messages, line.start, (size_t)(line.end - line.start), column);
}

/* For --strict, which reads one file at a time. Returns how many of them are to be shown. */
static size_t
count_failures(struct run_state *run, uint64_t failures)
{
	uint64_t room = FAILED_LINES_KEPT - MIN(run->strict_failures, FAILED_LINES_KEPT);

	run->strict_failures += failures;
	return (size_t)MIN(failures, room);
}

/*
 * Reports, in the order of their lines, the run's first failures under --strict and the file's
 * first line that breaks a limit of the parser.
 */
static void
report_failures(struct run_state *run, struct block_view *view, struct scanner *scanner)
{
	const struct notes *notes = view->notes;
	struct limit_met limit = notes->limit_met;
	size_t shown = run->plan->strict ? count_failures(run, notes->parse_failures) : 0;
	size_t i = 0;

	if (limit.message != NULL && view->file->notes.limit_met.message == NULL) {
		for (; i < shown && notes->failed_lines[i].start < limit.line; i++)
			report_failure(view, scanner, notes->failed_lines[i]);
		view_complain(view, ":%" PRIu64 ": %s",
		              view_line_number_at(view, view_offset(view, limit.line)),
		              limit.message);
		view->file->trouble = true;
	}
	for (; i < shown; i++)
		report_failure(view, scanner, notes->failed_lines[i]);
}

static void
report_fault(const struct plan *plan, struct block_view *view)
{
	const struct input_fault *fault = &view->task->block.fault;

	if (fault->message[0] == '\0')
		return;
	if (!fault->unreadable || !plan->hush_files)
		view_complain(view, ": %s", fault->message);
	view->file->trouble |= !view->task->file->harmless;
}

/* A warning with a count is given later, when the block is gone. */
static void
defer_warning(struct deferred_warning *warning, uint64_t first_line)
{
	*warning = (struct deferred_warning){ first_line, system_seconds(), 0 };
}

/* One wait serves all the fields. It starts anew if there is news after it has ended. */
static void
defer_values(struct block_view *view, uint64_t line)
{
	struct deferred_warning *warning = &file_state_of(view)->values;

	if (warning->first_line == 0 || warning->count_told > 0)
		defer_warning(warning, line);
}

/*
 * Works out FILE:LINE for the file's first such value, while its block is still there. A name that
 * is too long loses its start.
 */
static void
place_values(struct block_view *view, struct occurrences *values, const struct occurrences *earlier)
{
	enum { LONGEST_NAME = sizeof values->place - sizeof "...:18446744073709551615" };

	if (values->count == 0 || earlier->count > 0)
		return;

	size_t cut = strlen(view->name) - MIN(strlen(view->name), LONGEST_NAME);

	values->line = view_line_number_at(view, values->offset);
	snprintf(values->place, sizeof values->place, "%s%s:%" PRIu64, cut > 0 ? "..." : "",
	         view->name + cut, values->line);
	defer_values(view, values->line);
}

static void
place_field(struct block_view *view, struct field_notes *field, const struct field_notes *earlier)
{
	place_values(view, &field->not_compared, &earlier->not_compared);
	place_values(view, &field->unitless_values, &earlier->unitless_values);
	place_values(view, &field->not_aggregated, &earlier->not_aggregated);
	if (field->unclear_zone.is_taken && !earlier->unclear_zone.is_taken)
		defer_values(view, 1); /* its message names no line */
	for (size_t kind = 0; kind < BAD_VALUE_KINDS; kind++) {
		place_values(view, &field->bad[kind].values, &earlier->bad[kind].values);
		view->file->trouble |= field->bad[kind].values.count > 0;
	}
}

/* Most messages are given once for a file: for the first block whose notes call for them. */
void
report_block(struct run_state *run, struct block_view *view, struct scanner *scanner)
{
	const struct notes *notes = view->notes, *earlier = &view->file->notes;
	struct file_state *file = file_state_of(view);

	for (size_t column = 0; column < notes->fields.count; column++)
		place_field(view, &notes->fields.at[column], notes_peek_field(earlier, column));
	report_given_up(view);
	report_failures(run, view, scanner);
	if (!run->plan->strict && notes->parse_failures > 0 && earlier->parse_failures == 0)
		defer_warning(
		    &file->misfits,
		    view_line_number_at(view, view_offset(view, notes->failed_lines->start)));
	if (notes->borrowed_times.count > 0 && earlier->borrowed_times.count == 0)
		defer_warning(&file->borrowed_times,
		              view_line_number_at(view, notes->borrowed_times.offset));
	if (notes->unclear_zones.count > 0 && earlier->unclear_zones.count == 0)
		defer_warning(&file->unclear_zones,
		              view_line_number_at(view, notes->unclear_zones.offset));
	if (notes->is_unsorted && !earlier->is_unsorted)
		view_complain(view,
		              ": warning: the log is not sorted by time, so all of it is read; "
		              "leave out --assume-sorted, or give it more slack");
	if (view->task->block.warning != NULL)
		view_complain(view, ": %s", view->task->block.warning);
	if (notes->converted_strays && !earlier->converted_strays)
		view_complain(view,
		              ": warning: bytes that are not UTF-8 were read as Windows-1252; "
		              "--encoding names another encoding");
	if (notes->clashing_name != NULL && earlier->clashing_name == NULL) {
		view_complain(
		    view,
		    ": a line has a key '%s', like the field that is added; choose others "
		    "with --fields",
		    notes->clashing_name);
		view->file->trouble = true;
	}
	report_fault(run->plan, view);
}

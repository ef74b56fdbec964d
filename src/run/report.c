#include "run/report.h"

#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/message.h"
#include "base/system.h"
#include "output/terminal/caret.h"
#include "run/guess.h"
#include "summary/aggregate.h"
#include "value/time/stamp/advice.h"

enum { BAD_VALUE_SHOWN = 24 };

/* A sample in quotes, cut at `most` bytes, such that it cannot upset a terminal. It lies in `out`.
 */
static const char *
quoted(const struct sample *sample, size_t most, struct buffer *out)
{
	out->length = 0;
	buffer_add_byte(out, '\'');
	caret_add_visible(out, sample->text, sample->text + MIN(sample->length, most));
	buffer_printf(out, "%s'",
	              sample->length > most || sample->length == SAMPLE_BYTES ? "..." : "");
	return out->data;
}

/* "; the nearest is 'x'", or nothing. The string is in `out`. */
static const char *
nearest_advice_for(const struct field_notes *notes, struct buffer *out)
{
	if (*notes->nearest.text == '\0')
		return "";
	out->length = 0;
	buffer_printf(out, "; the nearest is '%s'", notes->nearest.text);
	return out->data;
}

/* Each string in `warnings` is about a condition that looks mistyped. It may be `known` already. */
static void
report_typos(struct span warnings, struct span known)
{
	for (const char *at = warnings.start; at < warnings.end; at += strlen(at) + 1)
		if (memmem(known.start, span_length(known), at, strlen(at) + 1) == NULL)
			message_warn("--where: warning: %s", at);
}

void
report_plan(const struct plan *plan)
{
	report_typos(buffer_span(&plan->typo_warnings), span_of_string(""));
}

/* Blocks */

/* The message comes at the run's end, when the block is gone. A long name keeps its end. */
static void
place_left_out(struct block_view *view, struct occurrences *values,
               const struct occurrences *earlier)
{
	enum { LONGEST_NAME = sizeof values->place - sizeof "...:18446744073709551615" };
	size_t cut = strlen(view->name) - MIN(strlen(view->name), LONGEST_NAME);

	if (values->count > 0 && earlier->count == 0)
		snprintf(values->place, sizeof values->place, "%s%s:%" PRIu64, cut > 0 ? "..." : "",
		         view->name + cut, view_line_number_at(view, values->offset));
}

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

/* For --strict. Only the first failures of the run are shown. */
static void
report_failures(struct run_state *run, struct block_view *view, struct scanner *scanner)
{
	const struct notes *notes = view->notes;

	for (size_t i = 0;
	     i < notes->parse_failures && run->strict_failures + i < FAILED_LINES_KEPT; i++) {
		struct line line = notes->failed_lines[i];
		const char *stop = scanner_furthest(scanner, view, line);

		/* In a record, that may be on any of its lines. */
		line = text_line_from(&view->text, text_line_start(&view->text, line.start, stop));
		size_t column = (size_t)(MIN(stop, line.end) - line.start);

		view_complain(view, ":%" PRIu64 ":%zu: line does not match",
		              view_line_number(view, line.start), column + 1);
		caret_show(&view->task->messages, line.start, (size_t)(line.end - line.start),
		           column);
	}
	run->strict_failures += notes->parse_failures;
}

static void
note_first_misfit(struct block_view *view)
{
	struct file_state *file = file_state_of(view);

	file->first_failure = view_line_number(view, view->notes->failed_lines->start);
	file->first_failure_seen = system_seconds();
}

static void
report_bad_value(struct block_view *view, const struct bad_value *value)
{
	struct buffer text = { 0 };

	view_complain(view, ": %s: %s is %s, %s", value->option, value->field,
	              value->sample.is_taken ? quoted(&value->sample, BAD_VALUE_SHOWN, &text)
	                                     : "unset",
	              value->fault);
	view->file->trouble = true;
	buffer_free(&text);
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

/* The warnings about times wait for the file's end, so that they can say how many lines it was. */
static void
keep_first_line(struct block_view *view, const struct occurrences *lines, uint64_t *number)
{
	if (lines->count > 0 && *number == 0) {
		*number = view_line_number_at(view, lines->offset);
		file_state_of(view)->doubts_since = system_seconds();
	}
}

/* Most messages are given once for a file: for the first block whose notes call for them. */
void
report_block(struct run_state *run, struct block_view *view, struct scanner *scanner)
{
	const struct notes *notes = view->notes, *earlier = &view->file->notes;

	for (size_t column = 0; column < notes->fields.count; column++) {
		struct field_notes *field = &notes->fields.at[column];
		const struct field_notes *before = notes_on_field(earlier, column);

		place_left_out(view, &field->not_compared, &before->not_compared);
		place_left_out(view, &field->not_aggregated, &before->not_aggregated);
	}
	report_given_up(view);
	if (notes->bad_value.option != NULL && earlier->bad_value.option == NULL)
		report_bad_value(view, &notes->bad_value);
	if (notes->limit_met.message != NULL && earlier->limit_met.message == NULL) {
		view_complain(view, ":%" PRIu64 ": %s",
		              view_line_number(view, notes->limit_met.line),
		              notes->limit_met.message);
		view->file->trouble = true;
	}
	if (run->plan->strict)
		report_failures(run, view, scanner);
	else if (notes->parse_failures > 0 && earlier->parse_failures == 0)
		note_first_misfit(view);
	keep_first_line(view, &notes->borrowed_times, &file_state_of(view)->first_borrowed);
	keep_first_line(view, &notes->unclear_zones, &file_state_of(view)->first_unclear);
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

/* Files */

/* The format is given if it was guessed. */
static void
report_misfits(struct block_view *view, const char *format, bool ends)
{
	const struct block *block = &view->task->block;
	struct file_state *file = file_state_of(view);
	uint64_t count = view->file->notes.parse_failures;

	if (file->failures_told > 0) {
		if (ends && count > file->failures_told)
			view_complain(view, ": in all, %" PRIu64 " lines did not fit", count);
	} else if (ends || block->silent ||
	           (block->stalled &&
	            1000 * (system_seconds() - file->first_failure_seen) > REPORT_PATIENCE)) {
		view_complain(view,
		              ":%" PRIu64
		              ": warning: lines like this one do not fit the format%s%s (%" PRIu64
		              " %s); -v selects them, and --strict tells why",
		              file->first_failure, format != NULL ? ", " : "",
		              format != NULL ? format : "", count, ends ? "in all" : "so far");
		file->failures_told = count;
	}
}

/* If no format is found, the error says all. So the warning waits until there is one. */
static void
report_format(const struct plan *plan, struct block_view *view, bool ends)
{
	struct file_state *file = file_state_of(view);
	const struct bound_plan *bound = file_bound_plan(plan, file);

	if (bound->scan.parser != NULL && file->first_failure > 0)
		report_misfits(view, bound->guessed_format, ends);
	if (bound->scan.parser == NULL && ends &&
	    (file->lines_guessed == MOST_LINES_GUESSED ||
	     (file->lines_guessed > 0 && view->task->block.last &&
	      view->result->abandoned == NULL))) {
		view_complain(
		    view,
		    ": no known format fits its first lines; give --parse=FORMAT, or a pattern");
		view->file->trouble = true;
	}
}

/* What would get an unreadable stamp read. The string is in `out`. */
static const char *
time_format_advice(const struct sample *stamp, struct buffer *out)
{
	buffer_add_string(out, "it may have its day or its month first; say which with ");
	if (!stamp_advise_formats(sample_text(stamp), out))
		return NULL;
	buffer_add_byte(out, '\0');
	return out->data;
}

static void
report_borrowed_times(struct block_view *view)
{
	const struct occurrences *lines = &view->file->notes.borrowed_times;
	struct buffer text = { 0 }, formats = { 0 };
	const char *advice = time_format_advice(&lines->sample, &formats);

	view_complain(view,
	              ":%" PRIu64 ": warning: cannot read the time %s, so %" PRIu64
	              " %s the time of a line above, or none; %s",
	              file_state_of(view)->first_borrowed,
	              quoted(&lines->sample, SAMPLE_BYTES, &text), lines->count,
	              lines->count == 1 ? "line has" : "lines have",
	              advice != NULL ? advice : "give its spelling with --time-format");
	buffer_free(&text);
	buffer_free(&formats);
}

static void
report_unclear_zones(struct block_view *view)
{
	const struct occurrences *lines = &view->file->notes.unclear_zones;
	struct buffer text = { 0 };

	view_complain(view,
	              ":%" PRIu64 ": warning: the zone %s has no one meaning, so %" PRIu64
	              " %s read in TZ; set TZ to the zone that is meant",
	              file_state_of(view)->first_unclear,
	              quoted(&lines->sample, SAMPLE_BYTES, &text), lines->count,
	              lines->count == 1 ? "line is" : "lines are");
	buffer_free(&text);
}

/* A live pipe may never end, so it is told of after a while, with the count so far. */
static void
report_doubtful_times(struct block_view *view, bool ends)
{
	enum { PATIENCE_SECONDS = 5 };
	struct file_state *file = file_state_of(view);

	if (!ends && !(view->task->block.stalled && file->doubts_since > 0 &&
	               system_seconds() - file->doubts_since > PATIENCE_SECONDS))
		return;
	if (file->first_borrowed > 0 && !file->told_borrowed)
		report_borrowed_times(view);
	if (file->first_unclear > 0 && !file->told_unclear)
		report_unclear_zones(view);
	file->told_borrowed = file->first_borrowed > 0;
	file->told_unclear = file->first_unclear > 0;
}

static void
report_lack_of_time(const struct plan *plan, struct block_view *view)
{
	const struct bound_plan *bound = file_bound_plan(plan, file_state_of(view));
	bool is_named = bound->scan.time_fields.is_named;
	bool has_format = bound->scan.parser == NULL || bound->scan.parser->format != NULL;

	if (!bound->needs_time || view->file->last_time.known || view->file->trouble)
		return;

	const struct occurrences *lines = &view->file->notes.borrowed_times;
	const struct sample *stamp =
	    lines->count > 0 ? &lines->sample : &view->file->last_time.unreadable;
	struct buffer text = { 0 }, formats = { 0 };
	const char *advice = stamp->is_taken ? time_format_advice(stamp, &formats) : NULL;

	if (advice != NULL)
		view_complain(view, ": cannot read the time %s: %s",
		              quoted(stamp, SAMPLE_BYTES, &text), advice);
	else
		view_complain(
		    view,
		    ": no line has a time in a known spelling%s; give yours with --time-format%s",
		    is_named ? " in the field of --time" : "",
		    has_format && !is_named ? ", or name its field with --time" : "");
	buffer_free(&text);
	buffer_free(&formats);
	file_state_of(view)->told_borrowed = true;
	view->file->trouble = true;
}

static void
report_lack_of_level(const struct plan *plan, struct block_view *view)
{
	const struct condition *condition =
	    file_bound_plan(plan, file_state_of(view))->scan.condition;
	const struct notes *notes = &view->file->notes;

	if (notes->lacks_level && !notes->has_level && condition != NULL &&
	    condition_reads(condition, COLUMN_LEVEL))
		view_complain(view, ": warning: no line has a level in a known place and spelling; "
		                    "if a field holds it, test that field with --where");
}

static bool
is_lacking(const struct plan *plan, const struct notes *notes, size_t column)
{
	const struct template *template = plan->templates.at;

	assert(plan->templates.count == 1); /* --parse takes no more */
	for (size_t i = 0; i < template->pieces.count; i++)
		if (template->pieces.at[i].value.column == column &&
		    !expr_has_modifier(&template->pieces.at[i].value, MODIFY_DEFAULT))
			return !notes_on_field(notes, column)->is_present;
	return false;
}

bool
report_lacks_field(const struct plan *plan, const struct notes *notes)
{
	for (size_t column = COLUMN_FIRST_NAMED; column < plan->schema.fields.count; column++)
		if (is_lacking(plan, notes, column))
			return true;
	return false;
}

/* The file then counts as cut short, so that the run does not warn of the same keys again. */
static void
refuse_edit(const struct plan *plan, struct block_view *view)
{
	const struct notes *notes = &view->file->notes;
	struct buffer advice = { 0 };

	for (size_t column = COLUMN_FIRST_NAMED; column < plan->schema.fields.count; column++) {
		const char *name = plan->schema.fields.at[column].name;

		if (!is_lacking(plan, notes, column))
			continue;
		view_complain(view,
		              ": not edited: no line has the field '%s'%s. If it may be absent, "
		              "write ${%s:default=}",
		              name, nearest_advice_for(notes_on_field(notes, column), &advice),
		              name);
		view->file->trouble = file_state_of(view)->cut_short = true;
	}
	buffer_free(&advice);
}

void
report_file(const struct plan *plan, struct block_view *view, bool ends)
{
	const struct block *block = &view->task->block;
	struct file_state *file = file_state_of(view);

	report_format(plan, view, ends);
	if (view->file->notes.withheld_nuls && !file->told_withheld && (ends || block->stalled)) {
		view_complain(view, ": binary file matches");
		file->told_withheld = true;
	}
	if (block->last && file->has_text && !file->cut_short) {
		report_lack_of_time(plan, view);
		report_lack_of_level(plan, view);
	}
	report_doubtful_times(view, ends);
	if (plan->view.by_records && block->last && file->has_text && !file->has_record_start)
		view_complain(
		    view,
		    ": warning: no line matches --record-start, so the whole file is one record");
	if (plan->refuses_absent_fields && ends && view->file->count > 0 && !view->file->trouble)
		refuse_edit(plan, view);
}

/* The run */

/* `fate` is what became of the values, after "were" or "was". */
static void
report_left_out(const struct occurrences *values, const char *option, const char *field,
                const char *noun, const char *fate)
{
	struct buffer text = { 0 };
	bool is_one = values->count == 1;

	if (values->count == 0)
		return;
	message_warn(
	    "%s: warning: %s: %" PRIu64 " value%s of '%s' could not be read as a%s %s, and %s %s; "
	    "%s %s. --group-by=%s lists all its values",
	    values->place, option, values->count, is_one ? "" : "s", field, *noun == 'a' ? "n" : "",
	    noun, is_one ? "was" : "were", fate, is_one ? "it is" : "the first is",
	    quoted(&values->sample, SAMPLE_BYTES, &text), field);
	buffer_free(&text);
}

static void
report_operand(const struct aggregate_operand *operand, const struct field_notes *notes)
{
	const unsigned both_units = 1 << QUANTITY_SIZE | 1 << QUANTITY_DURATION;
	struct buffer text = { 0 };

	if (notes->quantity_kinds == 1 << QUANTITY_NONE)
		message_warn(
		    "warning: %s: '%s' was never a number, size or duration, but text such as %s",
		    operand->option, operand->field,
		    quoted(&notes->not_a_quantity, SAMPLE_BYTES, &text));
	else
		report_left_out(&notes->not_aggregated, operand->option, operand->field,
		                "number, size or duration", "left out");
	if ((notes->quantity_kinds & 1 << QUANTITY_DURATION) && notes->had_bare_number)
		message_warn(
		    "warning: %s: '%s' has both durations and bare numbers, which were taken as "
		    "seconds",
		    operand->option, operand->field);
	if ((notes->quantity_kinds & both_units) == both_units)
		message_warn(
		    "warning: %s: '%s' has both sizes and durations (1M is a size, 1m a minute)",
		    operand->option, operand->field);
	if (notes->was_rounded)
		message_warn("warning: %s: values of '%s' were rounded to 9 places",
		             operand->option, operand->field);
	buffer_free(&text);
}

void
report_summary(void *context)
{
	struct run_state *run = context;
	const struct summary_spec *spec = run->plan->summary;

	pthread_mutex_lock(&run->summary_lock);
	for (size_t i = 0; spec != NULL && i < spec->operands.count; i++)
		report_operand(&spec->operands.at[i],
		               notes_on_field(&run->summary_notes, spec->operands.at[i].column));
	pthread_mutex_unlock(&run->summary_lock);
}

/* False if it is an error. */
static bool
report_comparisons(const struct field *field, const struct field_notes *notes)
{
	struct buffer text = { 0 };
	bool was_empty = notes->incomparable.length == 0;

	if (notes->unitless.is_taken)
		message_warn(
		    "--where: '%s' is compared with a duration, but %s has no unit; compare it "
		    "with a bare number",
		    field->name, quoted(&notes->unitless, SAMPLE_BYTES, &text));
	else if (notes->incomparable.is_taken && !notes->was_comparable)
		message_warn(
		    "--where: warning: '%s' is compared with a %s, but never was one; it %s%s",
		    field->name, field->compared_as,
		    was_empty ? "was always empty" : "held text such as ",
		    was_empty ? "" : quoted(&notes->incomparable, SAMPLE_BYTES, &text));
	else
		report_left_out(&notes->not_compared, "--where", field->name, field->compared_as,
		                "not compared as one");
	if (notes->unclear_zone.is_taken)
		message_warn(
		    "--where: warning: '%s' is compared as a time, but the zone %s has no one "
		    "meaning and was ignored; set TZ to the zone that is meant",
		    field->name, quoted(&notes->unclear_zone, SAMPLE_BYTES, &text));
	buffer_free(&text);
	return !notes->unitless.is_taken;
}

static void
report_absent_keys(const struct scan_plan *scan, const struct notes *notes)
{
	struct buffer advice = { 0 };

	for (size_t column = COLUMN_FIRST_NAMED; column < scan->schema.fields.count; column++) {
		const struct field *field = &scan->schema.fields.at[column];

		if (field->mention.option != NULL && !notes_on_field(notes, column)->is_present)
			message_warn("warning: no %s line has the key '%s'%s",
			             strcmp(scan->parser->format, "json") == 0
			                 ? "JSON"
			                 : scan->parser->format,
			             field->name,
			             nearest_advice_for(notes_on_field(notes, column), &advice));
	}
	buffer_free(&advice);
}

/* Files are committed side by side. A message must name the first value in the order of files. */
static void
order_summary_notes(struct run_state *run)
{
	pthread_mutex_lock(&run->summary_lock);
	notes_clear(&run->summary_notes);
	for (size_t i = 0; i < run->formats.count; i++)
		notes_merge(&run->summary_notes, &run->formats.at[i].notes);
	pthread_mutex_unlock(&run->summary_lock);
}

void
report_run(struct run_state *run)
{
	bool read_all = !run->cut_short && !run->has_ended;

	order_summary_notes(run);
	report_summary(run);
	if (run->strict_failures > FAILED_LINES_KEPT)
		message_warn("%" PRIu64 " lines did not match, %" PRIu64 " more than shown",
		             run->strict_failures, run->strict_failures - FAILED_LINES_KEPT);
	for (size_t i = 0; i < run->formats.count; i++) {
		const struct scan_plan *scan = &run->formats.at[i].bound->scan;
		const struct notes *notes = &run->formats.at[i].notes;

		if (scan->condition != NULL) /* a guessed format may read it in its own way */
			report_typos(condition_warnings(scan->condition),
			             buffer_span(&run->plan->typo_warnings));
		for (size_t column = 0; column < scan->schema.fields.count; column++)
			run->trouble |= !report_comparisons(&scan->schema.fields.at[column],
			                                    notes_on_field(notes, column));
		if (read_all && scan->parser->has_keys && notes_rows(notes, 0) > 0)
			report_absent_keys(scan, notes);
	}
}

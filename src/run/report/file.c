/* file.c: the messages that depend on all of a file so far. */
#include "run/report/report.h"

#include <inttypes.h>

#include "base/system.h"
#include "run/guess.h"
#include "run/report/wording.h"
#include "value/time/stamp/advice.h"

/* Whether the time has come to give the warning; see REPORT_SILENCE. */
static bool
is_due(const struct block_view *view, const struct deferred_warning *warning, bool ends)
{
	const struct block *block = &view->task->block;

	return warning->first_line > 0 && warning->count_told == 0 &&
	       (ends || block->silent ||
	        (block->stalled && 1000 * (system_seconds() - warning->since) > REPORT_PATIENCE));
}

/* The lines that the pushdown excuses are not counted. */
static void
report_misfits(struct block_view *view, const struct bound_plan *bound, bool ends)
{
	struct file_state *file = file_state_of(view);
	struct deferred_warning *warning = &file->misfits;
	uint64_t count = view->file->notes.parse_failures;
	const char *format = bound->guessed_format;
	const char *least =
	    file->is_long && bound->scan.requirements.hides_misfits ? "at least " : "";

	if (is_due(view, warning, ends)) {
		view_complain(view,
		              ":%" PRIu64
		              ": warning: lines like this one do not fit the format%s%s (%s%" PRIu64
		              " %s); -v selects them, and --strict tells why",
		              warning->first_line, format != NULL ? ", " : "",
		              format != NULL ? format : "", least, count,
		              ends ? "in all" : "so far");
		warning->count_told = count;
	} else if (ends && warning->count_told > 0 && count > warning->count_told) {
		view_complain(view, ": in all, %s%" PRIu64 " lines did not fit", least, count);
	} else if (ends && count == 0 && file->is_long && bound->scan.requirements.watches_fit &&
	           notes_rows(&view->file->notes, 0) == 0) {
		/* --since has passed over the lines that are always checked. */
		view_complain(view, ": warning: the lines that were read do not fit the format; "
		                    "--strict tells why");
	}
}

/* If no format is found, the error says all. So the warning waits until there is one. */
static void
report_format(const struct plan *plan, struct block_view *view, bool ends)
{
	struct file_state *file = file_state_of(view);
	const struct bound_plan *bound = file_bound_plan(plan, file);

	if (bound->scan.parser != NULL)
		report_misfits(view, bound, ends);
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
report_borrowed_times(struct block_view *view, struct deferred_warning *warning)
{
	const struct occurrences *lines = &view->file->notes.borrowed_times;
	struct buffer text = { 0 }, formats = { 0 };
	const char *advice = time_format_advice(&lines->sample, &formats);

	view_complain(view,
	              ":%" PRIu64 ": warning: cannot read the time %s, so %" PRIu64
	              " %s the time of a line above, or none; %s",
	              warning->first_line, wording_quote(&lines->sample, SAMPLE_BYTES, &text),
	              lines->count, lines->count == 1 ? "line has" : "lines have",
	              advice != NULL ? advice : "give its spelling with --time-format");
	warning->count_told = lines->count;
	buffer_free(&text);
	buffer_free(&formats);
}

static void
report_unclear_zones(struct block_view *view, struct deferred_warning *warning)
{
	const struct occurrences *lines = &view->file->notes.unclear_zones;
	struct buffer text = { 0 };

	view_complain(view,
	              ":%" PRIu64 ": warning: the zone %s has no one meaning, so %" PRIu64
	              " %s read in TZ; set TZ to the zone that is meant",
	              warning->first_line, wording_quote(&lines->sample, SAMPLE_BYTES, &text),
	              lines->count, lines->count == 1 ? "line is" : "lines are");
	warning->count_told = lines->count;
	buffer_free(&text);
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
		              wording_quote(stamp, SAMPLE_BYTES, &text), advice);
	else
		view_complain(
		    view,
		    ": no line has a time in a known spelling%s; give yours with --time-format%s",
		    is_named ? " in the field of --time" : "",
		    has_format && !is_named ? ", or name its field with --time" : "");
	buffer_free(&text);
	buffer_free(&formats);
	file_state_of(view)->borrowed_times.first_line = 0;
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

/* True if the values are to be reported now: once while a file goes on, and again at its end. */
static bool
take_untold(struct occurrences *values, bool ends)
{
	if (values->count == values->count_told || (values->count_told > 0 && !ends))
		return false;
	values->count_told = values->count;
	return true;
}

/* What the end of the run would say of --where, for a pipe that may have no end. */
static void
report_comparisons_so_far(struct block_view *view, const char *name, struct field_notes *notes,
                          struct buffer *text)
{
	if (take_untold(&notes->unitless_values, false))
		view_complain(view, ": %s", wording_unitless(name, notes, true, text));
	if (take_untold(&notes->not_compared, false))
		view_complain(view, ":%" PRIu64 ": %s", notes->not_compared.line,
		              wording_not_compared(name, notes, true, text));
	if (notes->unclear_zone.is_taken && !notes->told_unclear_zone)
		view_complain(view, ": %s", wording_unclear_zone(name, notes, text));
	notes->told_unclear_zone = notes->unclear_zone.is_taken;
}

/* A summary's warnings come with its result, even if it is interrupted. Its errors come here. */
static void
report_values(const struct plan *plan, struct block_view *view, bool ends)
{
	struct file_state *file = file_state_of(view);
	const struct schema *schema = &file_bound_plan(plan, file)->scan.schema;
	struct buffer text = { 0 };

	for (size_t column = 0; column < view->file->notes.fields.count; column++) {
		struct field_notes *notes = &view->file->notes.fields.at[column];
		struct bad_values *bad = notes->bad;
		const char *name = schema->fields.at[column].name;

		for (size_t i = 0; i < BAD_VALUE_KINDS; i++)
			if (take_untold(&bad[i].values, ends))
				view_complain(
				    view, ": %s",
				    wording_bad_values(name, notes, &bad[i], !ends, &text));
		if (!ends && plan->summary == NULL)
			report_comparisons_so_far(view, name, notes, &text);
	}
	file->values.count_told = 1;
	buffer_free(&text);
}

static bool
no_line_has(const struct notes *notes, size_t column)
{
	if (column == COLUMN_LEVEL)
		return !notes->has_level;
	return column >= COLUMN_FIRST_NAMED && !notes_peek_field(notes, column)->is_present;
}

static bool
is_lacking(const struct plan *plan, const struct notes *notes, size_t column)
{
	const struct template *template = plan->templates.at;

	assert(plan->templates.count == 1); /* --parse takes no more */
	for (size_t i = 0; i < template->pieces.count; i++)
		if (template->pieces.at[i].value.column == column &&
		    !expr_has_modifier(&template->pieces.at[i].value, MODIFY_DEFAULT))
			return no_line_has(notes, column);
	return false;
}

bool
report_lacks_field(const struct plan *plan, const struct notes *notes)
{
	for (size_t column = 0; column < plan->schema.fields.count; column++)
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

	for (size_t column = 0; column < plan->schema.fields.count; column++) {
		const char *name = plan->schema.fields.at[column].name;

		if (!is_lacking(plan, notes, column))
			continue;
		view_complain(view,
		              ": not edited: no line has the field '%s'%s. If it may be absent, "
		              "write ${%s:default=}",
		              name, wording_nearest(notes_peek_field(notes, column), &advice),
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
	if (is_due(view, &file->borrowed_times, ends))
		report_borrowed_times(view, &file->borrowed_times);
	if (is_due(view, &file->unclear_zones, ends))
		report_unclear_zones(view, &file->unclear_zones);
	if (is_due(view, &file->values, ends) || (ends && file->values.count_told > 0))
		report_values(plan, view, ends);
	if (plan->view.by_records && block->last && file->has_text && !file->has_record_start)
		view_complain(
		    view,
		    ": warning: no line matches --record-start, so the whole file is one record");
	if (plan->refuses_absent_fields && ends && view->file->count > 0 && !view->file->trouble)
		refuse_edit(plan, view);
}

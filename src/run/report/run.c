/* run.c: the messages that come before any input is read, or after all of it. */
#include "run/report/report.h"

#include <inttypes.h>

#include "base/message.h"
#include "run/report/wording.h"
#include "summary/aggregate.h"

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
	    wording_quote(&values->sample, SAMPLE_BYTES, &text), field);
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
		    wording_quote(&notes->not_a_quantity, SAMPLE_BYTES, &text));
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
		    field->name, wording_quote(&notes->unitless, SAMPLE_BYTES, &text));
	else if (notes->incomparable.is_taken && !notes->was_comparable)
		message_warn(
		    "--where: warning: '%s' is compared with a %s, but never was one; it %s%s",
		    field->name, notes->incomparable_noun,
		    was_empty ? "was always empty" : "held text such as ",
		    was_empty ? "" : wording_quote(&notes->incomparable, SAMPLE_BYTES, &text));
	else
		report_left_out(&notes->not_compared, "--where", field->name,
		                notes->not_compared.noun, "not compared as one");
	if (notes->unclear_zone.is_taken)
		message_warn(
		    "--where: warning: '%s' is compared as a time, but the zone %s has no one "
		    "meaning and was ignored; set TZ to the zone that is meant",
		    field->name, wording_quote(&notes->unclear_zone, SAMPLE_BYTES, &text));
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
			message_warn(
			    "warning: no %s line has the key '%s'%s",
			    strcmp(scan->parser->format, "json") == 0 ? "JSON"
			                                              : scan->parser->format,
			    field->name, wording_nearest(notes_on_field(notes, column), &advice));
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

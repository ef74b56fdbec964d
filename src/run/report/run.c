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

static void
report_operand(const struct aggregate_operand *operand, const struct field_notes *notes)
{
	const unsigned both_units = 1 << QUANTITY_SIZE | 1 << QUANTITY_DURATION;
	struct buffer text = { 0 }, count = { 0 };

	if (notes->quantity_kinds == 1 << QUANTITY_NONE)
		message_warn(
		    "warning: %s: '%s' was never a number, size or duration, but text such as %s%s",
		    operand->option, operand->field,
		    wording_quote(&notes->not_a_quantity, SAMPLE_BYTES, &text),
		    wording_count(&notes->not_aggregated, false, &count));
	else if (notes->not_aggregated.count > 0)
		message_warn("%s: %s", notes->not_aggregated.place,
		             wording_not_aggregated(operand->option, operand->field, notes, &text));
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
	buffer_free(&count);
}

static void
report_operands(const struct summary_spec *spec, const struct notes *notes)
{
	for (size_t i = 0; spec != NULL && i < spec->operands.count; i++)
		report_operand(&spec->operands.at[i],
		               notes_peek_field(notes, spec->operands.at[i].column));
}

static void
report_never_comparable(const char *name, const struct field_notes *notes)
{
	struct buffer text = { 0 }, count = { 0 };
	bool was_empty = notes->incomparable.length == 0;

	message_warn("--where: warning: '%s' is compared with a %s, but never was one; it %s%s%s",
	             name, notes->incomparable_noun,
	             was_empty ? "was always empty" : "held text such as ",
	             was_empty ? "" : wording_quote(&notes->incomparable, SAMPLE_BYTES, &text),
	             wording_count(&notes->not_compared, false, &count));
	buffer_free(&text);
	buffer_free(&count);
}

/* What a live pipe was told is said again only if the count has grown. False if it is an error. */
static bool
report_comparisons(const struct field *field, const struct field_notes *notes)
{
	struct buffer text = { 0 };

	if (notes->unitless_values.count > notes->unitless_values.count_told)
		message_warn("%s", wording_unitless(field->name, notes, false, &text));
	if (notes->incomparable.is_taken && !notes->was_comparable && !notes->unitless.is_taken)
		report_never_comparable(field->name, notes);
	else if (notes->not_compared.count > notes->not_compared.count_told)
		message_warn("%s: %s", notes->not_compared.place,
		             wording_not_compared(field->name, notes, false, &text));
	if (notes->unclear_zone.is_taken && !notes->told_unclear_zone)
		message_warn("%s", wording_unclear_zone(field->name, notes, &text));
	buffer_free(&text);
	return !notes->unitless.is_taken;
}

/* The end of their file, which would tell of these, may not have come. */
static void
report_bad_values(const struct field *field, const struct field_notes *notes)
{
	const struct bad_values *bad = notes->bad;
	struct buffer text = { 0 };

	for (size_t i = 0; i < BAD_VALUE_KINDS; i++)
		if (bad[i].values.count > 0)
			message_warn("%s",
			             wording_bad_values(field->name, notes, &bad[i], false, &text));
	buffer_free(&text);
}

void
report_interrupted(void *context)
{
	struct run_state *run = context;

	pthread_mutex_lock(&run->summary_lock);
	report_operands(run->plan->summary, &run->committed_notes);
	for (size_t i = 0; i < run->committed_formats.count; i++) {
		const struct format_notes *format = &run->committed_formats.at[i];
		const struct schema *schema = &format->bound->scan.schema;

		for (size_t column = 0; column < schema->fields.count; column++) {
			const struct field_notes *notes = notes_peek_field(&format->notes, column);

			report_bad_values(&schema->fields.at[column], notes);
			report_comparisons(&schema->fields.at[column], notes);
		}
	}
	pthread_mutex_unlock(&run->summary_lock);
}

static void
report_absent_keys(const struct scan_plan *scan, const struct notes *notes)
{
	struct buffer advice = { 0 };

	for (size_t column = COLUMN_FIRST_NAMED; column < scan->schema.fields.count; column++) {
		const struct field *field = &scan->schema.fields.at[column];

		if (field->mention.option != NULL && !notes_peek_field(notes, column)->is_present)
			message_warn(
			    "warning: no %s line has the key '%s'%s",
			    parser_reads_json(scan->parser) ? "JSON" : scan->parser->format,
			    field->name, wording_nearest(notes_peek_field(notes, column), &advice));
	}
	buffer_free(&advice);
}

void
report_run(struct run_state *run)
{
	bool read_all = !run->cut_short && !run->has_ended;

	report_operands(run->plan->summary, &run->summary_notes);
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
			                                    notes_peek_field(notes, column));
		if (read_all && scan->parser->has_keys && notes_rows(notes, 0) > 0)
			report_absent_keys(scan, notes);
	}
}

/*
 * stages.c: the tests come in the order of the manual: the time window, --and and --not, --where,
 * then -m. A column is added as late as it can be, so that it is worked out for the fewest rows.
 */
#include "plan/stages.h"

#include "scan/stages/stages.h"

struct stage_chooser {
	const struct plan *plan;
	struct scan_plan *scan;
	bool has_times, has_line_numbers, has_levels; /* the stages so far have added that column */
};

static void
add_stage(struct stage_chooser *chooser, const struct stage_type *type, const void *argument)
{
	ARRAY_ADD(&chooser->scan->stages, (struct stage){ type, argument });
}

static void
add_columns(struct stage_chooser *chooser, bool needs_times, bool needs_line_numbers)
{
	if (needs_times && !chooser->has_times)
		add_stage(chooser, &time_stage, NULL);
	if (needs_line_numbers && !chooser->has_line_numbers)
		add_stage(chooser, &line_numbers_stage, NULL);
	chooser->has_times |= needs_times;
	chooser->has_line_numbers |= needs_line_numbers;
}

static void
add_levels(struct stage_chooser *chooser, bool are_needed)
{
	if (are_needed && !chooser->has_levels)
		add_stage(chooser, &level_stage, NULL);
	chooser->has_levels |= are_needed;
}

static void
add_window(struct stage_chooser *chooser)
{
	if (window_is_bounded(&chooser->plan->window)) {
		add_columns(chooser, true, false);
		add_stage(chooser, &window_stage, &chooser->plan->window);
	}
}

static void
add_limit(struct stage_chooser *chooser)
{
	if (chooser->plan->line_limit != UNLIMITED)
		add_stage(chooser, &limit_stage, NULL);
}

static void
add_line_tests(struct stage_chooser *chooser)
{
	const struct plan *plan = chooser->plan;

	if (plan->strict)
		add_stage(chooser, &all_failures_stage, NULL);
	else if (plan->job->parse && !plan->inverts)
		add_stage(chooser, &misfits_stage, NULL);
	/* A line's time is that of its first match, which a condition might drop. */
	add_columns(chooser, chooser->scan->time_fields.count > 0 && !plan->job->parse, false);
	add_window(chooser);
	for (size_t i = 0; i < plan->filters.count; i++)
		add_stage(chooser, plan->filters.at[i].is_wanted ? &and_stage : &not_stage,
		          plan->filters.at[i].rx);
}

/* Adds the tests of single matches, and leaves one match for each line if that is all it takes. */
static void
add_match_tests(struct stage_chooser *chooser, struct bound_plan *bound)
{
	const struct plan *plan = chooser->plan;
	struct scan_plan *scan = chooser->scan;
	const struct condition *condition = scan->condition;
	bool may_repeat = !plan->job->parse && schema_uses(&scan->schema, COLUMN_MATCH);
	bool wants_lines = plan->mode->traits.wants_lines || plan->inverts;
	bool counts_patterns = plan->stats && plan->pattern_count > 1;
	bool wants_all = !wants_lines || counts_patterns;

	scan->first_only = may_repeat && plan->first_only;
	scan->skips_rest_of_line = scan->first_only || (may_repeat && !wants_all &&
	                                                !condition_tells_matches_apart(condition));
	may_repeat &= !scan->skips_rest_of_line;
	scan->wants_rest_of_line = may_repeat && wants_all && !plan->inverts;
	if (condition != NULL) {
		add_columns(chooser, condition_reads(condition, COLUMN_TIME),
		            condition_reads(condition, COLUMN_LINE_NUMBER));
		add_levels(chooser, condition_reads(condition, COLUMN_LEVEL));
		bound->seeks_extra_matches = may_repeat && !wants_all;
		add_stage(chooser, bound->seeks_extra_matches ? &where_by_line_stage : &where_stage,
		          NULL);
	}
	if (!plan->inverts)
		add_limit(chooser);
	if (counts_patterns)
		add_stage(chooser, &pattern_counts_stage, NULL);
	bound->match_step = scan->stages.count;
	if (counts_patterns && may_repeat && wants_lines)
		add_stage(chooser, &first_of_line_stage, NULL);
}

static void
add_inversion(struct stage_chooser *chooser)
{
	const struct plan *plan = chooser->plan;
	bool in_runs = plan->mode->traits.takes_runs && !window_is_bounded(&plan->window) &&
	               plan->line_limit == UNLIMITED;

	add_stage(chooser, in_runs ? &invert_runs_stage : &invert_stage, NULL);
	chooser->has_times = chooser->has_line_numbers = chooser->has_levels = false;
	add_window(chooser);
	add_limit(chooser);
}

static void
note_what_may_give_up(const struct plan *plan, struct bound_plan *bound)
{
	struct scan_plan *scan = &bound->scan;
	const struct rx *rx;
	bool stage_may_give_up = false;

	for (size_t i = 0; i < plan->filters.count; i++)
		stage_may_give_up |= rx_may_give_up(plan->filters.at[i].rx);
	for (size_t i = 0;
	     scan->condition != NULL && (rx = condition_regex(scan->condition, i)) != NULL; i++)
		stage_may_give_up |= rx_may_give_up(rx);
	rx = scan->parser != NULL ? scan->parser->rx : NULL;
	scan->may_give_up = stage_may_give_up || (rx != NULL && rx_may_give_up(rx)) ||
	                    (plan->record_start != NULL && rx_may_give_up(plan->record_start));

	/* Lines are given up in order, and never for a match that a stage would have skipped. */
	scan->goes_row_by_row =
	    stage_may_give_up || (scan->may_give_up && bound->seeks_extra_matches);
}

void
stages_choose(const struct plan *plan, struct bound_plan *bound)
{
	struct scan_plan *scan = &bound->scan;
	struct stage_chooser chooser = { plan, .scan = scan };
	const struct schema *output = &plan->schema;

	add_line_tests(&chooser);
	add_match_tests(&chooser, bound);
	if (plan->inverts && !plan->mode->traits.inverts_itself)
		add_inversion(&chooser);
	if (bound->output.layout != NULL) /* its fields came with the parser */
		output = &scan->schema;
	add_columns(&chooser, schema_uses(output, COLUMN_TIME),
	            schema_uses(output, COLUMN_LINE_NUMBER));
	add_levels(&chooser, schema_uses(output, COLUMN_LEVEL));
	note_what_may_give_up(plan, bound);
	scan->inverts = plan->inverts;
	scan->takes_notes = plan->job->parse || plan->strict || plan->stats ||
	                    scan->condition != NULL || scan->may_give_up || bound->needs_time;
}

void
plan_describe_stages(const struct plan *plan, const struct bound_plan *bound,
                     const struct notes *notes, size_t first_counted, struct buffer *out)
{
	const struct scan_plan *scan = &bound->scan;

	if (scan->parser->format != NULL)
		buffer_printf(out, "parse %s", scan->parser->format);
	else if (schema_uses(&scan->schema, COLUMN_MATCH))
		buffer_add_string(out,
		                  scan->skips_rest_of_line ? "find first matches" : "find matches");
	else
		buffer_add_string(out, "find lines");
	for (size_t step = 0; step <= scan->stages.count; step++) {
		if (notes != NULL && step >= first_counted &&
		    (step <= bound->match_step || !scan->inverts))
			buffer_printf(out, " (%ju)", (uintmax_t)notes_rows(notes, step));
		buffer_printf(out, " -> %s",
		              step < scan->stages.count ? scan->stages.at[step].type->name
		                                        : plan->mode->name);
	}
}

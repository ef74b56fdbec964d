#include "plan/plan.h"

#include <stdlib.h>

static struct mode *
choose_mode(const struct job *job)
{
	static struct mode *(*const constructors[])(const struct job *) = {
		[MODE_SEARCH] = search_mode_new,
		[MODE_EXTRACT] = extract_mode_new,
		[MODE_REWRITE] = rewrite_mode_new,
		[MODE_SUMMARIZE] = summarize_mode_new,
	};

	return job->report == REPORT_RESULTS ? constructors[job->mode](job) : count_mode_new(job);
}

static struct selection
resolve_selection(const struct job *job)
{
	bool one_is_enough = job->report >= REPORT_NAME_IF_MATCH;

	return (struct selection){
		.invert = job->invert,
		.first_only = job->first_only,
		.strict = job->strict,
		.by_records = job->record_start != NULL,
		.warns_of_misfit = job->parse && !job->strict && !job->invert,
		.line_limit = one_is_enough ? MIN(job->max_count, 1) : job->max_count,
	};
}

static struct labels
resolve_labels(const struct job *job)
{
	return (struct labels){
		.names = job->names,
		.standard_input = job->label,
		.style = job->style,
		.as_fields = job->format.format != FORMAT_NONE,
		.hush_files = job->hush_files,
	};
}

/* As grep does, leave the files unopened where plainly no line can be selected. */
static bool
selects_nothing(const struct job *job)
{
	if (job->mode != MODE_SEARCH || job->report == REPORT_NAME_IF_NONE || job->strict)
		return false;
	return job->max_count == 0 || (job->invert ? job_matches_every_line(job)
	                                           : job->patterns.count == 0 && !job->parse);
}

static void
resolve_input(struct plan *plan, const struct job *job)
{
	plan->walk = &job->walk;
	plan->files = &job->files;
	plan->input = job->input;
	plan->input.cr_is_text = plan->query.asks_for_cr;
	plan->seeks = plan->window.sorted && window_is_bounded(&plan->window) &&
	              !plan->mode->traits.passes_through;
	plan->reads_input = !selects_nothing(job);
}

static bool
writes_table(const struct job *job)
{
	return format_dialects[job->format.format].has_header;
}

/* Whether the first file's format gives the columns of a table, or of a summary's key. */
static bool
takes_columns_from_guess(const struct plan *plan, const struct job *job)
{
	return plan->query.stands_in && writes_table(job) &&
	       job->fields.count + job->summary.group_by.count == 0;
}

static void
resolve_header(struct plan *plan, const struct job *job)
{
	bool has_columns = plan->mode->traits.has_header && writes_table(job);

	plan->prints_header = has_columns && job->header;
	plan->guesses_columns = has_columns && takes_columns_from_guess(plan, job);
}

static void
resolve_schedule(struct plan *plan, const struct job *job)
{
	const struct mode_traits *traits = &plan->mode->traits;

	plan->in_order = traits->in_order || plan->selection.line_limit != UNLIMITED;
	plan->one_file_at_a_time = traits->one_file_at_a_time || traits->needs_first_time ||
	                           takes_columns_from_guess(plan, job) || job->strict ||
	                           (job->stats && traits->ends_at_match);
	plan->counts_lines = traits->needs_line_numbers || plan->selection.warns_of_misfit ||
	                     job->strict || plan->query.may_give_up ||
	                     (plan->query.source->needs & NEEDS_LINE_NUMBER);
	plan->line_buffered = job->line_buffered;
	plan->progress = job->progress;
	plan->threads = job->threads;
}

bool
plan_make(struct plan *plan, const struct job *job)
{
	*plan = (struct plan){
		.mode = choose_mode(job),
		.selection = resolve_selection(job),
		.labels = resolve_labels(job),
		.stats = job->stats,
		.pattern_count = job->parse ? 1 : job->patterns.count,
	};
	if (!window_resolve(&plan->window, &job->time))
		return false;
	plan->compiler = must(malloc(sizeof *plan->compiler));
	*plan->compiler =
	    (struct query_compiler){ job, plan->mode, .time_format = plan->window.format };
	if (!query_compiler_start(plan->compiler))
		return false;
	if (job->action != ACTION_LIST_GROK && !query_compile(&plan->query, plan->compiler))
		return false;
	if (job->action == ACTION_RUN) {
		resolve_input(plan, job);
		resolve_header(plan, job);
		resolve_schedule(plan, job);
	}
	return true;
}

void
plan_free(struct plan *plan)
{
	query_free(&plan->query);
	if (plan->compiler != NULL)
		query_compiler_free(plan->compiler);
	free(plan->compiler);
	window_free(&plan->window);
	if (plan->mode->release != NULL)
		plan->mode->release(plan->mode);
	buffer_free(&plan->mode->traits.separator);
	free(plan->mode);
}

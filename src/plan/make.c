/* make.c: makes a plan, by working out all that follows from the command alone. */
#include "plan/plan.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "expr/modifier/pseudonym.h"
#include "formats/server/string.h"
#include "output/terminal/caret.h"
#include "plan/bind.h"
#include "summary/aggregate.h"
#include "value/time/line/survey.h"

/* Prints the messages, and frees them. Passes on `is_good`. */
static bool
tell(struct buffer *messages, bool is_good)
{
	if (messages->length > 0)
		fwrite(messages->data, 1, messages->length, stderr);
	buffer_free(messages);
	return is_good;
}

static bool
reject(const char *option, const char *text, const struct error *error)
{
	struct buffer message = { 0 };

	return tell(&message, plan_complain(&message, option, text, error));
}

/* Patterns */

static bool
load_grok_file(struct rx_grok *grok, const struct grok_file *file)
{
	struct error error;
	enum rx_status status = rx_grok_load(grok, file->text, file->length, &error);
	size_t line = 1;

	if (status == RX_NONE)
		warnx("%s: warning: it has no grok definitions; each is a line of NAME, a space "
		      "and a "
		      "pattern",
		      file->name);
	if (status == RX_NONE || engine_accepts(status))
		return true;
	for (size_t at = 0; at < MIN(error.offset, file->length); at++)
		line += file->text[at] == '\n';
	caret_warn(file->text, file->length, error.offset, "%s:%zu: %s", file->name, line,
	           error.message);
	return false;
}

static bool
resolve_regex_options(struct plan *plan, const struct job *job)
{
	plan->regex = job->regex;
	plan->regex.one_subject = job->record_start != NULL;
	/* Or else replacing %{GREEDYDATA} would delete a record's stack trace. */
	plan->regex.grok_dot_follows_pattern = job->mode == MODE_REWRITE;
	if (job->grok)
		plan->regex.grok = plan->grok = must(rx_grok_new());
	for (size_t i = 0; i < job->grok_files.count; i++)
		if (!load_grok_file(plan->grok, &job->grok_files.at[i]))
			return false;
	return true;
}

/* For patterns that only tell whether a line matches. */
static bool
compile_test(struct rx **rx, const char *option, const struct rx_pattern *patterns, size_t count,
             const struct rx_options *options)
{
	struct error error;

	if (engine_accepts(rx_parse(rx, patterns, count, options, &error)) &&
	    engine_accepts(rx_compile(*rx, &error)))
		return true;

	struct rx_pattern bad = patterns[error.pattern < count ? error.pattern : 0];

	caret_warn(bad.text, bad.length, error.offset, "%s: %s", option, error.message);
	return false;
}

static bool
compile_line_filters(struct plan *plan, const struct job *job)
{
	struct rx_options options = plan->regex;

	options.engine = RX_AUTO;
	for (size_t i = 0; i < job->line_filters.count; i++) {
		const struct line_test_patterns *given = &job->line_filters.at[i];

		ARRAY_ADD(&plan->filters, (struct line_test){ .is_wanted = given->wanted });
		if (!compile_test(&plan->filters.at[i].rx, given->wanted ? "--and" : "--not",
		                  given->patterns.at, given->patterns.count, &options))
			return false;
	}
	return true;
}

/* What a record is does not depend on what is sought in it, or how: -E would misread a \d. */
static bool
compile_record_start(struct plan *plan, const struct job *job)
{
	struct rx_options options = {
		.syntax = RX_PERL,
		.bytes = job->regex.bytes,
		.terminator = job->regex.terminator,
		.grok = plan->grok,
		.without = job->regex.without,
	};

	if (job->record_start == NULL)
		return true;
	plan->record_pattern = (struct rx_pattern){ job->record_start, strlen(job->record_start) };
	return compile_test(&plan->record_start, "--record-start", &plan->record_pattern, 1,
	                    &options);
}

/* What any one of the user's regexes decides for the whole run. */
static void
heed_regex(struct plan *plan, const struct rx *rx)
{
	if (rx == NULL)
		return;
	plan->input.cr_is_text |= rx_asks_for_cr(rx);
	plan->skips_boms &= !rx_asks_for_bom(rx);
}

/* A log format's regex spells CRs and BOMs for reasons of its own, so it has no say. */
static void
resolve_line_ends(struct plan *plan, const struct condition *condition)
{
	plan->skips_boms = !plan->input.raw;
	heed_regex(plan, plan->job->parse ? NULL : plan->bound->scan.parser->rx);
	heed_regex(plan, plan->record_start);
	for (size_t i = 0; i < plan->filters.count; i++)
		heed_regex(plan, plan->filters.at[i].rx);
	for (size_t i = 0; condition != NULL && condition_regex(condition, i) != NULL; i++)
		heed_regex(plan, condition_regex(condition, i));
	bind_skip_boms(plan, plan->bound);
	for (size_t i = 0; plan->skips_boms && i < plan->filters.count; i++)
		rx_skip_boms(plan->filters.at[i].rx);
	if (plan->skips_boms && plan->record_start != NULL)
		rx_skip_boms(plan->record_start);
}

/* Fields */

bool
plan_add_template(struct plan *plan, const char *text)
{
	struct error error;

	ARRAY_ADD(&plan->templates, (struct template){ 0 });

	struct template *template = &plan->templates.at[plan->templates.count - 1];

	schema_use(&plan->schema, COLUMN_MATCH);
	if (plan->job->literal_templates && plan->job->templates.count > 0) {
		buffer_add_string(&template->literals, text);
		return true;
	}
	return template_parse(template, span_of_string(text), &plan->schema, plan->regex.bytes,
	                      &error) ||
	       reject("template", text, &error);
}

static bool
resolve_time_field(struct plan *plan, const char *name)
{
	plan->time_column = NOWHERE;
	if (name == NULL)
		return true;
	plan->time_column =
	    schema_add(&plan->schema, span_of_string(name), (struct mention){ "--time", name, 0 });
	schema_use(&plan->schema, COLUMN_MATCH);
	if (!column_is_fact(plan->time_column) || plan->time_column == COLUMN_LINE_TEXT)
		return true;
	warnx("--time: %s is no part of a line", name);
	return false;
}

static bool
templates_have(const struct plan *plan, enum modification modifier)
{
	for (size_t i = 0; i < plan->templates.count; i++) {
		const struct template *template = &plan->templates.at[i];

		for (size_t k = 0; k < template->pieces.count; k++)
			if (expr_has_modifier(&template->pieces.at[k].value, modifier))
				return true;
	}
	return false;
}

static bool
asks_for_position(const struct plan *plan)
{
	return templates_have(plan, MODIFY_START) || templates_have(plan, MODIFY_END) ||
	       plan->job->style.offsets || plan->job->rows.style == ROWS_TREE;
}

/* The empty pattern matches between any two characters, but users give it to mean each line. */
static bool
stands_for_each_line(const struct plan *plan, const struct job *job)
{
	return (job->mode == MODE_EXTRACT || job->mode == MODE_SUMMARIZE) &&
	       job_has_empty_patterns(job) && !job->regex.whole_words && !asks_for_position(plan);
}

static bool
resolve_fields(struct plan *plan, const struct job *job)
{
	struct error error;

	for (size_t i = 0; i < job->templates.count; i++)
		if (!plan_add_template(plan, job->templates.at[i]))
			return false;
	plan->first_only = job->first_only || stands_for_each_line(plan, job);
	plan->rows = job->rows;
	plan->has_rows = job->rows.style != ROWS_PLAIN;
	if (plan->mode->prepare != NULL && !plan->mode->prepare(plan->mode, plan))
		return false;
	if (plan->stats && plan->pattern_count > 1) /* only a whole match tells its pattern */
		schema_use(&plan->schema, COLUMN_MATCH);
	if (plan->guesses && plan->has_rows && plan->rows.fields.count > 0 &&
	    !row_layout_make(&plan->listed_layout, &plan->rows, NULL, &plan->schema, &error))
		return reject(NULL, NULL, &error);
	return resolve_time_field(plan, job->time.field);
}

static void
resolve_survey(struct plan *plan, const struct condition *condition)
{
	plan->reads_times = plan->bound->needs_time ||
	                    (condition != NULL && condition_compares_times(condition)) ||
	                    templates_have(plan, MODIFY_TIME);
	if (plan->reads_times)
		plan->input.opening_lines = SURVEY_LINES;
}

/* The parser comes first, since a bad pattern is the first thing to tell. */
static bool
compile_and_bind(struct plan *plan, const struct job *job)
{
	struct buffer messages = { 0 };
	struct parser *parser = plan->guesses ? NULL : bind_open_parser(plan, &messages);
	struct condition *for_any_format = NULL;

	if ((parser == NULL && !plan->guesses) || !compile_line_filters(plan, job) ||
	    !compile_record_start(plan, job) || !resolve_fields(plan, job) ||
	    (plan->guesses && !bind_check_for_any_format(plan, &for_any_format, &messages))) {
		parser_free(parser);
		return tell(&messages, false);
	}
	plan->bound = bind_parser(plan, parser);
	buffer_add_span(&messages, buffer_span(&plan->bound->errors));
	if (messages.length == 0) {
		const struct condition *condition =
		    plan->guesses ? for_any_format : plan->bound->scan.condition;

		resolve_line_ends(plan, condition);
		resolve_survey(plan, condition);
		if (condition != NULL)
			buffer_add_span(&plan->typo_warnings, condition_warnings(condition));
	}
	condition_free(for_any_format);
	return tell(&messages, messages.length == 0);
}

const struct row_layout *
plan_known_layout(const struct plan *plan)
{
	if (!plan->guesses)
		return plan->bound->output.layout;
	return plan->listed_layout.options != NULL ? &plan->listed_layout : NULL;
}

bool
plan_fix_layout(const struct plan *plan, const struct row_layout *layout, struct buffer *out)
{
	if (plan->bindings->layout != NULL)
		return !plan->needs_one_layout ||
		       row_layout_has_same_names(plan->bindings->layout, layout);
	plan->bindings->layout = layout;
	if (plan->mode->set_layout != NULL)
		plan->mode->set_layout(plan->mode, layout, out);
	return true;
}

/* The run */

/* As grep does, leave the files unopened where plainly no line can be selected. */
static bool
selects_nothing(const struct job *job)
{
	if (job->mode != MODE_SEARCH || job->report == REPORT_NAME_IF_NONE || job->strict)
		return false;
	return job->max_count == 0 || (job->invert ? job_matches_every_line(job)
	                                           : job->patterns.count == 0 && !job->parse);
}

/*
 * Under a guess, a condition is not parsed until it is bound. So its text must tell whether it may
 * read .line, or have a regex that needs backtracking.
 */
static bool
may_name_lines(const string_list *conditions)
{
	for (size_t i = 0; i < conditions->count; i++) {
		const char *regex = strchr(conditions->at[i], '~');

		if (strstr(conditions->at[i], ".line") != NULL ||
		    (regex != NULL && strpbrk(regex, "(+\\") != NULL))
			return true;
	}
	return false;
}

static bool
needs_line_numbers(const struct plan *plan, const struct job *job)
{
	return (job->style.numbers && job->report == REPORT_RESULTS) || job->strict ||
	       plan->bound->scan.may_give_up ||
	       schema_uses(&plan->bound->scan.schema, COLUMN_LINE_NUMBER) ||
	       (plan->guesses && may_name_lines(&job->conditions));
}

static void
resolve_run(struct plan *plan, const struct job *job)
{
	const struct mode_traits *traits = &plan->mode->traits;

	plan->view = (struct view_options){ job->names, job->style, plan->record_start != NULL,
		                            needs_line_numbers(plan, job) };
	plan->warnings_name_lines =
	    job->parse || job->conditions.count > 0 || plan->bound->needs_time ||
	    (plan->summary != NULL &&
	     (plan->summary->operands.count > 0 || job->summary.weight != NULL));
	plan->reads_input = !selects_nothing(job);
	plan->seeks =
	    plan->window.sorted && window_is_bounded(&plan->window) && !traits->passes_through;
	plan->in_order = traits->in_order || plan->line_limit != UNLIMITED;
	/* Lines are given up in order, and a commit would cut the records on one thread. */
	plan->cuts_all_records =
	    plan->record_start != NULL &&
	    (rx_may_give_up(plan->record_start) || job->stats || (plan->in_order && plan->inverts));
	plan->needs_one_layout &= plan_known_layout(plan) == NULL;
	plan->one_file_at_a_time =
	    traits->one_file_at_a_time || plan->needs_one_layout || job->strict;
}

static bool
resolve_window(struct plan *plan, const struct job *job)
{
	char *own_format =
	    job->log_format != NULL ? format_string_time_format(job->log_format) : NULL;
	bool is_good = window_resolve(&plan->window, &job->time, own_format);

	free(own_format);
	return is_good;
}

bool
plan_make(struct plan *plan, const struct job *job, struct mode *mode)
{
	bool one_is_enough = job->report >= REPORT_NAME_IF_MATCH;

	*plan = (struct plan){
		.job = job,
		.mode = mode,
		.line_limit = one_is_enough ? MIN(job->max_count, 1) : job->max_count,
		.guesses = job->parse && job->log_format == NULL,
		.inverts = job->invert,
		.strict = job->strict,
		.bindings = must(calloc(1, sizeof *plan->bindings)),
		.walk = &job->walk,
		.files = &job->files,
		.label = job->label,
		.input = job->input,
		.line_buffered = job->line_buffered,
		.progress = job->progress,
		.hush_files = job->hush_files,
		.stats = job->stats,
		.threads = job->threads,
		.pattern_count = job->parse ? 1 : job->patterns.count,
	};
	schema_init(&plan->schema);
	if (pthread_mutex_init(&plan->bindings->lock, NULL) != 0)
		out_of_memory();
	if (!resolve_window(plan, job) ||
	    (job->hash_key_file != NULL && !pseudonym_load_key(job->hash_key_file)) ||
	    !resolve_regex_options(plan, job))
		return false;
	if (job->action == ACTION_LIST_GROK)
		return true;
	if (!compile_and_bind(plan, job))
		return false;
	resolve_run(plan, job);
	return true;
}

void
plan_free(struct plan *plan)
{
	if (plan->mode->release != NULL)
		plan->mode->release(plan->mode);
	buffer_free(&plan->mode->traits.separator);
	free(plan->mode);
	bind_free_all(plan->bindings);
	buffer_free(&plan->typo_warnings);
	row_layout_free(&plan->listed_layout);
	template_list_free(&plan->templates);
	schema_free(&plan->schema);
	for (size_t i = 0; i < plan->filters.count; i++)
		rx_free(plan->filters.at[i].rx);
	free(plan->filters.at);
	rx_free(plan->record_start);
	if (plan->grok != NULL)
		rx_grok_free(plan->grok);
	window_free(&plan->window);
}

/* summarize.c: --tally, and all that builds on it: its options, and the start and end of its run.
 */
#include <err.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/system.h"
#include "expr/grammar.h"
#include "modes/modes.h"
#include "modes/summarizer.h"

/* The run */

static bool
is_pipe(const char *path)
{
	struct stat status;

	if (strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) != 0 : stat(path, &status) != 0)
		return false;
	return S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode);
}

static void
begin_run(struct mode *base, struct sink *sink, struct interim_report report)
{
	struct summarize_mode *mode = (struct summarize_mode *)base;
	const struct job *job = mode->job;
	bool terminal = system_width(sink->descriptor) > 0;
	bool live = job->files.count == 0 && job->walk.folders != FOLDERS_RECURSE && is_pipe("-");

	for (size_t i = 0; terminal && !live && i < job->files.count; i++)
		live = is_pipe(job->files.at[i]);
	mode->summary.warn = report.print;
	mode->summary.context = report.context;
	summary_begin(&mode->summary, terminal, live);
}

static void
set_layout(struct mode *mode, const struct row_layout *layout, struct buffer *out)
{
	(void)out;
	((struct summarize_mode *)mode)->summary.style.key_layout = layout;
}

static void
end_run(struct mode *mode, struct sink *sink)
{
	summary_end(&((struct summarize_mode *)mode)->summary, sink);
}

static void
release(struct mode *mode)
{
	summary_free(&((struct summarize_mode *)mode)->summary);
}

/* From the job */

static enum key_form
choose_key_form(const struct job *job)
{
	const struct summary_options *options = &job->summary;
	const string_list *listed =
	    options->group_by.count > 0 ? &options->group_by : &job->rows.fields;

	if (options->kinds)
		return KEY_KIND;
	if (job->templates.count > 0)
		return KEY_RESULT;
	if (options->group_by.count == 0 && (options->calc.count > 0 || options->every > 0))
		return KEY_NONE;
	if (options->group_by.count == 0 && job->rows.style == ROWS_PLAIN)
		return KEY_RESULT;
	return listed->count == 1 && strchr(listed->at[0], ',') == NULL &&
	               job->rows.style != ROWS_JSON && !job_has_prefix(job)
	           ? KEY_FIELD
	           : KEY_TUPLE;
}

static bool
check_options(const struct job *job, const struct summary_spec *spec)
{
	const struct summary_options *options = &job->summary;

	if (options->every > TIMESTAMP_LONGEST_INTERVAL)
		warnx("--every: the limit is %" PRId64 " seconds", TIMESTAMP_LONGEST_INTERVAL);
	else if (job->invert && (spec->operands.count > 0 || options->weight != NULL))
		warnx("-v cannot be used with %s: the lines that it selects have no fields",
		      options->weight != NULL ? "--weight" : spec->operands.at[0].option);
	else if (job->rows.fields.count > 0 && options->kinds)
		warnx("--fields cannot be used with --kinds; use -p for the kinds of some fields");
	else if (job->rows.fields.count > 0 && spec->key.form == KEY_NONE)
		warnx("--fields cannot be used with %s; use --group-by to choose the key",
		      options->calc.count > 0 ? "--calc" : "--every");
	else
		return true;
	return false;
}

static bool
check_key_names(const struct job *job, const struct summary_spec *spec)
{
	const string_list *lists = &job->summary.group_by;

	for (size_t i = 0; job->rows.style != ROWS_PLAIN && i < lists->count; i++) {
		for (const char *list = lists->at[i]; list != NULL;) {
			struct span name = grammar_take_name(&list);

			if (summary_adds_name(spec, name)) {
				warnx("--group-by: the summary adds a field named '%.*s' too",
				      field_shown(name), name.start);
				return false;
			}
		}
	}
	return true;
}

static bool
read_options(const struct job *job, struct summary_spec *spec)
{
	for (size_t i = 0; i < job->summary.calc.count; i++)
		if (!summary_spec_add_aggregates(spec, job->summary.calc.at[i]))
			return false;
	return summary_spec_set_order(spec, job->summary.sort) && check_options(job, spec) &&
	       check_key_names(job, spec);
}

static size_t
add_field(struct plan *plan, const char *option, const char *name)
{
	schema_use(&plan->schema, COLUMN_MATCH);
	return schema_add(&plan->schema, span_of_string(name),
	                  (struct mention){ .option = option });
}

/* Without -p, the key is the match, the line for --kinds, or the fields of a row. */
static bool
prepare_key(struct summarize_mode *mode, struct plan *plan)
{
	const struct job *job = mode->job;
	enum key_form form = mode->summary.spec.key.form;

	plan->has_rows = form == KEY_FIELD || form == KEY_TUPLE;
	plan->needs_one_layout = plan->has_rows && mode->summary.has_header;
	if (plan->has_rows)
		schema_use(&plan->schema, COLUMN_MATCH);
	if (job->rows.style == ROWS_PLAIN)
		plan->rows = (struct row_options){ .style = ROWS_TSV };
	if (job->summary.group_by.count > 0) {
		plan->rows.fields = job->summary.group_by;
		plan->rows.fields_option = "--group-by";
	}
	if (form == KEY_RESULT && plan->templates.count == 0 && !plan_add_template(plan, "$0"))
		return false;
	if (form == KEY_RESULT)
		mode_prefix_templates(plan);
	if (plan->has_rows && job->style.numbers)
		schema_use(&plan->schema, COLUMN_LINE_NUMBER);
	mode->key_column = NOWHERE;
	assert(form != KEY_FIELD || plan->rows.fields.count == 1);
	if (form == KEY_FIELD)
		mode->key_column =
		    add_field(plan, plan->rows.fields_option, plan->rows.fields.at[0]);
	else if (form == KEY_KIND && plan->templates.count == 0)
		mode->key_column = COLUMN_LINE_TEXT;
	else if (plan->templates.count == 1)
		mode->key_column = template_sole_column(plan->templates.at);
	return true;
}

static bool
prepare(struct mode *base, struct plan *plan)
{
	struct summarize_mode *mode = (struct summarize_mode *)base;
	struct summary_spec *spec = &mode->summary.spec;
	const char *weight = mode->job->summary.weight;

	if (!read_options(mode->job, spec))
		return false;
	plan->summary = spec;
	base->traits.wants_lines = spec->key.form == KEY_KIND
	                               ? plan->templates.count == 0
	                               : spec->key.form == KEY_NONE && spec->aggregates.count == 0;
	if (spec->every > 0)
		schema_use(&plan->schema, COLUMN_TIME);
	for (size_t i = 0; i < spec->operands.count; i++)
		spec->operands.at[i].column =
		    add_field(plan, spec->operands.at[i].option, spec->operands.at[i].field);
	mode->weight_column = weight != NULL ? add_field(plan, "--weight", weight) : NOWHERE;
	return prepare_key(mode, plan);
}

struct mode *
summarize_mode_new(const struct job *job)
{
	struct summarize_mode *mode = must(calloc(1, sizeof *mode));
	const struct summary_options *options = &job->summary;

	mode->job = job;
	mode->summary = (struct summary){
		.spec = { .every = options->every,
		          .key = { choose_key_form(job), job->rows.style, job->rows.raw_cells },
		          .reverse = options->reverse },
		.style = { .color = job->color,
		           .terminator = job->input.terminator,
		           .top = options->top },
		.has_header = job->header && row_style_has_header(job->rows.style),
	};
	mode->mode = (struct mode){
		.name = "summarize",
		.traits = { .needs_first_time = options->every > 0,
		            .accumulates = true,
		            .leaves_input = true, },
		.state_size = sizeof(struct summarizer),
		.prepare = prepare,
		.set_layout = set_layout,
		.begin_run = begin_run,
		.begin_block = summarizer_begin_block,
		.take = summarizer_take,
		.end_block = summarizer_end_block,
		.free_state = summarizer_free,
		.end_run = end_run,
		.release = release,
	};
	return &mode->mode;
}

/*
 * bind.c: fits a plan to one parser: its conditions, its rows, the slots of its fields, its
 * stages.
 */
#include "plan/bind.h"

#include <stdlib.h>

#include "formats/registry.h"
#include "output/terminal/caret.h"
#include "parse/pattern.h"
#include "plan/requirements.h"
#include "plan/stages.h"

static bool
complain_at(struct buffer *messages, const char *label, struct span text, const struct error *error)
{
	buffer_add_string(messages, PACKAGE_NAME ": ");
	if (label != NULL) { /* it may name a file of patterns */
		caret_add_visible(messages, label, strchr(label, '\0'));
		buffer_add_string(messages, ": ");
	}
	buffer_printf(messages, "%s\n", error->message);
	if (text.start != NULL)
		caret_show(messages, text.start, span_length(text), error->offset);
	return false;
}

bool
plan_complain(struct buffer *messages, const char *option, const char *text,
              const struct error *error)
{
	return complain_at(messages, option,
	                   text != NULL ? span_of_string(text) : (struct span){ 0 }, error);
}

/* A pattern from -f is named by its file and line. */
static bool
complain_of_pattern(struct buffer *messages, const struct job *job, const struct error *error)
{
	if (error->pattern >= job->patterns.count)
		return plan_complain(messages, NULL, NULL, error);

	struct rx_pattern pattern = job->patterns.at[error->pattern];
	struct buffer place = { 0 };

	for (size_t i = 0; i < job->pattern_files.count; i++) {
		const struct pattern_file *file = &job->pattern_files.at[i];

		if (error->pattern >= file->first && error->pattern < file->first + file->count)
			buffer_printf(&place, "%s:%zu", file->name,
			              error->pattern - file->first + 1);
	}
	complain_at(messages, place.data,
	            (struct span){ pattern.text, pattern.text + pattern.length }, error);
	buffer_free(&place);
	return false;
}

/* Parsers */

static struct parser *
open_format(const struct plan *plan, const char *format, struct buffer *messages)
{
	struct error error;
	struct parser *parser =
	    log_format_parser_new(format, &plan->regex, plan->window.format, &error);

	if (parser == NULL)
		plan_complain(messages, "--parse", format, &error);
	return parser;
}

struct parser *
bind_open_parser(const struct plan *plan, struct buffer *messages)
{
	const struct job *job = plan->job;
	struct error error;
	struct rx *rx;

	if (job->parse)
		return open_format(plan, job->log_format, messages);
	if (engine_accepts(
	        rx_parse(&rx, job->patterns.at, job->patterns.count, &plan->regex, &error)))
		return pattern_parser_new(rx, plan->regex.one_subject);
	complain_of_pattern(messages, job, &error);
	return NULL;
}

static bool
check_fields(const struct parser *parser, const struct schema *schema, struct buffer *messages)
{
	for (size_t column = COLUMN_FIRST_NAMED; column < schema->fields.count; column++) {
		const struct field *field = &schema->fields.at[column];
		struct error error;

		if (!parser_check(parser, span_of_string(field->name), &error)) {
			error.offset = field->mention.offset;
			return plan_complain(messages, field->mention.option, field->mention.text,
			                     &error);
		}
	}
	return true;
}

/* Conditions */

static const struct buffer *
load_list(void *context, const char *path)
{
	const struct plan *plan = *(const struct plan **)context;
	struct bindings *bindings = plan->bindings;
	size_t i = 0;

	while (i < bindings->lists.count && strcmp(bindings->lists.at[i].path, path) != 0)
		i++;
	if (i == bindings->lists.count) {
		struct list_file list = { .path = must(strdup(path)) };

		list.is_good = plan->job->load_list(plan->job, path, &list.lines);
		ARRAY_ADD(&bindings->lists, list);
	}
	return bindings->lists.at[i].is_good ? &bindings->lists.at[i].lines : NULL;
}

static bool
parse_conditions(const struct plan *plan, const struct parser *parser, struct schema *schema,
                 struct condition **condition, struct buffer *messages)
{
	const string_list *texts = &plan->job->conditions;
	struct condition_options options = { plan->regex.bytes, plan->window.format, load_list,
		                             &plan };
	struct error error;

	if (texts->count == 0)
		return true;
	*condition = condition_new(texts->at, texts->count, parser, schema, &options, &error);
	return *condition != NULL ||
	       plan_complain(messages, "--where", texts->at[error.pattern], &error);
}

/* The first format is JSON, which may have any field. Its messages are the ones that are shown. */
bool
bind_check_for_any_format(const struct plan *plan, struct condition **condition,
                          struct buffer *messages)
{
	struct buffer first = { 0 }, later = { 0 };
	bool is_good = false;

	for (size_t i = 0; !is_good && log_format_name(i) != NULL; i++) {
		struct buffer *own = i == 0 ? &first : &later;
		struct parser *parser = open_format(plan, log_format_name(i), own);
		struct schema schema;

		schema_copy(&schema, &plan->schema);
		is_good = parser != NULL && check_fields(parser, &schema, own) &&
		          parse_conditions(plan, parser, &schema, condition, own);
		schema_free(&schema);
		parser_free(parser);
	}
	if (!is_good)
		buffer_add_span(messages, buffer_span(&first));
	buffer_free(&first);
	buffer_free(&later);
	return is_good;
}

/* Binding */

static bool
bind_rows(const struct plan *plan, struct bound_plan *bound)
{
	struct error error;

	if (!plan->has_rows)
		return true;
	if (!row_layout_make(&bound->layout, &plan->rows, bound->scan.parser, &bound->scan.schema,
	                     &error))
		return plan_complain(&bound->errors, NULL, NULL, &error);
	row_layout_compile(&bound->layout, &bound->row_template);
	bound->output = (struct row_output){ &bound->row_template, 1, &bound->layout };
	return true;
}

static void
add_time_field(struct scan_plan *scan, const char *name)
{
	struct time_fields *fields = &scan->time_fields;

	if (parser_has(scan->parser, span_of_string(name)))
		fields->columns[fields->count++] =
		    schema_add(&scan->schema, span_of_string(name), (struct mention){ 0 });
}

/* Without --time, a format's time is under the first of the usual names that a line has. */
static void
bind_time_fields(const struct plan *plan, struct bound_plan *bound)
{
	struct scan_plan *scan = &bound->scan;
	struct time_fields *fields = &scan->time_fields;

	bound->needs_time =
	    schema_uses(&scan->schema, COLUMN_TIME) || window_is_bounded(&plan->window);
	fields->is_named = plan->time_column != NOWHERE;
	if (scan->parser == NULL || !bound->needs_time)
		return;
	if (fields->is_named)
		fields->columns[fields->count++] = plan->time_column;
	if (fields->is_named || scan->parser->format == NULL)
		return;
	for (size_t i = 0; i < FIRST_TIME_KEYS; i++)
		add_time_field(scan, first_time_keys[i]);
	if (!scan->parser->has_keys)
		add_time_field(scan, "msec"); /* nginx's variable for Unix time */
}

/* Only a format that a regex reads has a field to offer. Otherwise the line is searched. */
static void
bind_level_source(const struct plan *plan, struct scan_plan *scan)
{
	const struct parser *parser = scan->parser;
	struct level_source *source = &scan->level_source;

	source->rows_are_entries = parser->format != NULL || plan->record_start != NULL;
	if (!schema_uses(&scan->schema, COLUMN_LEVEL) || parser->format == NULL ||
	    parser->rx == NULL)
		return;
	for (size_t i = 0; i < parser->names.count && source->key == NULL; i++) {
		struct span name = span_of_string(parser->names.at[i]);

		source->key = level_find_key(name);
		if (source->key != NULL)
			source->column = schema_add(&scan->schema, name, (struct mention){ 0 });
	}
}

static bool
bind_fields(const struct plan *plan, struct bound_plan *bound)
{
	struct scan_plan *scan = &bound->scan;
	struct error error;

	if (!parse_conditions(plan, scan->parser, &scan->schema, &scan->condition,
	                      &bound->errors) ||
	    !check_fields(scan->parser, &scan->schema, &bound->errors) || !bind_rows(plan, bound) ||
	    !check_fields(scan->parser, &scan->schema, &bound->errors))
		return false;
	/* A format's match is its line, so the match shows at no cost which lines do not fit. */
	if (plan->job->parse || condition_tells_matches_apart(scan->condition))
		schema_use(&scan->schema, COLUMN_MATCH);
	if (plan->mode->add_fields != NULL)
		plan->mode->add_fields(plan->mode, scan->parser, &scan->schema);
	bind_time_fields(plan, bound);
	bind_level_source(plan, scan);
	return parser_bind(scan->parser, &scan->schema, &error) ||
	       complain_of_pattern(&bound->errors, plan->job, &error);
}

struct bound_plan *
bind_parser(const struct plan *plan, struct parser *parser)
{
	struct bound_plan *bound = must(calloc(1, sizeof *bound));

	bound->older = plan->bindings->newest;
	plan->bindings->newest = bound;
	bound->output = (struct row_output){ plan->templates.at, plan->templates.count, NULL };
	bound->scan.parser = parser;
	bound->scan.time_format = plan->window.format;
	schema_copy(&bound->scan.schema, &plan->schema);
	if (parser == NULL)
		bind_time_fields(plan, bound);
	if (parser == NULL || bind_fields(plan, bound)) {
		stages_choose(plan, bound);
		requirements_choose(plan, bound);
	}
	return bound;
}

void
bind_skip_boms(const struct plan *plan, const struct bound_plan *bound)
{
	if (plan->skips_boms && bound->scan.parser != NULL && bound->scan.parser->rx != NULL)
		rx_skip_boms(bound->scan.parser->rx);
}

static struct bound_plan *
bind_guessed_format(const struct plan *plan, const char *format)
{
	struct buffer errors = { 0 };
	struct parser *parser = open_format(plan, format, &errors);
	struct bound_plan *bound = bind_parser(plan, parser);

	bound->guessed_format = format;
	if (parser == NULL)
		bound->errors = errors;
	else if (bound->errors.length == 0)
		bind_skip_boms(plan, bound);
	return bound;
}

const struct bound_plan *
plan_bind(const struct plan *plan, const char *format)
{
	assert(plan->guesses && format != NULL);
	pthread_mutex_lock(&plan->bindings->lock);

	const struct bound_plan *bound = plan->bindings->newest;

	while (bound != NULL && bound->guessed_format != format)
		bound = bound->older;
	if (bound == NULL)
		bound = bind_guessed_format(plan, format);
	pthread_mutex_unlock(&plan->bindings->lock);
	return bound;
}

void
bind_free_all(struct bindings *bindings)
{
	for (struct bound_plan *bound = bindings->newest, *older; bound != NULL; bound = older) {
		older = bound->older;
		template_free(&bound->row_template);
		row_layout_free(&bound->layout);
		free(bound->scan.stages.at);
		requirements_free(&bound->scan.requirements);
		condition_free(bound->scan.condition);
		parser_free(bound->scan.parser);
		schema_free(&bound->scan.schema);
		buffer_free(&bound->errors);
		free(bound);
	}
	for (size_t i = 0; i < bindings->lists.count; i++) {
		free(bindings->lists.at[i].path);
		buffer_free(&bindings->lists.at[i].lines);
	}
	free(bindings->lists.at);
	pthread_mutex_destroy(&bindings->lock);
	free(bindings);
}

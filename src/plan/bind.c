#include "plan/bind.h"

#include <err.h>
#include <stdlib.h>

#include "expr/modifier/pseudonym.h"
#include "output/terminal/caret.h"
#include "parse/pattern.h"

void
engine_failed(enum rx_status status)
{
	if (status == RX_NO_MEMORY)
		out_of_memory();
	errx(EXIT_TROUBLE, "the chosen engine cannot do this job");
}

/* False if the engine refused, which the caller explains. */
static bool
accepted(enum rx_status status)
{
	if (status == RX_NO_MEMORY)
		out_of_memory();
	return status == RX_OK;
}

/* Shows an error in the argument of an option. Always false. */
static bool
reject(const char *what, const char *source, const struct error *error)
{
	caret_warn(source, strlen(source), error->offset, "%s: %s", what, error->message);
	return false;
}

static bool
reject_pattern(const struct job *job, const struct error *error)
{
	if (error->pattern >= job->patterns.count) {
		warnx("%s", error->message);
		return false;
	}

	struct rx_pattern pattern = job->patterns.at[error->pattern];

	for (size_t i = 0; i < job->pattern_files.count; i++) {
		const struct pattern_file *file = &job->pattern_files.at[i];

		if (error->pattern >= file->first && error->pattern < file->first + file->count) {
			caret_warn(pattern.text, pattern.length, error->offset, "%s:%zu: %s",
			           file->name, error->pattern - file->first + 1, error->message);
			return false;
		}
	}
	caret_warn(pattern.text, pattern.length, error->offset, "%s", error->message);
	return false;
}

static bool
load_grok(struct rx_grok *grok, const struct job *job)
{
	struct error error;

	for (size_t i = 0; i < job->grok_files.count; i++) {
		const struct grok_file *file = &job->grok_files.at[i];
		size_t line = 1;

		enum rx_status status = rx_grok_load(grok, file->text, file->length, &error);

		if (status == RX_NONE)
			warnx("%s: warning: it has no grok definitions; each is a line of NAME, a "
			      "space and a pattern",
			      file->name);
		if (status == RX_NONE || accepted(status))
			continue;
		for (size_t at = 0; at < MIN(error.offset, file->length); at++)
			line += file->text[at] == '\n';
		caret_warn(file->text, file->length, error.offset, "%s:%zu: %s", file->name, line,
		           error.message);
		return false;
	}
	return true;
}

/* What any one pattern decides for the whole run. */
static void
note_traits(struct query *query, const struct rx *rx)
{
	query->asks_for_cr |= rx_asks_for_cr(rx);
	query->asks_for_bom |= rx_asks_for_bom(rx);
	query->may_give_up |= rx_may_give_up(rx);
}

/* Patterns that only tell whether a line matches */

static bool
compile_filter(struct query *query, struct rx **rx, const char *option,
               const struct rx_pattern *patterns, size_t count, const struct rx_options *options)
{
	struct error error;

	if (!accepted(rx_parse(rx, patterns, count, options, &error)) ||
	    !accepted(rx_compile(*rx, &error))) {
		struct rx_pattern bad = patterns[error.pattern < count ? error.pattern : 0];

		caret_warn(bad.text, bad.length, error.offset, "%s: %s", option, error.message);
		return false;
	}
	note_traits(query, *rx);
	return true;
}

static bool
compile_line_filters(struct query *query, const struct job *job, struct rx_options options)
{
	options.engine = RX_AUTO;
	for (size_t i = 0; i < job->line_filters.count; i++) {
		const struct line_test_patterns *filter = &job->line_filters.at[i];

		if (!ARRAY_PUSH(&query->filters, (struct line_test){ .wanted = filter->wanted }))
			out_of_memory();
		if (!compile_filter(query, &query->filters.at[i].rx,
		                    filter->wanted ? "--and" : "--not", filter->patterns.at,
		                    filter->patterns.count, &options))
			return false;
	}
	return true;
}

/* What a record is does not depend on what is sought in it, or how: -E would misread a \d. */
static bool
compile_record_start(struct query *query, const struct job *job, const struct rx_grok *grok)
{
	struct rx_options options = {
		.syntax = RX_PERL,
		.bytes = job->regex.bytes,
		.terminator = job->regex.terminator,
		.grok = grok,
		.without = job->regex.without,
	};

	if (job->record_start == NULL)
		return true;
	query->record_pattern = (struct rx_pattern){ job->record_start, strlen(job->record_start) };
	return compile_filter(query, &query->record_start, "--record-start", &query->record_pattern,
	                      1, &options);
}

/* What a match must report */

static bool
load_list(const void *context, const char *path, struct buffer *lines)
{
	struct query_compiler *compiler = *(struct query_compiler *const *)context;
	size_t i = 0;

	while (i < compiler->lists.count && strcmp(compiler->lists.at[i].path, path) != 0)
		i++;
	if (i == compiler->lists.count) {
		if (!ARRAY_PUSH(&compiler->lists, (struct list_file){ .path = must(strdup(path)) }))
			out_of_memory();
		if (!compiler->job->load_list(compiler->job, path, &compiler->lists.at[i].lines))
			return false;
	}
	buffer_add(lines, compiler->lists.at[i].lines.data, compiler->lists.at[i].lines.length);
	return true;
}

static bool
compile_conditions(struct query *query, struct query_compiler *compiler)
{
	const struct job *job = compiler->job;
	struct where_options options = { .bytes = job->regex.bytes,
		                         .time_format = compiler->time_format,
		                         .load = load_list,
		                         .context = &compiler };
	struct error error;

	if (job->conditions.count == 0)
		return true;
	query->where = where_compile(job->conditions.at, job->conditions.count, query->source,
	                             &options, &error);
	if (query->where == NULL)
		return reject("--where", job->conditions.at[error.pattern], &error);
	for (size_t i = 0; where_regex(query->where, i) != NULL; i++)
		note_traits(query, where_regex(query->where, i));
	return true;
}

static void
add_template(struct query *query, const struct job *job, const struct mode *mode,
             struct template *template)
{
	bool ends_with_nul = job->input.terminator == '\0' && job->format.format == FORMAT_NONE;

	if (mode->traits.ends_results)
		template_end_with(template, ends_with_nul ? '\0' : '\n');
	if (!ARRAY_PUSH(&query->templates, template))
		out_of_memory();
}

static bool
compile_templates(struct query *query, const struct job *job, const struct mode *mode)
{
	struct error error;
	struct template *template;

	for (size_t i = 0; i < job->templates.count; i++) {
		const char *source = job->templates.at[i];

		if (job->literal_templates)
			template = template_of_text(source, strlen(source));
		else if ((template = template_compile(source, strlen(source), query->source,
		                                      job->regex.bytes, &error)) == NULL)
			return reject("template", source, &error);
		add_template(query, job, mode, template);
	}
	if (mode->traits.makes_key)
		return true;
	if (job->format.format == FORMAT_NONE || (query->stands_in && job->fields.count == 0))
		return true;
	template = format_compile(&job->format, query->source, &query->header, &error);
	if (template == NULL) {
		warnx("%s", error.message);
		return false;
	}
	add_template(query, job, mode, template);
	return true;
}

static void
find_usual_time_fields(struct query *query)
{
	static const char *const names[MOST_TIME_FIELDS] = {
		"time", "timestamp", "@timestamp", "ts", "time_local", "time_iso8601",
	};
	struct field field = { FIELD_IN_SLOT, 0 };

	for (size_t i = 0; i < COUNT_OF(names); i++)
		if (field_source_track_optional(query->source, field_name_of(names[i]),
		                                &field.slot))
			query->time_fields[query->time_field_count++] = field;
}

static bool
find_time_fields(struct query *query, const struct job *job, const struct mode *mode)
{
	const char *name = job->time.field;
	struct error error;

	query->needs_time = (query->source->needs & NEEDS_TIME) || mode->traits.needs_first_time ||
	                    job->time.since != NULL || job->time.until != NULL;
	if (name == NULL) {
		if (job->parse && query->needs_time)
			find_usual_time_fields(query);
		return true;
	}
	if (!field_find(query->source, field_name_of(name), RX_LAST_CAPTURE, query->time_fields,
	                &error, 0))
		return reject("--time", name, &error);
	if (query->time_fields[0].kind != FIELD_IN_SLOT &&
	    query->time_fields[0].kind != FIELD_LINE_TEXT) {
		warnx("--time: %s is no part of a line", name);
		return false;
	}
	query->time_field_count = 1;
	query->time_field_is_named = true;
	return true;
}

static bool
parse_patterns(struct query *query, const struct job *job, const struct rx_options *options)
{
	struct error error;
	struct rx *rx;

	if (!accepted(rx_parse(&rx, job->patterns.at, job->patterns.count, options, &error)))
		return reject_pattern(job, &error);
	query->source = groups_source_new(rx);
	return true;
}

static bool
open_source(struct query *query, const struct query_compiler *compiler,
            const struct rx_options *options)
{
	struct error error;

	if (query->format == NULL)
		return parse_patterns(query, compiler->job, options);
	query->source =
	    log_format_source_new(query->format, options, compiler->time_format, &error);
	return query->source != NULL || reject("--parse", query->format, &error);
}

/* A log format's regex spells CRs and BOMs for reasons of its own, which are not the user's. */
static void
apply_line_rules(struct query *query, const struct job *job)
{
	struct rx *rx = field_source_regex(query->source);

	if (query->format == NULL)
		note_traits(query, rx);
	if (query->asks_for_bom || job->input.raw)
		return;
	if (rx != NULL)
		rx_skip_boms(rx);
	for (size_t i = 0; i < query->filters.count; i++)
		rx_skip_boms(query->filters.at[i].rx);
	if (query->record_start != NULL)
		rx_skip_boms(query->record_start);
}

/* The query has its number and format, and is otherwise zeroed. */
static bool
compile_parts(struct query *query, struct query_compiler *compiler)
{
	const struct job *job = compiler->job;
	struct mode *mode = compiler->mode;
	struct rx_options options = job->regex;
	struct error error;

	options.grok = compiler->grok;
	/* Or else replacing %{GREEDYDATA} would delete a record's stack trace. */
	options.grok_dot_follows_pattern = job->mode == MODE_REWRITE;
	options.one_subject = job->record_start != NULL;
	if (!open_source(query, compiler, &options))
		return false;
	query->has_spans = job->parse || mode->traits.needs_spans || job->templates.count > 0 ||
	                   job->stats || job->conditions.count > 0 || job->time.field != NULL;
	if (query->has_spans)
		field_of_source(query->source, "0", RX_LAST_CAPTURE);
	if (!compile_line_filters(query, job, options) ||
	    !compile_record_start(query, job, compiler->grok) ||
	    !compile_conditions(query, compiler) || !compile_templates(query, job, mode) ||
	    (mode->prepare != NULL && !mode->prepare(mode, query)) ||
	    !find_time_fields(query, job, mode))
		return false;
	if (!accepted(field_source_compile(query->source, &error)))
		return reject_pattern(job, &error);
	apply_line_rules(query, job);
	return true;
}

bool
query_compile(struct query *query, struct query_compiler *compiler)
{
	const struct job *job = compiler->job;
	bool stands_in = job->parse && job->log_format == NULL;

	/* JSON can stand in for any format, since it may have any field. */
	*query = (struct query){ .format = stands_in ? "json" : job->log_format,
		                 .stands_in = stands_in };
	return compile_parts(query, compiler);
}

const struct query *
query_for_format(struct query_compiler *compiler, size_t format)
{
	pthread_mutex_lock(&compiler->lock);
	if (!compiler->tried[format]) {
		struct query *query = must(malloc(sizeof *query));

		*query = (struct query){ .number = 1 + format, .format = log_format_name(format) };
		if (compile_parts(query, compiler)) {
			compiler->by_format[format] = query;
		} else {
			query_free(query);
			free(query);
		}
		compiler->tried[format] = true;
	}
	pthread_mutex_unlock(&compiler->lock);
	return compiler->by_format[format];
}

bool
query_compiler_start(struct query_compiler *compiler)
{
	const struct job *job = compiler->job;

	if (pthread_mutex_init(&compiler->lock, NULL) != 0)
		out_of_memory();
	if (job->hash_key_file != NULL && !pseudonym_load_key(job->hash_key_file))
		return false;
	if (job->grok)
		compiler->grok = must(rx_grok_new());
	return !job->grok || load_grok(compiler->grok, job);
}

void
query_compiler_free(struct query_compiler *compiler)
{
	for (size_t i = 0; i < LOG_FORMAT_COUNT; i++) {
		if (compiler->by_format[i] != NULL)
			query_free(compiler->by_format[i]);
		free(compiler->by_format[i]);
	}
	for (size_t i = 0; i < compiler->lists.count; i++) {
		free(compiler->lists.at[i].path);
		buffer_free(&compiler->lists.at[i].lines);
	}
	free(compiler->lists.at);
	if (compiler->grok != NULL)
		rx_grok_free(compiler->grok);
	pthread_mutex_destroy(&compiler->lock);
}

void
query_free(struct query *query)
{
	for (size_t i = 0; i < query->templates.count; i++)
		template_free(query->templates.at[i]);
	for (size_t i = 0; i < query->filters.count; i++)
		rx_free(query->filters.at[i].rx);
	free(query->mode_state);
	free(query->templates.at);
	free(query->filters.at);
	buffer_free(&query->header);
	if (query->where != NULL)
		where_free(query->where);
	rx_free(query->record_start);
	field_source_free(query->source);
}

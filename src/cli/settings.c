#include "cli/settings.h"

#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/lists.h"
#include "cli/values.h"

enum { USUAL_SLACK = 5 * 60 }; /* in seconds */

enum binary_files { BINARY_WITHHOLD, BINARY_TEXT, BINARY_SKIP }; /* as --binary-files lists them */

/* The job, and the choices that only shape it once all are known. */
struct job_builder {
	struct job *job;
	const struct command *command;
	uint64_t context;
	enum level level;
	enum color_choice color;
	enum binary_files binary_files;
};

static bool
has(const struct job_builder *builder, enum option_id id)
{
	return command_has(builder->command, id);
}

/* Whether the first was given, and later than the second. */
static bool
beats(const struct job_builder *builder, enum option_id first, enum option_id second)
{
	return builder->command->last[first] > builder->command->last[second];
}

/* Options whose order or value matters */

static void
append(string_list *list, const char *value)
{
	ARRAY_ADD(list, value);
}

static bool
apply_choice(struct job_builder *builder, const struct argument *argument)
{
	static const enum rx_syntax matchers[] = { RX_PERL, RX_BASIC, RX_FIXED };
	struct job *job = builder->job;
	size_t choice = 0;

	if (!value_as_choice(argument, &choice))
		return false;
	switch (argument->id) {
	case OPT_MATCHER:
		job->regex.syntax = choice < COUNT_OF(matchers) ? matchers[choice] : RX_EXTENDED;
		break;
	case OPT_POLICY:
		job->regex.policy = (enum rx_policy)choice;
		break;
	case OPT_ENGINE:
		job->regex.engine = (enum rx_engine)choice;
		break;
	case OPT_DOT:
		job->drawing = (enum rx_drawing)choice;
		break;
	case OPT_DIRECTORIES:
		job->walk.folders = (enum walk_folders)choice;
		break;
	case OPT_DEVICES:
		job->walk.devices = choice == 0 ? DEVICES_READ : DEVICES_SKIP;
		break;
	default:
		builder->binary_files = (enum binary_files)choice;
	}
	return true;
}

static bool
apply_size(const struct argument *argument, size_t *size)
{
	uint64_t count;

	if (!value_as_count(argument, 1, &count))
		return false;
	*size = (size_t)MIN(count, SIZE_MAX);
	return true;
}

static bool
apply_encoding(struct job *job, const char *name)
{
	job->input.encoding = name;
	if (input_knows_encoding(name))
		return true;
	warnx("unknown encoding '%s' for --encoding: 'iconv -l' lists the known ones", name);
	return false;
}

/* False if the value is bad. */
static bool
apply_checked(struct job_builder *builder, const struct argument *argument)
{
	struct job *job = builder->job;

	switch (argument->id) {
	case OPT_MAX_COUNT:
		return value_as_limit(argument, &job->max_count);
	case OPT_AFTER_CONTEXT:
		return value_as_count(argument, 0, &job->after);
	case OPT_BEFORE_CONTEXT:
		return value_as_count(argument, 0, &job->before);
	case OPT_CONTEXT:
		return value_as_count(argument, 0, &builder->context);
	case OPT_TALLY:
		job->summary.top = SIZE_MAX;
		/* fall through */
	case OPT_KINDS:
		return argument->value == NULL || apply_size(argument, &job->summary.top);
	case OPT_EVERY:
		return value_as_whole_seconds(argument, &job->summary.every);
	case OPT_ASSUME_SORTED:
		job->time.slack = (struct decimal){ .whole = USUAL_SLACK };
		return argument->value == NULL || value_as_duration(argument, &job->time.slack);
	case OPT_PARSE: /* its choices are not the only values */
		return true;
	case OPT_LEVEL:
		return value_as_level(argument, &builder->level);
	case OPT_THREADS:
		return apply_size(argument, &job->threads);
	case OPT_MAX_LINE:
		return value_as_size(argument, &job->input.max_line);
	case OPT_RECORD_TIMEOUT:
		return value_as_milliseconds(argument, &job->input.record_timeout);
	case OPT_COLOR:
		return value_as_color_choice(argument, &builder->color);
	case OPT_ENCODING:
		return apply_encoding(job, argument->value);
	default:
		return option_specs[argument->id].choices == NULL || argument->value == NULL ||
		       apply_choice(builder, argument);
	}
}

static void
apply_plain(struct job_builder *builder, enum option_id id, const char *value)
{
	struct job *job = builder->job;

	/* clang-format off */
	switch (id) {
	case OPT_PERL_REGEXP:		job->regex.syntax = RX_PERL; break;
	case OPT_EXTENDED_REGEXP:	job->regex.syntax = RX_EXTENDED; break;
	case OPT_BASIC_REGEXP:		job->regex.syntax = RX_BASIC; break;
	case OPT_FIXED_STRINGS:		job->regex.syntax = RX_FIXED; break;
	case OPT_WHERE:			append(&job->conditions, value); break;
	case OPT_NUMBER:		append(&job->rows.numbers, value); break;
	case OPT_FIELDS:		append(&job->rows.fields, value); break;
	case OPT_GROUP_BY:		append(&job->summary.group_by, value); break;
	case OPT_CALC:			append(&job->summary.calc, value); break;
	case OPT_SORT:			job->summary.sort = value; break;
	case OPT_WEIGHT:		job->summary.weight = value; break;
	case OPT_PARSE:			job->log_format = value; break;
	case OPT_SINCE:			job->time.since = value; break;
	case OPT_UNTIL:			job->time.until = value; break;
	case OPT_TIME:			job->time.field = value; break;
	case OPT_TIME_FORMAT:		job->time.format = value; break;
	case OPT_ZONE:			job->time.zone = value; break;
	case OPT_HASH_KEY_FILE:		job->hash_key_file = value; break;
	case OPT_PRINT:
	case OPT_REPLACE:		append(&job->templates, value); break;
	case OPT_JSON:			job->rows.style = ROWS_JSON; break;
	case OPT_CSV:			job->rows.style = ROWS_CSV; break;
	case OPT_TSV:			job->rows.style = ROWS_TSV; break;
	case OPT_TREE:			job->rows.style = ROWS_TREE; break;
	case OPT_DIFF:			job->destination = TO_DIFF; break;
	case OPT_IN_PLACE:		job->destination = TO_FILE; job->backup_suffix = value; break;
	case OPT_GROUP_SEPARATOR:
	case OPT_NO_GROUP_SEPARATOR:	job->group_separator = value; break;
	case OPT_LABEL:			job->label = value; break;
	case OPT_RECORD_START:		job->record_start = value; break;
	case OPT_RECURSIVE:
	case OPT_DEREFERENCE_RECURSIVE:	job->walk.folders = FOLDERS_RECURSE; break;
	case OPT_TEXT:			builder->binary_files = BINARY_TEXT; break;
	case OPT_SKIP_BINARY:		builder->binary_files = BINARY_SKIP; break;
	case OPT_EXPLAIN:		job->action = ACTION_EXPLAIN; break;
	case OPT_DOT:			job->action = ACTION_DRAW; break;
	case OPT_GROK_LIST:		job->action = ACTION_LIST_GROK; break;
	case OPT_UNIX_BYTE_OFFSETS:	warnx("warning: --unix-byte-offsets (-u) is obsolete"); break;
	default:			break;
	}
	/* clang-format on */
}

/* Options that are only there or not */

static void
set_matching(const struct job_builder *builder, struct job *job)
{
	job->regex.ignore_case = beats(builder, OPT_IGNORE_CASE, OPT_NO_IGNORE_CASE);
	job->regex.whole_lines = has(builder, OPT_LINE_REGEXP);
	job->regex.whole_words = has(builder, OPT_WORD_REGEXP) && !job->regex.whole_lines;
	job->regex.bytes = has(builder, OPT_BYTES);
	job->regex.terminator = has(builder, OPT_NULL_DATA) ? '\0' : '\n';
	job->grok =
	    has(builder, OPT_GROK) || has(builder, OPT_GROK_FILE) || has(builder, OPT_GROK_LIST);
	job->parse = has(builder, OPT_PARSE);
	job->time.sorted = has(builder, OPT_ASSUME_SORTED);
	job->invert = has(builder, OPT_INVERT_MATCH);
	job->first_only = has(builder, OPT_FIRST);
	job->strict = has(builder, OPT_STRICT);
}

static void
add_level_condition(struct job *job, enum level least)
{
	char text[32];
	int length = snprintf(text, sizeof text, ".level>=%s", level_names[least]);

	append(&job->conditions, must(arena_copy(&job->texts, text, (size_t)length)));
}

static enum file_report
choose_report(const struct job_builder *builder)
{
	if (has(builder, OPT_QUIET))
		return REPORT_NOTHING;
	if (beats(builder, OPT_FILES_WITH_MATCHES, OPT_FILES_WITHOUT_MATCH))
		return REPORT_NAME_IF_MATCH;
	if (has(builder, OPT_FILES_WITHOUT_MATCH))
		return REPORT_NAME_IF_NONE;
	if (has(builder, OPT_COUNT_MATCHES) && !has(builder, OPT_INVERT_MATCH))
		return REPORT_MATCH_COUNT;
	if (has(builder, OPT_COUNT_MATCHES) || has(builder, OPT_COUNT))
		return REPORT_LINE_COUNT;
	return REPORT_RESULTS;
}

static void
set_searching(const struct job_builder *builder, struct job *job)
{
	job->report = choose_report(builder);
	job->only_matching = has(builder, OPT_ONLY_MATCHING);
	job->print_nuls = builder->binary_files == BINARY_TEXT;
	job->has_context = job->report == REPORT_RESULTS &&
	                   (has(builder, OPT_AFTER_CONTEXT) || has(builder, OPT_BEFORE_CONTEXT) ||
	                    has(builder, OPT_CONTEXT));
	if (!has(builder, OPT_AFTER_CONTEXT))
		job->after = builder->context;
	if (!has(builder, OPT_BEFORE_CONTEXT))
		job->before = builder->context;
}

static void
set_mode(const struct job_builder *builder, struct job *job)
{
	bool tally = false;

	for (enum option_id id = 0; id < OPTION_COUNT; id++)
		tally |= has(builder, id) && (option_specs[id].traits & TALLIES);
	job->summary.reverse = has(builder, OPT_REVERSE);
	job->summary.kinds = has(builder, OPT_KINDS);
	job->literal_templates = has(builder, OPT_LITERAL_TEMPLATE);
	if (has(builder, OPT_REPLACE))
		job->mode = MODE_REWRITE;
	else if (tally)
		job->mode = MODE_SUMMARIZE;
	else if (job->templates.count > 0 || job->rows.style != ROWS_PLAIN)
		job->mode = MODE_EXTRACT;

	job->rows.file = beats(builder, OPT_WITH_FILENAME, OPT_NO_FILENAME);
	job->rows.line = has(builder, OPT_LINE_NUMBER);
	job->rows.offset = has(builder, OPT_BYTE_OFFSET);
	job->rows.history = has(builder, OPT_HISTORY);
	job->rows.raw_cells = has(builder, OPT_RAW_CELLS);
	job->rows.counted = tally;
	job->header = !has(builder, OPT_NO_HEADER);
	job->matching_only = has(builder, OPT_MATCHING);
	job->must_match = has(builder, OPT_MUST_MATCH);
}

static void
set_input(const struct job_builder *builder, struct job *job)
{
	bool edits_folders = job->destination != TO_OUTPUT && job->walk.folders == FOLDERS_RECURSE;

	job->walk.follow_links = has(builder, OPT_DEREFERENCE_RECURSIVE);
	job->walk.skip_version_control = edits_folders;
	job->walk.regular_only = job->destination == TO_FILE;
	job->walk.skip_repeats = job->destination != TO_OUTPUT;
	job->input.terminator = job->regex.terminator;
	job->input.raw = has(builder, OPT_BINARY);
	job->input.archives = has(builder, OPT_ARCHIVES);
	job->input.strip_ansi = has(builder, OPT_STRIP_ANSI);
	job->input.lossless = job->destination != TO_OUTPUT;
	job->input.skip_binary = job->input.terminator != '\0' &&
	                         (builder->binary_files == BINARY_SKIP ||
	                          (edits_folders && builder->binary_files != BINARY_TEXT));
}

static enum file_names
choose_file_names(const struct job_builder *builder, const struct job *job)
{
	if (beats(builder, OPT_WITH_FILENAME, OPT_NO_FILENAME))
		return NAMES_ALWAYS;
	if (has(builder, OPT_NO_FILENAME) || job->mode != MODE_SEARCH)
		return NAMES_NEVER;
	return job->files.count > 1 ? NAMES_ALWAYS : NAMES_INSIDE_FOLDERS;
}

static void
set_output(const struct job_builder *builder, struct job *job)
{
	job->names = choose_file_names(builder, job);
	job->style.numbers = has(builder, OPT_LINE_NUMBER);
	job->style.offsets = has(builder, OPT_BYTE_OFFSET);
	job->style.initial_tab = has(builder, OPT_INITIAL_TAB);
	job->style.null_after_name = has(builder, OPT_NULL);
	job->color = builder->color == COLORS_ALWAYS ||
	             (builder->color == COLORS_AUTO && palette_is_welcome());
	if (job->color && job->mode != MODE_SUMMARIZE)
		palette_load(&job->style.palette);
	job->hush_files = has(builder, OPT_NO_MESSAGES);
	job->line_buffered = has(builder, OPT_LINE_BUFFERED);
	job->progress = !has(builder, OPT_NO_PROGRESS);
	job->stats = has(builder, OPT_STATS);
}

/* Tests and benchmarks turn these knobs, which never change a result. */
static unsigned
knob(const char *name)
{
	const char *value = getenv(name);

	return value != NULL ? (unsigned)strtonum(value, 0, INPUT_MAX_LINE, NULL) : 0;
}

/* What only the whole job shows */

static bool
check(const struct job *job)
{
	size_t templates = job->templates.count, patterns = job->parse ? 1 : job->patterns.count;
	bool names_files = job->files.count > 0;

	if (job->invert && job->templates.count > 0)
		return usage_error("-v cannot be used with -p");
	if (job->summary.group_by.count > 0 && (templates > 0 || job->rows.fields.count > 0))
		return usage_error("--group-by cannot be used with %s: both give the key",
		                   templates > 0 ? "-p" : "--fields");
	if (templates > 1 && templates != patterns)
		return usage_error("%zu templates for %zu pattern%s: give one, or one for each",
		                   templates, patterns, patterns == 1 ? "" : "s");
	for (size_t i = 0; i < job->files.count; i++)
		names_files &= strcmp(job->files.at[i], "-") != 0;
	if (job->destination == TO_FILE && job->action == ACTION_RUN && !names_files)
		return usage_error("--in-place needs files to be named, and not standard input");
	return true;
}

bool
job_from_command(struct job *job, const struct command *command)
{
	struct job_builder builder = { .job = job, .command = command };

	*job = (struct job){
		.drawing = RX_DRAW_TDFA,
		.max_count = UNLIMITED,
		.summary.top = SIZE_MAX,
		.rows.fields_option = "--fields",
		.group_separator = "--",
		.label = "(standard input)",
		.regex.without = knob("TAGREP_WITHOUT"),
		.input.block_size = knob("TAGREP_BLOCK_SIZE"),
	};
	for (size_t i = 0; i < command->options.count; i++) {
		const struct argument *argument = &command->options.at[i];

		if (!apply_checked(&builder, argument))
			return false;
		apply_plain(&builder, argument->id, argument->value);
	}
	if (builder.level != LEVEL_NONE)
		add_level_condition(job, builder.level);
	set_matching(&builder, job);
	set_searching(&builder, job);
	set_mode(&builder, job);
	set_input(&builder, job);
	if (!lists_gather(job, command))
		return false;
	set_output(&builder, job);
	return check(job);
}

void
job_free(struct job *job)
{
	free(job->patterns.at);
	free(job->pattern_files.at);
	free(job->grok_files.at);
	for (size_t i = 0; i < job->line_filters.count; i++)
		free(job->line_filters.at[i].patterns.at);
	free(job->line_filters.at);
	free(job->conditions.at);
	free(job->templates.at);
	free(job->rows.fields.at);
	free(job->rows.numbers.at);
	free(job->summary.group_by.at);
	free(job->summary.calc.at);
	free(job->files.at);
	free(job->globs.at);
	arena_free(&job->texts);
}

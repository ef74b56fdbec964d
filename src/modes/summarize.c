/*
 * summarize.c: --tally, and all that builds on it. A match gives a key, an interval, a weight and
 * the operands of the figures. Each thread counts them in a table of its own (summary/table.h), and
 * the tables merge at the end, at SIGINT, or for each frame of the live view.
 */
#include <err.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/inline.h"
#include "base/system.h"
#include "expr/expr.h"
#include "output/terminal/caret.h"
#include "run/worker.h"
#include "summary/kinds/mask.h"
#include "summary/summary.h"
#include "value/number/quantity.h"

enum { LONGEST_VALUE_SHOWN = 24 };

enum key_origin {
	KEY_NONE,
	KEY_TEMPLATE,        /* -p, $0, or the row of a format */
	KEY_MASKED_TEMPLATE, /* --kinds -p */
	KEY_MASKED_LINE,     /* --kinds */
};

struct summarize_mode {
	struct mode mode;
	const struct job *job;
	struct summary summary;
	enum key_origin key;
	enum scan scan;
	bool is_valid; /* else a message has been given, and `prepare` fails */
};

/* A query's mode_state. */
struct summary_fields {
	bool key_is_slot; /* the template is one bare field, which is counted where it lies */
	size_t key_slot;
	struct field weight;
	struct field operands[];
};

/* A worker's mode_state. */
struct summarizer {
	const struct summarize_mode *mode;
	struct shard *shard;
	struct summary_table *table; /* where the block is counted */
	struct buffer key, scratch;

	/* The block's first value that had to be left out: the rest of a message, or empty. */
	struct buffer complaint;
};

/* Counting */

static OUT_OF_LINE void
note_bad_value(struct summarizer *self, const char *option, const char *field, struct span text,
               const char *fault)
{
	if (self->complaint.length > 0)
		return;
	buffer_printf(&self->complaint, "%s: %s is ", option, field);
	if (text.start == NULL) {
		buffer_add_string(&self->complaint, "unset");
	} else {
		size_t length = (size_t)(text.end - text.start);

		buffer_add_byte(&self->complaint, '\'');
		caret_add_visible(&self->complaint, text.start,
		                  text.start + MIN(length, LONGEST_VALUE_SHOWN));
		buffer_add_string(&self->complaint, length > LONGEST_VALUE_SHOWN ? "...'" : "'");
	}
	buffer_printf(&self->complaint, ", %s", fault);
	buffer_add_byte(&self->complaint, '\0');
}

static uint64_t
read_weight(struct summarizer *self, struct field field, const struct match *match)
{
	struct span text = field_read(field, match, &self->scratch);
	struct quantity weight;

	if (text.start != NULL &&
	    quantity_parse(&weight, text.start, text.end) == QUANTITY_NUMBER &&
	    weight.fit == DECIMAL_EXACT && weight.value.whole >= 0 && weight.value.billionths == 0)
		return (uint64_t)weight.value.whole;
	note_bad_value(self, "--weight", self->mode->job->summary.weight, text,
	               "which is no count; such matches are left out");
	return 0;
}

static void
add_values(struct summarizer *self, const struct summary_fields *fields, const struct match *match,
           uint32_t row, uint64_t weight)
{
	const struct summary_spec *spec = self->table->spec;

	for (size_t i = 0; i < spec->operands.count; i++) {
		struct span text = field_read(fields->operands[i], match, &self->scratch);

		if (text.start != NULL &&
		    !summary_table_add_value(self->table, row, i, text, weight))
			note_bad_value(self, spec->operands.at[i].option,
			               spec->operands.at[i].field, text,
			               "which has over 18 digits; such values are left out");
	}
}

static inline struct span
span_of(const struct buffer *buffer)
{
	return (struct span){ buffer->data, buffer->data + buffer->length };
}

static ALWAYS_INLINE struct span
make_key(struct summarizer *self, struct worker *worker, const struct summary_fields *fields)
{
	const struct match *match = &worker->scanner.match;
	struct buffer *out = worker->view.out;
	struct span text = { match->line.start, match->line.end };

	if (self->mode->key == KEY_NONE)
		return summary_no_key();
	if (fields->key_is_slot && !worker->view.has_prefix &&
	    match->values->spans[fields->key_slot].start != NULL)
		return match->values->spans[fields->key_slot];
	out->length = 0;
	if (self->mode->key == KEY_TEMPLATE) {
		worker_add_result(worker);
		return span_of(out);
	}
	if (self->mode->key == KEY_MASKED_TEMPLATE) {
		worker_expand(worker, out);
		text = span_of(out);
	}
	self->key.length = 0;
	buffer_reserve(&self->key, 0);
	mask_line(&self->key, text.start, (size_t)(text.end - text.start));
	return span_of(&self->key);
}

/* Counts the scanner's match, or under -v the line that it was last placed on. */
static ALWAYS_INLINE void
count_match(struct summarizer *self, struct worker *worker)
{
	const struct summary_spec *spec = &self->mode->summary.spec;
	const struct summary_fields *fields = worker->scanner.query->mode_state;
	const struct match *match = &worker->scanner.match;
	int64_t interval = 0;
	uint64_t weight = 1;

	if (spec->every > 0) {
		if (match->time == NULL)
			return;
		interval = timestamp_interval(match->time, match->first_time, spec->every);
	}
	worker->view.result->count++;
	if (self->mode->job->summary.weight != NULL &&
	    (weight = read_weight(self, fields->weight, match)) == 0)
		return;

	uint32_t row =
	    summary_table_count(self->table, make_key(self, worker, fields), interval, weight);

	if (spec->operands.count > 0)
		add_values(self, fields, match, row, weight);
}

static void
count_block(struct summarizer *self, struct worker *worker)
{
	struct scanner *scanner = &worker->scanner;
	struct span gap;

	scanner_start(scanner, &worker->view, self->mode->scan);
	if (!worker->plan->selection.invert) {
		while (scanner_next(scanner))
			count_match(self, worker);
		return;
	}
	while (scanner_next_gap(scanner, &gap)) {
		for (struct line line = { .next = gap.start }; line.next < gap.end;) {
			line = view_line_from(&worker->view, line.next);
			scanner_place(scanner, line, NULL);
			count_match(self, worker);
		}
	}
}

/* A file gets one such message: that of its first bad value. */
static void
complain(struct summarizer *self, struct block_view *view)
{
	bool *has_complained = (bool *)view->file->mode_state;

	if (self->complaint.length > 0 && pipeline_await_turn(view->task) && !*has_complained) {
		view_complain(view, ": %s", self->complaint.data);
		view->file->trouble = *has_complained = true;
	}
	self->complaint.length = 0;
}

/*
 * Where the backtracker may end a file early, only its turn shows whether a block is wanted. Until
 * then it is counted in a table of its own.
 */
static void
scan(struct worker *worker)
{
	struct summarize_mode *mode = (struct summarize_mode *)worker->plan->mode;
	struct summarizer *self = (struct summarizer *)worker->mode_state;

	if (self->shard == NULL)
		*self = (struct summarizer){ mode, .shard = shards_add(&mode->summary.shards) };
	if (!worker->scanner.query->may_give_up) {
		self->table = *shard_lock(self->shard);
		count_block(self, worker);
		shard_unlock(self->shard);
	} else {
		self->table = summary_table_new(&mode->summary.spec);
		count_block(self, worker);
		if (pipeline_await_turn(worker->view.task)) {
			summary_table_merge(shard_lock(self->shard), self->table);
			shard_unlock(self->shard);
		} else {
			summary_table_free(self->table);
		}
	}
	worker->view.out->length = 0;
	complain(self, &worker->view);
}

static void
free_summarizer(struct mode *mode, void *state)
{
	struct summarizer *self = state;

	(void)mode;
	buffer_free(&self->key);
	buffer_free(&self->scratch);
	buffer_free(&self->complaint);
}

/* Preparing a query */

static bool
find_field(struct query *query, const char *option, const char *name, struct field *field)
{
	struct error error;

	if (field_find(query->source, field_name_of(name), RX_LAST_CAPTURE, field, &error, 0))
		return true;
	warnx("%s: %s", option, error.message);
	return false;
}

/* Without -p, the key is the match, or the row of a format. Plain fields are written as TSV. */
static struct template *
compile_key(const struct summarize_mode *mode, struct query *query)
{
	static const char option[] = "--fields";
	const struct job *job = mode->job;
	struct format_options format = job->format;
	struct error error;
	bool grouped = job->summary.group_by.count > 0;

	if (mode->summary.style.key_format == FORMAT_NONE)
		return template_compile("$0", 2, query->source, false, &error);
	if (format.format == FORMAT_NONE)
		format = (struct format_options){ .format = FORMAT_TSV };
	if (grouped) {
		format.fields = job->summary.group_by.at;
		format.field_count = job->summary.group_by.count;
	}

	struct template *template = format_compile(&format, query->source, &query->header, &error);

	if (template == NULL && grouped && strncmp(error.message, option, strlen(option)) == 0)
		warnx("--group-by%s", error.message + strlen(option));
	else if (template == NULL)
		warnx("%s", error.message);
	return template;
}

static bool
add_key_template(struct summarize_mode *mode, struct query *query)
{
	if (query->stands_in && mode->job->summary.group_by.count + mode->job->fields.count == 0)
		return true; /* it has no columns, and will have no match */

	struct template *template = compile_key(mode, query);

	if (template == NULL)
		return false;
	if (!ARRAY_PUSH(&query->templates, template))
		out_of_memory();
	return summary_set_key_header(&mode->summary, &query->header);
}

static bool
is_one_slot(const struct template *template, size_t *slot)
{
	if (template->pieces.count != 1 || template->literals.length > 0)
		return false;
	*slot = template->pieces.at[0].field.slot;
	return template->pieces.at[0].shortcut == SHORTCUT_BARE;
}

static bool
prepare(struct mode *base, struct query *query)
{
	struct summarize_mode *mode = (struct summarize_mode *)base;
	const struct summary_spec *spec = &mode->summary.spec;
	const char *weight = mode->job->summary.weight;
	struct summary_fields *fields =
	    must(calloc(1, sizeof *fields + spec->operands.count * sizeof *fields->operands));

	query->mode_state = fields;
	if (!mode->is_valid)
		return false;
	query->source->needs |=
	    (spec->every > 0 ? NEEDS_TIME : 0U) | (mode->key == KEY_MASKED_LINE ? NEEDS_LINE : 0U);
	for (size_t i = 0; i < spec->operands.count; i++)
		if (!find_field(query, spec->operands.at[i].option, spec->operands.at[i].field,
		                &fields->operands[i]))
			return false;
	if (weight != NULL && !find_field(query, "--weight", weight, &fields->weight))
		return false;
	if (mode->key != KEY_TEMPLATE)
		return true;
	if (query->templates.count == 0 && !add_key_template(mode, query))
		return false;
	if (query->templates.count == 1)
		fields->key_is_slot = is_one_slot(query->templates.at[0], &fields->key_slot);
	return true;
}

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
begin_run(struct mode *base, struct sink *sink)
{
	struct summarize_mode *mode = (struct summarize_mode *)base;
	const struct job *job = mode->job;
	bool terminal = system_columns(sink->descriptor) > 0;
	bool live = job->files.count == 0 && job->walk.folders != FOLDERS_RECURSE && is_pipe("-");

	for (size_t i = 0; terminal && !live && i < job->files.count; i++)
		live = is_pipe(job->files.at[i]);
	summary_begin(&mode->summary, terminal, live);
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

static enum key_origin
choose_key(const struct job *job)
{
	const struct summary_options *options = &job->summary;

	if (options->kinds)
		return job->templates.count > 0 ? KEY_MASKED_TEMPLATE : KEY_MASKED_LINE;
	if (job->templates.count > 0 || options->group_by.count > 0)
		return KEY_TEMPLATE;
	return options->calc.count > 0 || options->every > 0 ? KEY_NONE : KEY_TEMPLATE;
}

static bool
reads_fields(const struct summarize_mode *mode)
{
	return mode->summary.spec.operands.count > 0 || mode->job->summary.weight != NULL;
}

static bool
check_options(const struct summarize_mode *mode)
{
	const struct job *job = mode->job;

	if (job->summary.every > TIMESTAMP_LONGEST_INTERVAL)
		warnx("--every: the limit is %" PRId64 " seconds", TIMESTAMP_LONGEST_INTERVAL);
	else if (job->invert && reads_fields(mode))
		warnx("-v cannot be used with %s: the lines that it selects have no fields",
		      job->summary.weight != NULL ? "--weight"
		                                  : mode->summary.spec.operands.at[0].option);
	else if (job->fields.count > 0 && job->summary.kinds)
		warnx("--fields cannot be used with --kinds; use -p for the kinds of some fields");
	else if (job->fields.count > 0 && mode->key == KEY_NONE)
		warnx("--fields cannot be used with %s; use --group-by to choose the key",
		      job->summary.calc.count > 0 ? "--calc" : "--every");
	else
		return true;
	return false;
}

static bool
read_options(struct summarize_mode *mode)
{
	const struct summary_options *options = &mode->job->summary;
	struct summary *summary = &mode->summary;

	for (size_t i = 0; i < options->calc.count; i++)
		if (!summary_spec_add_figures(&summary->spec, options->calc.at[i]))
			return false;
	return summary_spec_set_order(&summary->spec, options->sort) && check_options(mode) &&
	       summary_name_key(summary, options->group_by.at, options->group_by.count);
}

static struct summary
summary_of_job(const struct job *job, enum key_origin key)
{
	const struct summary_options *options = &job->summary;
	enum format format = job->format.format;
	enum format plain_key = options->group_by.count > 0 ? FORMAT_TSV : FORMAT_NONE;

	return (struct summary){
		.spec = { .every = options->every,
		          .has_key = key != KEY_NONE,
		          .reverse = options->reverse },
		.style = { .format = format,
		           .key_format =
		               format == FORMAT_NONE || options->kinds ? plain_key : format,
		           .raw_cells = job->format.raw_cells,
		           .color = job->color,
		           .terminator = job->input.terminator,
		           .top = options->top },
		.by_kind = options->kinds,
		.has_header = job->header && format_dialects[format].has_header,
	};
}

struct mode *
summarize_mode_new(const struct job *job)
{
	struct summarize_mode *mode = must(calloc(1, sizeof *mode));

	mode->job = job;
	mode->key = choose_key(job);
	mode->summary = summary_of_job(job, mode->key);
	mode->is_valid = read_options(mode);

	bool by_lines = mode->key == KEY_MASKED_LINE ||
	                (mode->key == KEY_NONE && mode->summary.spec.figures.count == 0);

	mode->scan = by_lines ? SCAN_LINES : SCAN_MATCHES;
	mode->mode = (struct mode){
		.traits = { .needs_spans = !by_lines || reads_fields(mode),
		            .needs_line_numbers = job->style.numbers,
		            .needs_first_time = job->summary.every > 0,
		            .makes_key = true,
		            .accumulates = true,
		            .leaves_input = true, },
		.worker_state_size = sizeof(struct summarizer),
		.file_state_size = sizeof(bool),
		.prepare = prepare,
		.begin_run = begin_run,
		.scan = scan,
		.free_worker_state = free_summarizer,
		.end_run = end_run,
		.release = release,
	};
	return &mode->mode;
}

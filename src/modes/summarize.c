/*
 * summarize.c: --tally, and all that builds on it. A row of a batch gives a key, an interval, a
 * weight and the operands of the aggregates. Each thread counts them in a table of its own
 * (summary/table.h), and the tables merge at the end, at SIGINT, or for each frame of the live
 * view.
 */
#include <err.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/system.h"
#include "expr/grammar.h"
#include "modes/modes.h"
#include "summary/kinds/mask.h"
#include "summary/summary.h"

struct summarize_mode {
	struct mode mode;
	const struct job *job;
	struct summary summary;
	size_t weight_column; /* or NOWHERE */
	size_t key_column;    /* if the key is just one column, which is counted where it lies */
};

/* A thread's state. The arrays are by row of the batch. */
struct summarizer {
	const struct summarize_mode *mode;
	struct shard *shard;
	struct summary_table *table; /* where the block is counted */
	struct buffer results, key;

	int64_t intervals[BATCH_ROWS];
	uint64_t weights[BATCH_ROWS];
	uint32_t table_rows[BATCH_ROWS];
};

/* Counting, a column at a time */

/* A line without a time is in no interval. */
static void
find_intervals(struct summarizer *self, const struct timestamp *first, struct batch *batch)
{
	struct selection live = batch->live;
	size_t kept = 0;

	for (size_t i = 0; i < live.count; i++) {
		const struct timestamp *time = batch_time(batch, COLUMN_TIME, live.rows[i]);

		if (time != NULL)
			self->intervals[live.rows[i]] =
			    timestamp_interval(time, first, self->table->spec->every);
		kept = batch_keep(batch, kept, live.rows[i], time != NULL);
	}
	batch_narrow(batch, kept);
}

static void
note_bad_value(struct batch *batch, size_t column, size_t row, const char *option,
               const char *fault)
{
	struct bad_value value = { option, batch->schema->fields.at[column].name, fault,
		                   .place = batch_match(batch, row).start };

	notes_offer_bad_value(batch->notes, value, batch_text(batch, column, row));
}

static void
find_weights(struct summarizer *self, size_t column, struct batch *batch)
{
	struct selection live = batch->live;
	const struct quantities *weights = batch_quantities(batch, column, live);
	size_t kept = 0;

	for (size_t i = 0; i < live.count; i++) {
		row_index row = live.rows[i];
		const struct quantity *weight = &weights->values[row];
		bool is_count = weights->kinds[row] == QUANTITY_NUMBER &&
		                weight->fit == DECIMAL_EXACT && weight->value.whole >= 0 &&
		                weight->value.billionths == 0;

		self->weights[row] = is_count ? (uint64_t)weight->value.whole : 0;
		if (!is_count)
			note_bad_value(batch, column, row, "--weight",
			               "which is no count; such matches are left out");
		kept = batch_keep(batch, kept, row, self->weights[row] > 0);
	}
	batch_narrow(batch, kept);
}

static inline void
count_key(struct summarizer *self, size_t row, struct span key)
{
	if (self->table->spec->key.form == KEY_KIND) {
		mask_line(buffer_emptied(&self->key), key.start, span_length(key));
		key = buffer_span(&self->key);
	}
	self->table_rows[row] =
	    summary_table_count(self->table, key.start != NULL ? key : span_of_string(""),
	                        self->intervals[row], self->weights[row]);
}

static void
count_by_column(struct summarizer *self, size_t column, struct batch *batch)
{
	static const struct span none = { NULL, NULL };
	struct column keys =
	    column != NOWHERE ? batch_column(batch, column) : (struct column){ &none, NULL, 0 };

	for (size_t i = 0; i < batch->live.count; i++)
		count_key(self, batch->live.rows[i], column_text(keys, batch->live.rows[i]));
}

static void
count_by_template(struct summarizer *self, struct mode_call *call, struct batch *batch)
{
	const size_t *ends = call->expansion->ends;

	for (struct selection rows = batch->live, rest; rows.count > 0; rows = rest) {
		rest =
		    mode_expand(call, JOIN_WITH_ENDS, batch, rows, buffer_emptied(&self->results));
		for (size_t i = 0, start = 0; i < rows.count - rest.count; start = ends[i++])
			count_key(self, rows.rows[i],
			          (struct span){ self->results.data + start,
			                         self->results.data + ends[i] });
	}
}

/* In plain rows, what -H, -n and -b ask for is part of the key's first value. */
struct prefixed_packer {
	struct key_packer packer;
	struct buffer *prefix;
};

static void
pack_with_prefix(void *context, struct span name, struct cell cell)
{
	struct prefixed_packer *self = context;

	if (self->packer.out->length == 0) {
		if (cell.text.start != NULL)
			row_add_cell(&(struct row_writer){ ROWS_PLAIN, .out = self->prefix }, name,
			             cell);
		cell = (struct cell){ CELL_SPELLED, buffer_span(self->prefix) };
	}
	key_pack(&self->packer, name, cell);
}

static void
count_by_tuple(struct summarizer *self, struct mode_call *call, struct batch *batch)
{
	struct prefixed_packer packer = { { self->table->spec->key.rows, &self->key, false },
		                          &self->results };
	bool has_prefix = call->view->has_prefix && packer.packer.rows == ROWS_PLAIN;

	for (size_t i = 0; i < batch->live.count; i++) {
		size_t row = batch->live.rows[i];

		self->key.length = 0;
		if (has_prefix)
			template_write_prefix(NULL, call->expansion, batch, row,
			                      buffer_emptied(&self->results));
		row_layout_visit(call->output.layout, call->expansion, batch, row,
		                 has_prefix ? pack_with_prefix : key_pack, &packer);
		count_key(self, row, buffer_span(&self->key));
	}
	batch->notes->converted_strays |= packer.packer.converted_strays;
}

/* The operand's value in a row if it is a quantity that can be held; else NULL. */
static inline const struct decimal *
number_of(const struct aggregate_operand *operand, const struct quantities *quantities,
          struct batch *batch, size_t row, struct field_notes *notes)
{
	const struct quantity *quantity = &quantities->values[row];

	notes->quantity_kinds |= 1U << quantities->kinds[row];
	if (quantities->kinds[row] == QUANTITY_NONE) {
		if (notes->quantity_kinds == 1 << QUANTITY_NONE)
			sample_offer(&notes->not_a_quantity,
			             batch_text(batch, operand->column, row));
		return NULL;
	}
	if (quantity->fit == DECIMAL_TOO_LARGE) {
		note_bad_value(batch, operand->column, row, operand->option,
		               "which has over 18 digits; such values are left out");
		return NULL;
	}
	notes->was_rounded |= quantity->fit == DECIMAL_ROUNDED;
	return &quantity->value;
}

static void
add_values(struct summarizer *self, size_t index, struct batch *batch)
{
	const struct aggregate_operand *operand = &self->table->spec->operands.at[index];
	struct column texts = batch_column(batch, operand->column);
	const struct quantities *quantities =
	    operand->as_number ? batch_quantities(batch, operand->column, batch->live) : NULL;
	struct field_notes *notes = notes_of_field(batch->notes, operand->column);

	for (size_t i = 0; i < batch->live.count; i++) {
		size_t row = batch->live.rows[i];
		struct span text = column_text(texts, row);

		if (text.start != NULL)
			summary_table_add_value(
			    self->table, self->table_rows[row], index, text,
			    quantities != NULL ? number_of(operand, quantities, batch, row, notes)
			                       : NULL,
			    self->weights[row]);
	}
}

static void
take(struct mode_call *call, struct batch *batch)
{
	struct summarizer *self = call->state;
	const struct summarize_mode *mode = self->mode;
	const struct summary_spec *spec = &mode->summary.spec;

	if (spec->every > 0)
		find_intervals(self, call->first_time, batch);
	call->view->result->count += batch->live.count;
	if (mode->weight_column != NOWHERE)
		find_weights(self, mode->weight_column, batch);
	if (mode->key_column != NOWHERE || spec->key.form == KEY_NONE)
		count_by_column(self, mode->key_column, batch);
	else if (spec->key.form == KEY_TUPLE)
		count_by_tuple(self, call, batch);
	else
		count_by_template(self, call, batch);
	for (size_t i = 0; i < spec->operands.count; i++)
		add_values(self, i, batch);
}

/*
 * Where the backtracker may end a file early, only its turn shows whether a block is wanted. Until
 * then it is counted in a table of its own.
 */
static bool
begin_block(struct mode_call *call)
{
	struct summarize_mode *mode = (struct summarize_mode *)call->mode;
	struct summarizer *self = call->state;

	if (self->shard == NULL) {
		self->mode = mode;
		self->shard = shards_add(&mode->summary.shards);
		for (size_t row = 0; row < BATCH_ROWS; row++)
			self->weights[row] = 1;
	}
	self->table = call->scanner->plan->may_give_up ? summary_table_new(&mode->summary.spec)
	                                               : *shard_lock(self->shard);
	return true;
}

static void
end_block(struct mode_call *call)
{
	struct summarizer *self = call->state;

	if (call->scanner->plan->may_give_up && !pipeline_await_turn(call->view->task)) {
		summary_table_free(self->table);
		return;
	}
	if (call->scanner->plan->may_give_up)
		summary_table_merge(shard_lock(self->shard), self->table);
	shard_unlock(self->shard);
}

static void
free_summarizer(void *state)
{
	struct summarizer *self = state;

	buffer_free(&self->results);
	buffer_free(&self->key);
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
		.begin_block = begin_block,
		.take = take,
		.end_block = end_block,
		.free_state = free_summarizer,
		.end_run = end_run,
		.release = release,
	};
	return &mode->mode;
}

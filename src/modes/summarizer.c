#include "modes/summarizer.h"

#include "expr/elements.h"
#include "summary/kinds/mask.h"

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
note_bad_value(struct bad_values *bad, const struct batch *batch, size_t row, struct span text,
               const char *option)
{
	if (!occurrences_add(&bad->values, batch_offset(batch, batch_match(batch, row).start),
	                     text))
		return;
	bad->option = option;
	bad->values.sample.is_taken = text.start != NULL;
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
			note_bad_value(&notes_of_field(batch->notes, column)->bad[BAD_WEIGHT],
			               batch, row, batch_text(batch, column, row), "--weight");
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

/* One value of an operand, or one element of it if it is a list. */
struct operand_value {
	size_t row;
	struct span text;
	enum quantity_kind kind;
	struct quantity quantity;
};

/* The value if it is a quantity that can be held; else NULL, and the notes say why. */
static inline const struct decimal *
number_of(const struct aggregate_operand *operand, const struct operand_value *value,
          struct batch *batch, struct field_notes *notes)
{
	const struct decimal *number = &value->quantity.value;

	notes->quantity_kinds |= 1U << value->kind;
	if (value->kind == QUANTITY_NONE) {
		if (notes->quantity_kinds == 1 << QUANTITY_NONE)
			sample_offer(&notes->not_a_quantity, value->text);
		if (!value_is_blank(value->text))
			occurrences_add(&notes->not_aggregated,
			                batch_offset(batch, batch_match(batch, value->row).start),
			                value->text);
		return NULL;
	}
	if (value->quantity.fit == DECIMAL_TOO_LARGE) {
		note_bad_value(&notes->bad[BAD_TOO_LARGE], batch, value->row, value->text,
		               operand->option);
		return NULL;
	}
	notes->was_rounded |= value->quantity.fit == DECIMAL_ROUNDED;
	notes->had_bare_number |=
	    value->kind == QUANTITY_NUMBER && (number->whole | number->billionths) != 0;
	return number;
}

static inline void
add_value(struct summarizer *self, size_t index, const struct operand_value *value,
          struct batch *batch, struct field_notes *notes)
{
	const struct aggregate_operand *operand = &self->table->spec->operands.at[index];

	summary_table_add_value(self->table, self->table_rows[value->row], index, value->text,
	                        operand->as_number ? number_of(operand, value, batch, notes) : NULL,
	                        self->weights[value->row]);
}

static void
add_elements(struct summarizer *self, size_t index, size_t row, struct batch *batch,
             struct field_notes *notes)
{
	for (size_t i = 0; i < self->elements.entries.count; i++) {
		struct operand_value value = { row, .text = self->elements.entries.at[i].value };

		value.kind = quantity_parse(&value.quantity, value.text.start, value.text.end);
		add_value(self, index, &value, batch, notes);
	}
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
		struct operand_value value = { row, column_text(texts, row),
			                       .kind = QUANTITY_NONE };

		if (quantities != NULL && quantities->kinds[row] != QUANTITY_NONE) {
			value.kind = quantities->kinds[row];
			value.quantity = quantities->values[row];
		} else if (!column_is_fact(operand->column) &&
		           elements_of(value.text, column_detail(texts, row), &self->elements)) {
			add_elements(self, index, row, batch, notes);
			continue;
		}
		if (value.text.start != NULL)
			add_value(self, index, &value, batch, notes);
	}
}

void
summarizer_take(struct mode_call *call, struct batch *batch)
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
bool
summarizer_begin_block(struct mode_call *call)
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

void
summarizer_end_block(struct mode_call *call)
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

void
summarizer_free(void *state)
{
	struct summarizer *self = state;

	key_list_free(&self->elements);
	buffer_free(&self->results);
	buffer_free(&self->key);
}

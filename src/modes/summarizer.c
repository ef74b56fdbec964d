#include "modes/summarizer.h"

#include <stdlib.h>

#include "base/inline.h"
#include "expr/elements.h"
#include "output/template/prefix.h"
#include "summary/kinds/mask.h"

/* Intervals and weights */

/* A line without a time is in no interval. */
static void
find_intervals(struct summarizer *self, const struct timestamp *first, struct batch *batch)
{
	const struct times *times = batch_times(batch);
	const int64_t every = self->table->spec->every;
	struct selection live = batch->live;
	size_t kept = 0;

	assert(every > 0 && every <= TIMESTAMP_LONGEST_INTERVAL);
	for (size_t i = 0; i < live.count; i++) {
		row_index row = live.rows[i];

		if (times->is_time[row])
			self->intervals[row] =
			    timestamp_interval(&times->stamps[row], first, every);
		kept = batch_keep(batch, kept, row, times->is_time[row]);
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

/* Keys */

/* Keys that have to be made are counted once they take so many bytes, so that few are held. */
enum { MOST_KEY_BYTES = 32 * 1024 };

static struct summary_matches
matches_of(struct summarizer *self, struct selection rows)
{
	return (struct summary_matches){ rows, self->mode->weight_column != NOWHERE, self->weights,
		                         self->table_rows };
}

static void
count_keys(struct summarizer *self, struct selection rows, struct column keys)
{
	if (self->table->spec->key.form != KEY_KIND) {
		summary_table_count_all(self->table, matches_of(self, rows), keys, self->intervals);
		return;
	}
	for (size_t i = 0; i < rows.count; i++) {
		size_t row = rows.rows[i];
		struct span line = column_text(keys, row);

		mask_line(buffer_emptied(&self->scratch), line.start, span_length(line));
		self->table_rows[row] =
		    summary_table_count(self->table, buffer_span(&self->scratch),
		                        self->intervals[row], self->weights[row]);
	}
}

static void
count_by_column(struct summarizer *self, size_t column, struct batch *batch)
{
	static const struct span none = { NULL, NULL };

	count_keys(self, batch->live,
	           column != NOWHERE ? batch_column(batch, column)
	                             : (struct column){ &none, NULL, 0 });
}

static void
count_by_template(struct summarizer *self, struct mode_call *call, struct batch *batch)
{
	for (struct selection rows = batch->live, rest; rows.count > 0; rows = rest) {
		rest = mode_expand(call, JOIN_WITH_ENDS, batch, rows,
		                   buffer_emptied(&self->keys.bytes));
		rows.count -= rest.count;
		made_column_cut(&self->keys, rows, call->expansion->ends);
		count_keys(self, rows, made_column_view(&self->keys));
	}
}

/* In plain rows, what -H, -n and -b ask for is part of the key's first value. */
struct prefixed_packer {
	struct key_packer packer;
	struct buffer *prefix;
	size_t key_start; /* where the key at hand starts in the output */
};

static void
pack_with_prefix(void *context, struct span name, struct cell cell)
{
	struct prefixed_packer *self = context;

	if (self->packer.out->length == self->key_start) {
		if (cell.text.start != NULL)
			row_add_cell(&(struct row_writer){ ROWS_PLAIN, .out = self->prefix }, name,
			             cell);
		cell = (struct cell){ CELL_SPELLED, buffer_span(self->prefix) };
	}
	key_pack(&self->packer, name, cell);
}

/* Makes the parts for key_pack_row. False if the layout is too much for that. */
static bool
load_key_parts(struct summarizer *self, const struct row_layout *layout, struct batch *batch)
{
	struct key_packer names = { ROWS_JSON, buffer_emptied(&self->key_names), false };
	bool is_json = row_style_is_json(layout->options->style);

	if (layout->has_all_keys || is_json != (self->table->spec->key.rows == ROWS_JSON))
		return false;
	ARRAY_MAKE_ROOM(&self->key_parts, layout->fields.count);
	for (size_t i = 0; i < layout->fields.count; i++) {
		const struct row_field *field = &layout->fields.at[i];
		struct key_part *part = &self->key_parts.at[i];
		const char *bytes = names.out->data;
		size_t start = names.out->length;

		if (is_json)
			key_pack_name(&names, field->name);
		/* If the names have moved, they will have room in the next batch. */
		if (field->is_history || names.converted_strays || names.out->data != bytes)
			return false;
		*part = (struct key_part){ batch_column(batch, field->column),
			                   { bytes + start, bytes + names.out->length },
			                   field->is_number };
	}
	return true;
}

static void
count_by_tuple(struct summarizer *self, struct mode_call *call, struct batch *batch)
{
	struct buffer *out = &self->keys.bytes;
	struct prefixed_packer packer = { { self->table->spec->key.rows, out, false },
		                          .prefix = &self->scratch };
	const struct row_layout *layout = call->output.layout;
	bool has_prefix = call->view->has_prefix && packer.packer.rows == ROWS_PLAIN;
	bool has_parts = !has_prefix && load_key_parts(self, layout, batch);
	size_t ends[BATCH_ROWS];

	for (struct selection rest = batch->live, rows; rest.count > 0;
	     rest = selection_after(rest, rows.count)) {
		rows = (struct selection){ rest.rows, 0 };
		for (buffer_emptied(out); rows.count < rest.count && out->length < MOST_KEY_BYTES;
		     ends[rows.count++] = out->length) {
			size_t row = rest.rows[rows.count];

			if (has_parts && key_pack_row(&packer.packer, self->key_parts.at,
			                              layout->fields.count, row))
				continue;
			packer.key_start = out->length;
			if (has_prefix)
				prefix_write(call->expansion->style, call->expansion->place, batch,
				             row, buffer_emptied(&self->scratch));
			row_layout_visit(layout, call->expansion, batch, row,
			                 has_prefix ? pack_with_prefix : key_pack, &packer);
		}
		made_column_cut(&self->keys, rows, ends);
		count_keys(self, rows, made_column_view(&self->keys));
	}
	batch->notes->converted_strays |= packer.packer.converted_strays;
}

/* Operands */

/*
 * Gives the aggregates those of the rows that hold a quantity which fits. Lists the others in
 * `rest`, and returns how many they are.
 */
static size_t
add_quantities(struct summarizer *self, size_t operand, struct selection rows,
               const struct quantities *quantities, struct column texts, struct field_notes *notes,
               row_index *rest)
{
	row_index sound[BATCH_ROWS];
	size_t count = 0, left = 0;
	unsigned kinds = 0, kinds_not_zero = 0, fits = 0;

	for (size_t i = 0; i < rows.count; i++) {
		size_t row = rows.rows[i];
		bool is_sound = (quantities->kinds[row] != QUANTITY_NONE) &
		                (quantities->values[row].fit != DECIMAL_TOO_LARGE);

		count = row_list_add_if(sound, count, row, is_sound);
		left = row_list_add_if(rest, left, row, !is_sound);
	}
	for (size_t i = 0; i < count; i++) {
		const struct quantity *quantity = &quantities->values[sound[i]];
		unsigned kind = 1U << quantities->kinds[sound[i]];

		kinds |= kind;
		kinds_not_zero |=
		    kind * ((quantity->value.whole | quantity->value.billionths) != 0);
		fits |= quantity->fit;
	}
	notes->quantity_kinds |= kinds;
	notes->had_bare_number |= kinds_not_zero >> QUANTITY_NUMBER & 1;
	notes->was_rounded |= fits != DECIMAL_EXACT;

	struct summary_matches matches = matches_of(self, (struct selection){ sound, count });

	summary_table_add_numbers(self->table, matches, operand, quantities);
	if (self->table->spec->operands.at[operand].as_text)
		summary_table_add_texts(self->table, matches, operand, texts);
	return left;
}

/* Notes why a value that is set, or an element of it, is left out of the numeric aggregates. */
static void
note_unsound(const struct aggregate_operand *operand, struct batch *batch, size_t row,
             struct span text, enum quantity_kind kind, struct field_notes *notes)
{
	notes->quantity_kinds |= 1U << kind;
	if (kind != QUANTITY_NONE) {
		note_bad_value(&notes->bad[BAD_TOO_LARGE], batch, row, text, operand->option);
		return;
	}
	if (notes->quantity_kinds == 1 << QUANTITY_NONE)
		sample_offer(&notes->not_a_quantity, text);
	if (!value_is_blank(text))
		occurrences_add(&notes->not_aggregated,
		                batch_offset(batch, batch_match(batch, row).start), text);
}

/* Each element in turn stands for the value in its row. */
static OUT_OF_LINE void
add_elements(struct summarizer *self, size_t index, row_index row, struct batch *batch,
             struct field_notes *notes)
{
	const struct aggregate_operand *operand = &self->table->spec->operands.at[index];
	struct selection alone = { &row, 1 };
	struct quantities quantities;
	row_index unsound;

	for (size_t i = 0; i < self->elements.entries.count; i++) {
		struct column element = { &self->elements.entries.at[i].value, .stride = 0 };

		if (operand->as_number) {
			quantity_parse_rows(&quantities, element.text, element.stride, alone);
			if (add_quantities(self, index, alone, &quantities, element, notes,
			                   &unsound) == 0)
				continue;
			note_unsound(operand, batch, row, *element.text, quantities.kinds[row],
			             notes);
		}
		if (operand->as_text)
			summary_table_add_texts(self->table, matches_of(self, alone), index,
			                        element);
	}
}

static void
add_values(struct summarizer *self, size_t index, struct batch *batch)
{
	const struct aggregate_operand *operand = &self->table->spec->operands.at[index];
	struct column texts = batch_column(batch, operand->column);
	struct field_notes *notes = notes_of_field(batch->notes, operand->column);
	const struct quantities *quantities =
	    operand->as_number ? batch_quantities(batch, operand->column, batch->live) : NULL;
	struct selection rest = batch->live;
	row_index others[BATCH_ROWS];
	size_t count = 0;

	if (quantities != NULL)
		rest = (struct selection){ others, add_quantities(self, index, rest, quantities,
			                                          texts, notes, others) };
	for (size_t i = 0; i < rest.count; i++) {
		row_index row = rest.rows[i];
		struct span text = column_text(texts, row);
		enum quantity_kind kind =
		    quantities != NULL ? quantities->kinds[row] : QUANTITY_NONE;

		if (kind == QUANTITY_NONE && !column_is_fact(operand->column) &&
		    elements_of(text, column_detail(texts, row), &self->elements)) {
			add_elements(self, index, row, batch, notes);
		} else if (text.start != NULL) {
			others[count++] = row;
			if (quantities != NULL)
				note_unsound(operand, batch, row, text, kind, notes);
		}
	}
	if (operand->as_text)
		summary_table_add_texts(self->table,
		                        matches_of(self, (struct selection){ others, count }),
		                        index, texts);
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
	free(self->key_parts.at);
	buffer_free(&self->key_names);
	buffer_free(&self->scratch);
	buffer_free(&self->keys.bytes);
}

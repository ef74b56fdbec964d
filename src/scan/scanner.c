#include "scan/scanner.h"

#include <stdlib.h>

static bool
excuses(void *pushdown, const struct batch *batch, struct line line)
{
	return pushdown_excuses(pushdown, batch, line);
}

struct scanner *
scanner_new(const struct scan_plan *plan)
{
	struct scanner *scanner =
	    must(calloc(1, sizeof *scanner + plan->stages.count * sizeof *scanner->calls));

	scanner->plan = plan;
	scanner->most_rows = BATCH_ROWS;
	scanner->clock = (struct line_clock){ &plan->time_fields, plan->parser, &plan->schema,
		                              .stamps = stamp_reader_new(plan->time_format) };
	if (plan->parser != NULL)
		scanner->cache = parser_cache_new(plan->parser, &plan->schema);
	scanner->pushdown = pushdown_new(&plan->requirements);
	if (plan->condition != NULL) {
		scanner->tester = condition_tester_new(plan->condition);
		condition_tester_excuse(scanner->tester, excuses, scanner->pushdown);
	}
	for (size_t i = 0; i < plan->stages.count; i++) {
		const struct stage *stage = &plan->stages.at[i];
		struct stage_call *call = &scanner->calls[i];

		*call = (struct stage_call){ scanner, i, .argument = stage->argument };
		if (stage->type->new_state != NULL)
			call->state = stage->type->new_state(call);
	}
	return scanner;
}

void
scanner_free(struct scanner *scanner)
{
	for (size_t i = 0; i < scanner->plan->stages.count; i++)
		if (scanner->calls[i].state != NULL)
			scanner->plan->stages.at[i].type->free_state(scanner->calls[i].state);
	parser_cache_free(scanner->cache);
	parser_cache_free(scanner->second);
	condition_tester_free(scanner->tester);
	pushdown_free(scanner->pushdown);
	clock_free(&scanner->clock);
	free(scanner);
}

/* Stages */

/* Keeps the rows whose matches end by `end`. */
static void
drop_rows_after(struct batch *batch, const char *end)
{
	while (batch->live.count > 0 &&
	       batch_match(batch, batch->live.rows[batch->live.count - 1]).end > end)
		batch->live.count--;
}

/* If the file has just been given up, the batch ends where its text now does. */
static void
end_with_text(const struct block_view *view, struct batch *batch)
{
	if (batch->text.end > view->text.end) {
		drop_rows_after(batch, view->text.end - 1);
		batch->is_last = true;
	}
}

static inline void
run_stage(struct scanner *scanner, size_t index, struct batch *batch)
{
	const struct stage_type *type = scanner->plan->stages.at[index].type;
	size_t before = batch->live.count;

	if (before == 0 && !type->sees_gaps)
		return;
	type->run(&scanner->calls[index], batch);
	assert(batch->live.count <= before);
	end_with_text(scanner->view, batch);
}

void
scanner_run_stages(struct scanner *scanner, size_t first, struct batch *batch)
{
	for (size_t i = first; i < scanner->plan->stages.count; i++) {
		run_stage(scanner, i, batch);
		if (batch->live.count > 0 && !batch->is_unparsed)
			notes_count_rows(batch->notes, i + 1, batch->live.count);
	}
	if (batch->live.count > 0)
		scanner->take(scanner->context, batch);
}

void
scanner_test_lines(struct scanner *scanner, size_t first, struct batch *batch)
{
	const struct scan_plan *plan = scanner->plan;

	for (size_t i = first; i < plan->stages.count && !plan->stages.at[i].type->sees_gaps; i++)
		if (plan->stages.at[i].type->tests_lines)
			run_stage(scanner, i, batch);
}

/* The loop */

static void
place_batch(const struct scanner *scanner, const struct block_view *view, struct batch *batch,
            uint64_t offset)
{
	batch->offset = offset;
	batch->file_name = view->name;
	batch->stamps = scanner->clock.stamps;
}

static void
start_parser(struct scanner *scanner, struct block_view *view, const char *from,
             struct pushdown *pushdown)
{
	struct parser_input input = { view->text, .first_only = scanner->plan->skips_rest_of_line,
		                      .notes = view->notes, .file = view->file->number };

	assert(from >= view->text.begin && from <= view->text.end);
	input.text.begin = from;
	if (!pushdown_start(pushdown, view, scanner->plan->takes_notes, &input) &&
	    view->options->by_records && from < view->text.end) {
		input.records = view_record_from(view, from);
		input.records_end = view_record_from(view, view->text.end);
	}
	parser_start(scanner->cache, &input);
	place_batch(scanner, view, &scanner->cache->batch, view_offset(view, from));
}

/*
 * No line past the last that -m takes may leave notes, so under -m a batch has no more rows than
 * lines are left. Where only the next row may matter, batches start small and grow.
 */
static size_t
rows_to_ask(const struct scanner *scanner, size_t *growing)
{
	const struct scan_plan *plan = scanner->plan;
	uint64_t left = scanner->view->lines_left;
	size_t rows = *growing;

	if (plan->goes_row_by_row || (left != UNLIMITED && plan->inverts && plan->takes_notes))
		return 1;
	if (left == UNLIMITED ? !scanner->is_looking_ahead : left > 0 && !plan->inverts)
		return (size_t)MIN(left, scanner->most_rows);
	*growing = MIN(2 * rows, scanner->most_rows);
	return rows;
}

/* Once -m is reached, keeps only the rest of its last line. Returns whether that may go on. */
static bool
keep_rest_of_line(struct batch *batch, struct line line)
{
	bool goes_on = !batch->is_last && batch->given_up.start == NULL;

	drop_rows_after(batch, line.end);
	if (batch->given_up.start != line.start)
		batch->given_up.start = NULL;
	batch->is_last = false;
	return goes_on && batch->live.count == batch->count;
}

static void
scan_batches(struct scanner *scanner, struct block_view *view)
{
	size_t growing = 1;

	start_parser(scanner, view, view->result->from, scanner->pushdown);
	while (!scanner->is_done) {
		struct batch *batch = parser_scan(scanner->cache, rows_to_ask(scanner, &growing));

		if (view->lines_left == 0)
			scanner->is_done = !keep_rest_of_line(batch, view->last_taken);
		if (batch->given_up.start != NULL) {
			view_give_up(view, batch->given_up);
			end_with_text(view, batch);
		}
		notes_count_rows(batch->notes, 0, batch->live.count);
		scanner_run_stages(scanner, 0, batch);
		if (batch->is_last)
			pushdown_finish(scanner->pushdown);
		scanner->is_done |=
		    batch->is_last || (view->lines_left == 0 && !scanner->plan->wants_rest_of_line);
	}
}

/* Without a parser there are no rows, but the stages that see gaps see the whole block. */
static void
scan_unparsed(struct scanner *scanner, struct block_view *view)
{
	struct batch batch;

	batch_init(&batch, &scanner->plan->schema, 1, false);
	batch_start(&batch, &view->text);
	place_batch(scanner, view, &batch, view_offset(view, view->text.begin));
	batch.notes = view->notes;
	batch.is_last = true;
	scanner_run_stages(scanner, 0, &batch);
	batch_free(&batch);
}

void
scanner_scan(struct scanner *scanner, struct block_view *view, batch_taker *take, void *context)
{
	scanner->view = view;
	scanner->take = take;
	scanner->context = context;
	scanner->is_done = false;
	clock_start(&scanner->clock, view);
	scanner->levels = (struct level_tracker){ .source = &scanner->plan->level_source };
	scanner->bytes_scanned += (uint64_t)(view->text.end - view->result->from);
	for (size_t i = 0; i < scanner->plan->stages.count; i++)
		scanner->calls[i].line = NULL;
	if (view->lines_left > 0)
		(scanner->cache != NULL ? scan_batches : scan_unparsed)(scanner, view);
}

/* Looking ahead */

struct first_match {
	struct scanner *scanner;
	const char *line;
};

static void
take_first_match(void *context, struct batch *batch)
{
	struct first_match *first = context;

	first->line = batch_lines(batch)[batch->live.rows[0]].start;
	first->scanner->is_done = true;
}

/*
 * If there is a match, the notes may cover lines after it. Then they are dropped, and taken again.
 */
void
scanner_look_ahead(struct scanner *scanner, struct block_view *view)
{
	struct block_result *result = view->result;
	struct block_view ahead = *view;
	struct first_match first = { scanner, NULL };
	struct notes notes = { 0 };
	const char *abandoned = result->abandoned;
	uint64_t given_up = result->lines_given_up;

	assert(view->lines_left == UNLIMITED && !scanner->plan->inverts);
	ahead.notes = &notes;
	scanner->is_looking_ahead = true;
	scanner_scan(scanner, &ahead, take_first_match, &first);
	scanner->is_looking_ahead = false;
	scanner->view = view;
	if (first.line == NULL) {
		notes_merge(view->notes, &notes);
		result->from = result->checked = ahead.text.end;
	} else {
		result->abandoned = abandoned;
		result->lines_given_up = given_up;
		if (!scanner->plan->takes_notes)
			result->from = first.line;
	}
	notes_free(&notes);
}

void
scanner_note_fields(struct scanner *scanner, struct block_view *view)
{
	start_parser(scanner, view, view->text.begin, NULL);
	while (!parser_scan(scanner->cache, BATCH_ROWS)->is_last)
		continue;
}

/* One line again */

static struct parser_cache *
second_cache(struct scanner *scanner)
{
	if (scanner->second == NULL)
		scanner->second = parser_cache_new(scanner->plan->parser, &scanner->plan->schema);
	return scanner->second;
}

/* A copy of a line from an earlier block has only its own stamp to go by. */
static struct maybe_time
time_of_placed(struct scanner *scanner, struct block_view *view, const struct placed_line *placed)
{
	struct maybe_time time = { false };

	if (placed->offset < view->task->block.offset) {
		time.known = clock_read(&scanner->clock, &view->text, placed->line, &time.stamp);
	} else {
		const struct timestamp *stamp =
		    clock_time_of(&scanner->clock, view, placed->line, NULL, 0);

		if (stamp != NULL)
			time = (struct maybe_time){ .known = true, .stamp = *stamp };
	}
	return time;
}

/* False if a regex gave up. */
static bool
retest(struct scanner *scanner, struct block_view *view, const struct placed_line *placed,
       struct batch *batch)
{
	bool needs_time = condition_reads(scanner->plan->condition, COLUMN_TIME);
	struct maybe_time time =
	    needs_time ? time_of_placed(scanner, view, placed) : (struct maybe_time){ false };
	enum level level =
	    batch->count > 0 && condition_reads(scanner->plan->condition, COLUMN_LEVEL)
	        ? level_of_row(&scanner->levels, view, batch, 0)
	        : LEVEL_NONE;
	uint8_t verdicts[BATCH_ROWS];
	size_t kept = 0, row = 0;

	for (size_t i = 0; i < batch->count; i++) {
		batch->line_numbers[i] = placed->number;
		batch->levels[i] = (uint8_t)level;
		batch_set_time(batch, i, time.known ? &time.stamp : NULL);
	}
	condition_test(scanner->tester, batch, batch->live, verdicts);
	for (; row < batch->count && verdicts[row] != VERDICT_GAVE_UP; row++)
		kept = batch_keep(batch, kept, (row_index)row, verdicts[row] == VERDICT_HOLDS);
	batch_narrow(batch, kept);
	return row == batch->count;
}

void
scanner_rescan(struct scanner *scanner, struct block_view *view, const struct placed_line *placed,
               batch_taker *take, void *context)
{
	if (scanner->cache == NULL)
		return;

	struct parser_cache *cache = second_cache(scanner);
	struct batch *batch = &cache->batch;
	bool gave_up;

	parser_start_line(cache, &view->text, placed->line, scanner->plan->first_only);
	place_batch(scanner, view, batch, placed->offset);
	do {
		parser_scan(cache, scanner->plan->goes_row_by_row ? 1 : BATCH_ROWS);
		gave_up = (scanner->tester != NULL && !retest(scanner, view, placed, batch)) ||
		          batch->given_up.start != NULL;
		if (batch->live.count > 0)
			take(context, batch);
	} while (!batch->is_last && !gave_up);
	if (gave_up)
		ARRAY_ADD(&view->notes->given_up, placed->number);
}

const char *
scanner_furthest(struct scanner *scanner, const struct block_view *view, struct line line)
{
	return scanner->cache != NULL ? parser_furthest(second_cache(scanner), &view->text, line)
	                              : line.start;
}

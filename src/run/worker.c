#include "run/worker.h"

#include <stdlib.h>

#include "run/guess.h"
#include "run/report.h"
#include "run/seek.h"

static void *
worker_new(void *context)
{
	struct run_totals *totals = context;
	const struct plan *plan = totals->plan;
	struct worker *worker = must(calloc(1, sizeof *worker + plan->mode->worker_state_size));

	worker->totals = totals;
	worker->plan = plan;
	worker->expansion.match = &worker->scanner.match;
	if (plan->selection.by_records)
		worker->record_matcher = must(rx_matcher_new(plan->query.record_start));
	if (plan->query.stands_in) {
		struct rx_options options = plan->compiler->job->regex;

		options.one_subject = plan->selection.by_records;
		worker->guesser = log_guesser_new(&options, plan->window.format);
	}
	return worker;
}

static void
worker_free(void *argument)
{
	struct worker *worker = argument;
	struct run_totals *totals = worker->totals;
	struct mode *mode = worker->plan->mode;
	const uint64_t *match_counts = worker->scanner.match_counts;

	if (mode->free_worker_state != NULL)
		mode->free_worker_state(mode, worker->mode_state);
	for (size_t i = 0; match_counts != NULL && i < worker->plan->pattern_count; i++)
		totals->match_counts[i] += match_counts[i];
	if (worker->bytes_scanned > totals->most_scanned) {
		const struct rx_matcher *matcher =
		    field_reader_matcher(worker->scanner.match.reader);

		totals->most_scanned = worker->bytes_scanned;
		totals->engine = matcher != NULL ? rx_engine_used(matcher) : "scanner";
		totals->work = matcher != NULL ? rx_work(matcher) : (struct rx_work){ 0 };
	}
	if (worker->guesser != NULL)
		log_guesser_free(worker->guesser);
	if (worker->record_matcher != NULL)
		rx_matcher_free(worker->record_matcher);
	scanner_free(&worker->scanner);
	expansion_free(&worker->expansion);
	free(worker);
}

bool
worker_starts_record(void *context, const struct text *line)
{
	const struct worker *worker = context;

	return view_starts_record(worker->record_matcher, *line,
	                          (struct line){ line->begin, line->end, line->end });
}

struct input_extent
worker_narrow(void *context, struct input *input, const struct block *first)
{
	struct worker *worker = context;
	const struct plan *plan = worker->plan;
	const struct query *query = &plan->query;

	if (query->stands_in)
		query = guess_for_text(plan, worker->guesser, worker->record_matcher, &first->text);
	if (query == NULL)
		return (struct input_extent){ 0, UINT64_MAX };
	scanner_prepare(&worker->scanner, plan, query, false);
	clock_start(&worker->scanner.clock, input);
	return seek_window(plan, &worker->scanner.clock, worker->record_matcher, input, first);
}

static struct block_view *
open_view(struct worker *worker, struct task *task)
{
	view_open(&worker->view, worker->plan, task);
	return &worker->view;
}

static void
prepare_scanner(struct worker *worker)
{
	scanner_prepare(&worker->scanner, worker->plan, worker->view.result->query,
	                worker->plan->stats);
	worker->scanner.match.first_time = &worker->totals->first_time;
}

static bool
is_empty(const struct block_view *view)
{
	return view->text.begin == view->text.end && !view->task->block.bom;
}

/* They go with the block, so that lines read ahead of a limit such as -m leave no trace. */
static void
keep_notes(struct worker *worker)
{
	if (worker->scanner.where != NULL)
		where_notes_move(&worker->view.result->notes,
		                 where_tester_notes(worker->scanner.where));
}

static void
scan(struct worker *worker)
{
	struct block_view *view = &worker->view;

	worker->plan->mode->scan(worker);
	view->result->converted_strays = worker->expansion.converted_strays;
	view->result->clashing_name = worker->expansion.clashing_name;
	worker->expansion.converted_strays = false;
	worker->expansion.clashing_name = NULL;
	worker->bytes_scanned += (uint64_t)(view->text.end - view->text.begin);
}

/* The work step */

static void
find_first_match(struct worker *worker)
{
	struct block_view *view = &worker->view;
	struct scanner *scanner = &worker->scanner;

	/* Under -v the other lines are the results, and statistics must see each match once. */
	if (worker->plan->selection.invert || worker->plan->stats)
		return;
	scanner_start(scanner, view, SCAN_LINES);
	view->result->from = scanner_next(scanner) ? scanner_line(scanner).start : view->text.end;
	view->result->checked = view->result->from;
}

static void
find_times(struct worker *worker)
{
	struct block_view *view = &worker->view;
	struct run_totals *totals = worker->totals;

	clock_find_ends(&worker->scanner.clock, view);
	if (worker->plan->mode->traits.needs_first_time && !totals->has_first_time &&
	    pipeline_await_turn(view->task) && !totals->has_first_time &&
	    view->result->first_time.known) {
		totals->first_time = view->result->first_time.stamp;
		totals->has_first_time = true;
	}
}

/* What a worker has counted cannot be taken back, so it must know that the block will be wanted. */
static bool
may_scan(const struct plan *plan, struct task *task)
{
	if (plan->stats && plan->query.may_give_up)
		return pipeline_await_turn(task);
	return !(plan->stats || plan->mode->traits.accumulates) || pipeline_locate(task);
}

static void
work(void *argument, struct task *task)
{
	struct worker *worker = argument;
	struct block_view *view = open_view(worker, task);
	struct block_result *result = view->result;

	*result = (struct block_result){
		.records = result->records,
		.notes = result->notes,
		.query = &worker->plan->query,
		.from = view->text.begin,
		.checked = view->text.begin,
	};
	result->records.count = result->notes.fields.count = 0;
	if (is_empty(view))
		return;
	if (worker->record_matcher != NULL)
		view_find_records(view, worker->record_matcher);
	if (worker->guesser != NULL)
		guess_for_block(view, worker->guesser);
	prepare_scanner(worker);
	if (result->query->needs_time)
		find_times(worker);
	if (worker->plan->in_order)
		find_first_match(worker);
	else if (may_scan(worker->plan, task))
		scan(worker);
	keep_notes(worker);
}

static void
free_block_result(void *state)
{
	struct block_result *result = state;

	free(result->records.at);
	free(result->notes.fields.at);
}

/* The commit step */

static bool
wants_more(const struct worker *worker)
{
	const struct mode *mode = worker->plan->mode;

	return mode->wants_more != NULL && mode->wants_more(worker);
}

/* False if -m, or the like, wants no more of the file. */
static bool
scan_in_order(struct worker *worker)
{
	const struct mode *mode = worker->plan->mode;
	struct block_view *view = &worker->view;
	struct block_result *result = view->result;
	uint64_t limit = worker->plan->selection.line_limit;
	uint64_t left = limit == UNLIMITED ? UNLIMITED : limit - view->file->lines_taken;

	if (left == 0) { /* the work step looked at lines that are of no concern */
		view->task->messages.length = result->miss_count = 0;
		result->notes.fields.count = 0;
		result->gave_up = false;
		result->abandoned = NULL;
	}
	if (result->abandoned != NULL)
		view->text.end = result->abandoned;
	view->lines_left = left;
	if (!is_empty(view)) {
		scan(worker);
		keep_notes(worker);
	}
	view->file->lines_taken += left - view->lines_left;
	if (view->lines_left > 0 || mode->traits.passes_through)
		return true;
	if (view->last_taken != NULL && mode->traits.leaves_input)
		input_leave_at(view->task->file->input, view_offset(view, view->last_taken));
	return wants_more(worker);
}

static void
add_time(struct file_state *file, const struct maybe_time *time)
{
	if (time->known) {
		file->last_time = *time;
		time_span_add(&file->times, &time->stamp);
		offset_range_add(&file->offsets, &time->stamp);
	}
}

/* How far the block counts in --stats: up to -m's last line, or to where the file was given up. */
static const char *
end_of_concern(const struct block_view *view)
{
	if (view->lines_left == 0 && !view->plan->mode->traits.passes_through)
		return view->last_taken != NULL ? view->last_taken : view->text.begin;
	return view->result->abandoned != NULL ? view->result->abandoned : view->text.end;
}

static void
add_up(struct block_view *view)
{
	const struct text *text = &view->text;
	struct file_state *file = view->file;

	file->count += view->result->count;
	where_notes_move(&file->notes, &view->result->notes);
	file->withheld |= view->result->withheld;
	file->trouble |= view->result->gave_up;
	file->has_record_start |= view->result->has_record_start;
	add_time(file, &view->result->first_time);
	add_time(file, &view->result->last_time);
	if (text->begin == text->end)
		return;
	if (!file->has_text)
		file->compressed_without_nuls =
		    text->terminator == '\0' &&
		    input_form(view->task->file->input).compression != NULL &&
		    memchr(text->begin, '\0', (size_t)(text->end - text->begin)) == NULL;
	file->has_text = true;
	if (view->plan->stats) {
		const char *end = end_of_concern(view);

		file->bytes += (uint64_t)(end - text->begin);
		file->lines += view_count_lines(view, text->begin, end);
	}
}

static bool
commit(void *argument, struct task *task)
{
	struct worker *worker = argument;
	const struct mode *mode = worker->plan->mode;
	struct block_view *view = open_view(worker, task);
	bool opened = task->file->input != NULL;

	if (!is_empty(view))
		prepare_scanner(worker);

	bool wanted = !worker->plan->in_order || !opened || scan_in_order(worker);
	bool accepted = mode->commit == NULL || mode->commit(worker);
	bool ends = !wanted || !accepted || task->block.last || view->result->abandoned != NULL;

	if (worker->plan->selection.strict)
		report_misses(view, &worker->scanner, &worker->totals->misses);
	if (!wanted && view->file->lines_taken > 0) /* what lies beyond them is of no concern */
		task->block.fault.message[0] = '\0';
	add_up(view);
	ends |= worker->plan->seeks && !task->block.narrowed && !wants_more(worker) &&
	        seek_is_past_window(&worker->plan->window, view->file);
	view->file->cut_short = !wanted || !accepted || view->result->abandoned != NULL;
	report_block(view, ends);
	if (ends && opened && mode->end_file != NULL) {
		if (task->messages.length > 0) /* they come before a count or name */
			pipeline_write(task);
		mode->end_file(worker);
	}
	return !ends;
}

static bool
conclude(void *context, struct pipeline_file *concluded)
{
	struct run_totals *totals = context;
	const struct mode *mode = totals->plan->mode;
	struct file_state *file = concluded->state;
	const struct query *query = file->query;

	totals->matched |= file->count > 0;
	totals->trouble |= file->trouble;
	totals->compressed_without_nuls |= file->compressed_without_nuls;
	if (file->times.any) {
		time_span_add(&totals->times, &file->times.earliest);
		time_span_add(&totals->times, &file->times.latest);
	}
	totals->bytes += file->bytes;
	totals->lines += file->lines;
	totals->cut_short |= file->cut_short;
	where_notes_move(&totals->notes[query != NULL ? query->number : 0], &file->notes);
	free(file->notes.fields.at);
	if (mode->free_file_state != NULL)
		mode->free_file_state(file->mode_state);
	return !totals->matched || !mode->traits.ends_at_match;
}

void
worker_add_steps(struct pipeline_plan *pipeline, struct run_totals *totals)
{
	pipeline->context = totals;
	pipeline->file_state_size = sizeof(struct file_state) + totals->plan->mode->file_state_size;
	pipeline->task_state_size = sizeof(struct block_result);
	pipeline->worker_new = worker_new;
	pipeline->worker_free = worker_free;
	pipeline->work = work;
	pipeline->commit = commit;
	pipeline->conclude = conclude;
	pipeline->task_state_free = free_block_result;
}

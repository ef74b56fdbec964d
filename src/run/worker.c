#include "run/worker.h"

#include <stdlib.h>

#include "run/guess.h"
#include "run/report/report.h"
#include "run/seek.h"

/* A thread's state. */
struct worker {
	struct run_state *run;
	const struct plan *plan;
	struct block_view view;
	struct mode_call call;
	struct expansion expansion;
	ARRAY(struct scanner *) scanners;  /* one for each bound plan that it has met */
	struct rx_matcher *record_matcher; /* for --record-start */
	struct log_guesser *guesser;       /* for --parse without a format */
	max_align_t mode_state[];
};

static void *
worker_new(void *context)
{
	struct run_state *run = context;
	const struct plan *plan = run->plan;
	struct worker *worker = must(calloc(1, sizeof *worker + plan->mode->state_size));

	worker->run = run;
	worker->plan = plan;
	worker->expansion.limit = PIPELINE_SPILL;
	worker->expansion.style = &plan->view.style;
	worker->expansion.place = &worker->view.place;
	if (plan->record_start != NULL)
		worker->record_matcher = must(rx_matcher_new(plan->record_start));
	if (plan->guesses)
		worker->guesser = log_guesser_new(&plan->regex, plan->window.format);
	return worker;
}

/* For --stats, the scanner that has read most speaks for all. */
static void
note_engine(struct run_state *run, const struct scanner *scanner)
{
	if (scanner->cache == NULL || scanner->bytes_scanned <= run->most_scanned)
		return;

	const struct rx_matcher *matcher = scanner->cache->matcher;

	run->most_scanned = scanner->bytes_scanned;
	run->engine = matcher != NULL ? rx_engine_used(matcher) : "scanner";
	run->work =
	    matcher != NULL ? rx_work(matcher) : (struct rx_work){ .vectors = rx_vector_path() };
}

static void
worker_free(void *argument)
{
	struct worker *worker = argument;

	if (worker->plan->mode->free_state != NULL)
		worker->plan->mode->free_state(worker->mode_state);
	for (size_t i = 0; i < worker->scanners.count; i++) {
		note_engine(worker->run, worker->scanners.at[i]);
		scanner_free(worker->scanners.at[i]);
	}
	free(worker->scanners.at);
	log_guesser_free(worker->guesser);
	rx_matcher_free(worker->record_matcher);
	expansion_free(&worker->expansion);
	free(worker);
}

static struct scanner *
scanner_for(struct worker *worker, const struct bound_plan *bound)
{
	assert(bound->errors.length == 0);
	for (size_t i = 0; i < worker->scanners.count; i++)
		if (worker->scanners.at[i]->plan == &bound->scan)
			return worker->scanners.at[i];

	struct scanner *scanner = scanner_new(&bound->scan);

	ARRAY_ADD(&worker->scanners, scanner);
	return scanner;
}

/* What the input asks */

static bool
starts_record(void *context, const struct text *line)
{
	const struct worker *worker = context;

	return view_starts_record(worker->record_matcher, *line,
	                          (struct line){ line->begin, line->end, line->end });
}

static struct input_extent
narrow(void *context, struct input *input, const struct block *first)
{
	struct worker *worker = context;
	const struct plan *plan = worker->plan;
	const struct bound_plan *bound =
	    plan->guesses
	        ? guess_for_text(plan, worker->guesser, worker->record_matcher, &first->text)
	        : plan->bound;

	if (bound == NULL)
		return (struct input_extent){ .end = UINT64_MAX };

	struct line_clock *clock = &scanner_for(worker, bound)->clock;
	struct file_times times;

	clock_survey(clock, input, &first->text, &plan->window, &times);
	return seek_window(plan, &times.window, clock, worker->record_matcher, input, first);
}

/* Scanning a block */

static struct block_view *
open_view(struct worker *worker, struct task *task)
{
	struct block_state *block = task->state;
	struct file_state *file = task->file->state;
	uint64_t none = 0;

	if (file->progress.number == 0)
		atomic_compare_exchange_strong(&file->progress.number, &none,
		                               ++worker->run->file_count);
	view_open(&worker->view, &worker->plan->view, task, &block->result, &file->progress);
	worker->view.record_start = worker->record_matcher;
	return &worker->view;
}

static bool
is_empty(const struct block_view *view)
{
	return view->task->block.text.begin == view->task->block.text.end && !view->task->block.bom;
}

/* Once the block's format is known. An empty block needs no scanner. */
static struct mode_call *
prepare_call(struct worker *worker)
{
	struct block_view *view = &worker->view;
	const struct bound_plan *bound = block_state_of(view)->bound;

	worker->call = (struct mode_call){
		.mode = worker->plan->mode,
		.output = bound->output,
		.view = view,
		.scanner = is_empty(view) ? NULL : scanner_for(worker, bound),
		.expansion = &worker->expansion,
		.first_time = &worker->run->first_time,
		.state = worker->mode_state,
		.file_state = file_state_of(view)->mode_state,
	};
	return &worker->call;
}

static void
pass_to_mode(void *context, struct batch *batch)
{
	struct mode_call *call = context;

	assert(batch->live.count > 0);
	call->mode->take(call, batch);
}

static void
scan(struct mode_call *call)
{
	const struct mode *mode = call->mode;

	if (mode->begin_block != NULL && !mode->begin_block(call))
		return;
	scanner_scan(call->scanner, call->view, pass_to_mode, call);
	if (mode->end_block != NULL)
		mode->end_block(call);
}

/* The work step */

/* A file's first block learns how its stamps are read, and the others wait for that. */
static void
survey_times(struct worker *worker, struct line_clock *clock)
{
	struct block_view *view = &worker->view;
	const struct task *task = view->task;

	if (task->block.offset == 0) {
		clock_survey(clock, task->file->input, &task->block.text, &worker->plan->window,
		             &view->file->times);
		view->file->has_times = true;
	} else if (!view->file->has_times) {
		pipeline_await_turn(view->task);
	}
	view->notes->is_unsorted = task->block.unsorted;
}

/* Until the input's first stamp is known, a block waits for all that come before it. */
static void
find_first_time(struct run_state *run, struct block_view *view)
{
	if (!run->has_first_time && pipeline_await_turn(view->task) &&
	    view->result->first_time.known &&
	    pipeline_await_earlier_files(view->task, &run->has_first_time) &&
	    !run->has_first_time) {
		run->first_time = view->result->first_time.stamp;
		run->has_first_time = true;
	}
}

static void
reset_block(struct block_state *block, const struct block_view *view, const struct plan *plan)
{
	struct block_result *result = &block->result;

	notes_clear(&result->notes);
	*result = (struct block_result){ .records = result->records,
		                         .notes = result->notes,
		                         .from = view->text.begin,
		                         .checked = view->text.begin };
	result->records.count = 0;
	block->bound = plan->bound;
}

static void
work(void *argument, struct task *task)
{
	struct worker *worker = argument;
	const struct plan *plan = worker->plan;
	struct block_view *view = open_view(worker, task);
	struct block_state *block = task->state;

	reset_block(block, view, plan);
	if (is_empty(view))
		return;
	if (worker->record_matcher != NULL)
		(plan->cuts_all_records ? view_find_records : view_find_record_start)(view);
	if (plan->guesses)
		guess_for_block(plan, view, worker->guesser, worker->record_matcher);

	struct mode_call *call = prepare_call(worker);

	if (plan->reads_times)
		survey_times(worker, &call->scanner->clock);
	if (plan->warnings_name_lines)
		view_count_for_warnings(view);
	if (block->bound->needs_time)
		clock_find_ends(&call->scanner->clock, view);
	if (plan->mode->traits.needs_first_time)
		find_first_time(worker->run, view);
	if (schema_uses(&block->bound->scan.schema, COLUMN_LEVEL))
		level_survey_block(view);
	if (plan->in_order && !plan->inverts)
		scanner_look_ahead(call->scanner, view);
	/* A mode that cannot take a block back must know that the block will be wanted. */
	if (!plan->in_order && (!plan->mode->traits.accumulates || pipeline_locate(task)))
		scan(call);
}

static void
free_block_state(void *state)
{
	struct block_state *block = state;

	free(block->result.records.at);
	notes_free(&block->result.notes);
}

/* The commit step */

static bool
wants_more(const struct mode_call *call)
{
	return call->mode->wants_more != NULL && call->mode->wants_more(call);
}

/* False if -m, or the like, wants no more of the file. */
static bool
scan_in_order(const struct plan *plan, struct mode_call *call)
{
	struct block_view *view = call->view;
	struct block_result *result = view->result;
	struct file_state *file = file_state_of(view);

	assert(file->lines_taken <= plan->line_limit);

	uint64_t left = plan->line_limit - (plan->line_limit != UNLIMITED ? file->lines_taken : 0);

	if (left == 0) { /* the work step looked at lines that are of no concern */
		if (result->lines_given_up > 0)
			result->abandoned = NULL;
		result->lines_given_up = 0;
		notes_clear(&result->notes);
	}
	if (result->abandoned != NULL)
		view->text.end = result->abandoned;
	view->lines_left = left;
	if (!is_empty(view))
		scan(call);
	assert(view->lines_left <= left);
	file->lines_taken += left - view->lines_left;
	if (view->lines_left == 0 && plan->refuses_absent_fields && call->scanner != NULL &&
	    call->scanner->cache != NULL && report_lacks_field(plan, &view->file->notes))
		scanner_note_fields(call->scanner, view);
	if (view->lines_left > 0 || plan->mode->traits.passes_through)
		return true;
	if (view->last_taken.next != NULL && plan->mode->traits.leaves_input)
		input_leave_at(view->task->file->input, view_offset(view, view->last_taken.next));
	return wants_more(call);
}

static void
add_time(struct file_state *file, const struct maybe_time *time)
{
	maybe_time_follow(&file->progress.last_time, time);
	if (time->known)
		time_span_add(&file->times, &time->stamp);
}

/* How far the block counts in --stats: up to -m's last line, or to where the file was given up. */
static const char *
end_of_concern(const struct plan *plan, const struct block_view *view)
{
	if (view->lines_left == 0 && !plan->mode->traits.passes_through)
		return view->last_taken.next != NULL ? view->last_taken.next : view->text.begin;
	return view->result->abandoned != NULL ? view->result->abandoned : view->text.end;
}

static struct notes *
notes_for(struct format_list *formats, const struct bound_plan *bound)
{
	size_t i = 0;

	while (i < formats->count && formats->at[i].bound != bound)
		i++;
	if (i == formats->count)
		ARRAY_ADD(formats, (struct format_notes){ .bound = bound });
	return &formats->at[i].notes;
}

static void
add_up(struct run_state *run, struct block_view *view)
{
	const struct block_result *result = view->result;
	const struct text *text = &view->text;
	const struct scan_plan *scan = &block_state_of(view)->bound->scan;
	const char *end = end_of_concern(run->plan, view);
	struct file_state *file = file_state_of(view);

	file->progress.count += result->count;
	file->progress.lines_given_up += result->lines_given_up;
	file->progress.line_ends += result->line_ends;
	file->has_record_start |= result->has_record_start;
	add_time(file, &result->first_time);
	add_time(file, &result->last_time);
	file->progress.last_entry = level_follow(file->progress.last_entry, result->last_entry);
	notes_merge(&file->progress.notes, &result->notes);
	if (run->plan->summary != NULL) {
		pthread_mutex_lock(&run->summary_lock);
		notes_merge(&run->committed_notes, &result->notes);
		notes_merge(notes_for(&run->committed_formats, block_state_of(view)->bound),
		            &result->notes);
		pthread_mutex_unlock(&run->summary_lock);
	}
	if (text->begin == text->end)
		return;
	if (!file->has_text)
		file->compressed_without_nuls =
		    text->terminator == '\0' &&
		    input_form(view->task->file->input).compression != NULL &&
		    memchr(text->begin, '\0', (size_t)(text->end - text->begin)) == NULL;
	file->has_text = true;
	if (scan->requirements.count > 0)
		file->progress.usable_requirements =
		    requirements_usable(&scan->requirements, &scan->schema, &file->progress.notes);
	file->is_long |= end > text->begin && view_offset(view, end) > ALWAYS_CHECKED;
	if (run->plan->stats) {
		file->bytes += (uint64_t)(end - text->begin);
		file->lines += view_count_lines(view, text->begin, end);
	}
}

static bool
commit(void *argument, struct task *task)
{
	struct worker *worker = argument;
	const struct plan *plan = worker->plan;
	const struct mode *mode = plan->mode;
	struct block_view *view = open_view(worker, task);
	struct file_state *file = file_state_of(view);
	struct mode_call *call = prepare_call(worker);
	bool opened = task->file->input != NULL;

	assert(opened || (task->block.last && is_empty(view)));

	bool wanted = !plan->in_order || !opened || scan_in_order(plan, call);
	bool accepted = mode->commit == NULL || mode->commit(call);

	file->cut_short = !wanted || !accepted || view->result->abandoned != NULL;
	if (!wanted && file->lines_taken > 0) /* what lies beyond them is of no concern */
		task->block.fault.message[0] = '\0';

	bool is_past_window = plan->seeks && !task->block.narrowed && !file->cut_short &&
	                      seek_follow_block(view, call->scanner);

	report_block(worker->run, view, call->scanner);
	add_up(worker->run, view);

	bool ends = file->cut_short || task->block.last || (is_past_window && !wants_more(call));

	report_file(plan, view, ends);
	if (ends && opened && mode->end_file != NULL) {
		if (task->messages.length > 0) /* they come before a count or name */
			pipeline_write(task);
		mode->end_file(call);
	}
	return !ends;
}

/* Concluding a file */

static void
add_file(struct run_state *run, const struct file_state *file)
{
	const struct bound_plan *bound = file_bound_plan(run->plan, file);

	run->matched |= file->progress.count > 0;
	run->trouble |= file->progress.trouble;
	run->compressed_without_nuls |= file->compressed_without_nuls;
	run->has_long_file |= file->is_long;
	run->cut_short |= file->cut_short;
	run->bytes += file->bytes;
	run->lines += file->lines;
	if (file->times.any) {
		run->window = file->progress.times.window;
		time_span_add(&run->times, &file->times.earliest);
		time_span_add(&run->times, &file->times.latest);
	}
	if (bound->scan.parser != NULL)
		notes_merge(notes_for(&run->formats, bound), &file->progress.notes);
	if (run->plan->summary != NULL)
		notes_merge(&run->summary_notes, &file->progress.notes);
	run->has_ended = run->matched && run->plan->mode->traits.ends_at_match;
}

static bool
conclude(void *context, struct pipeline_file *concluded)
{
	struct run_state *run = context;
	struct file_state *file = concluded->state;

	if (!run->has_ended)
		add_file(run, file);
	notes_free(&file->progress.notes);
	if (run->plan->mode->free_file_state != NULL)
		run->plan->mode->free_file_state(file->mode_state);
	return !run->has_ended;
}

void
worker_add_steps(struct pipeline_plan *pipeline, struct input_options *input, struct run_state *run)
{
	if (run->plan->record_start != NULL)
		input->starts_record = starts_record;
	if (run->plan->warnings_name_lines)
		input->silence = REPORT_SILENCE;
	if (run->plan->guesses)
		input->opening_lines = MAX(input->opening_lines, (size_t)MOST_LINES_GUESSED);
	if (run->plan->seeks)
		input->narrow = narrow;
	pipeline->context = run;
	pipeline->file_state_size = sizeof(struct file_state) + run->plan->mode->file_state_size;
	pipeline->task_state_size = sizeof(struct block_state);
	pipeline->worker_new = worker_new;
	pipeline->worker_free = worker_free;
	pipeline->work = work;
	pipeline->commit = commit;
	pipeline->conclude = conclude;
	pipeline->task_state_free = free_block_state;
}

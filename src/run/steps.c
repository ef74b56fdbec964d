#include "run/steps.h"

#include <inttypes.h>
#include <stdlib.h>

#include "output/caret.h"

/* Workers */

static void *
worker_new(void *context)
{
	struct run *run = context;
	struct worker *worker = must(calloc(1, sizeof *worker));

	worker->run = run;
	worker->job = run->job;
	worker->query = run->query;
	if (run->tally != NULL)
		worker->tally = tally_new();
	if (run->query->record_start.rx != NULL)
		worker->record_matcher = must(rx_matcher_new(run->query->record_start.rx));
	return worker;
}

static void
worker_free(void *argument)
{
	struct worker *worker = argument;
	struct run *run = worker->run;

	if (worker->tally != NULL) {
		tally_merge(run->tally, worker->tally);
		tally_free(worker->tally);
	}
	for (size_t i = 0; worker->scanner.match_counts != NULL && i < run->job->patterns.count;
	     i++)
		run->match_counts[i] += worker->scanner.match_counts[i];
	if (worker->bytes_scanned > run->most_scanned) {
		run->most_scanned = worker->bytes_scanned;
		run->engine = rx_engine_used(worker->scanner.matcher);
	}
	if (worker->record_matcher != NULL)
		rx_matcher_free(worker->record_matcher);
	scanner_free(&worker->scanner);
	scanner_free(&worker->painter);
	expansion_free(&worker->expansion);
	free(worker);
}

static struct page *
open_page(struct worker *worker, struct task *task)
{
	const struct job *job = worker->job;

	page_open(&worker->page, job, task);
	scanner_prepare(&worker->scanner, worker->query, job->stats ? job->patterns.count : 0);
	worker->page.lines_given_up = &worker_file(worker)->lines_given_up;
	worker->expansion.matcher = worker->scanner.matcher;
	worker->expansion.match = worker->scanner.match;
	worker->expansion.file = worker->page.name;
	return &worker->page;
}

static bool
is_empty(const struct page *page)
{
	return page->text.begin == page->text.end && !page->task->block.bom;
}

/* The work step */

static void
do_page(struct worker *worker)
{
	struct page *page = &worker->page;

	if (worker->job->mode == MODE_SEARCH || worker->job->report != REPORT_RESULTS)
		search_page(worker);
	else if (worker->job->mode == MODE_EXTRACT)
		extract_page(worker);
	else
		rewrite_page(worker);
	page->found->converted_strays = worker->expansion.converted_strays;
	worker->expansion.converted_strays = false;
	worker->bytes_scanned += (uint64_t)(page->text.end - page->text.begin);
}

static void
scout(struct worker *worker)
{
	struct page *page = &worker->page;
	struct scanner *scanner = &worker->scanner;

	/* Under -v the other lines are the results, and statistics must see each match once. */
	if (worker->job->invert || worker->job->stats)
		return;
	scanner_start(scanner, page, SCAN_LINES);
	page->found->from = scanner_next(scanner) ? scanner_line(scanner).start : page->text.end;
}

static void
work(void *argument, struct task *task)
{
	struct worker *worker = argument;
	struct page *page = open_page(worker, task);
	struct findings *found = page->found;

	*found = (struct findings){ .records = found->records, .from = page->text.begin };
	found->records.count = 0;
	if (is_empty(page))
		return;
	if (worker->record_matcher != NULL)
		page_find_records(page, worker->record_matcher);

	/* What a worker has counted cannot be taken back if the block turns out to be unwanted. */
	bool counts = worker->tally != NULL || worker->job->stats;

	if (worker->run->in_order)
		scout(worker);
	else if (!counts ||
	         (worker->query->may_give_up ? pipeline_await_turn : pipeline_locate)(task))
		do_page(worker);
}

static void
findings_free(void *state)
{
	struct findings *found = state;

	free(found->records.at);
}

/* The settle step */

/* False if -m, or the like, wants no more of the file. */
static bool
do_page_in_order(struct worker *worker, struct file_state *file)
{
	const struct job *job = worker->job;
	struct page *page = &worker->page;
	uint64_t limit = job_line_limit(job);
	uint64_t left = limit == UNLIMITED ? UNLIMITED : limit - file->lines_taken;

	if (left == 0) { /* the scout went further than anyone asked */
		page->task->messages.length = page->found->miss_count = 0;
		page->found->gave_up = false;
		page->found->abandoned = NULL;
	}
	if (page->found->abandoned != NULL)
		page->text.end = page->found->abandoned;
	page->lines_left = left;
	if (!is_empty(page))
		do_page(worker);
	file->lines_taken += left - page->lines_left;
	if (page->lines_left > 0)
		return true;
	if (job->mode == MODE_REWRITE && job->report == REPORT_RESULTS && !job->matching_only)
		return true;
	if (page->last_taken != NULL && job->report < REPORT_NAME_IF_MATCH)
		input_leave_at(page->task->file->input, page_offset(page, page->last_taken));
	return file->context.pending > 0;
}

static void
report_misses(struct worker *worker)
{
	struct page *page = &worker->page;
	const struct findings *found = page->found;
	struct run *run = worker->run;

	for (size_t i = 0; i < found->miss_count && run->misses + i < STRICT_SHOWN; i++) {
		struct line line = found->misses[i];
		const char *stop = scanner_furthest(&worker->scanner, page, line);

		/* In a record, that may be on any of its lines. */
		line = text_line_from(&page->text, text_line_start(&page->text, line.start, stop));
		size_t column = (size_t)(MIN(stop, line.end) - line.start);

		page_complain(page, ":%" PRIu64 ":%zu: line does not match",
		              page_line_number(page, line.start), column + 1);
		caret_show(&page->task->messages, line.start, (size_t)(line.end - line.start),
		           column);
	}
	run->misses += found->miss_count;
}

static void
report_input(struct page *page, struct file_state *file)
{
	const struct block *block = &page->task->block;

	if (block->warning != NULL)
		page_complain(page, ": %s", block->warning);
	if (page->found->converted_strays && !file->told_strays) {
		page_complain(page,
		              ": warning: bytes that are not UTF-8 were read as Windows-1252; "
		              "--encoding names another encoding");
		file->told_strays = true;
	}
	if (block->fault.message[0] == '\0')
		return;
	if (!block->fault.unreadable || !page->job->hush_files)
		page_complain(page, ": %s", block->fault.message);
	file->trouble |= !page->task->file->harmless;
}

static void
add_up(struct page *page, struct file_state *file)
{
	const struct text *text = &page->text;

	file->count += page->found->count;
	file->withheld |= page->found->withheld;
	file->has_record_start |= page->found->has_record_start;
	if (!file->has_text && text->begin < text->end) {
		file->has_text = true;
		file->compressed_without_nuls =
		    text->terminator == '\0' &&
		    input_form(page->task->file->input).compression != NULL &&
		    memchr(text->begin, '\0', (size_t)(text->end - text->begin)) == NULL;
	}
	file->trouble |= page->found->gave_up || file->edit.failed;
	if (page->job->stats && text->begin < text->end) {
		const char *end = page->last_taken != NULL && page->lines_left == 0 &&
		                          page->job->mode != MODE_REWRITE
		                      ? page->last_taken
		                      : text->end;

		file->bytes += (uint64_t)(end - text->begin);
		file->lines += page_count_lines(page, text->begin, end);
	}
}

static void
finish_file(struct page *page, struct file_state *file)
{
	const struct job *job = page->job;

	if (job->record_start != NULL && file->has_text && !file->has_record_start &&
	    page->task->block.last)
		page_complain(
		    page,
		    ": warning: no line matches --record-start, so the whole file is one record");
	if (page->task->messages.length > 0) /* they come before a count or name */
		pipeline_write(page->task);
	if (job->report == REPORT_LINE_COUNT || job->report == REPORT_MATCH_COUNT)
		lines_add_count(&job->style, &page->place, file->count, page->out);
	else if (job->report == (file->count > 0 ? REPORT_NAME_IF_MATCH : REPORT_NAME_IF_NONE))
		lines_add_name(&job->style, page->name, page->out);

	if (!file->trouble && !page->task->block.binary)
		edit_commit(&file->edit, page);
	file->trouble |= file->edit.failed;
	edit_free(&file->edit);
}

static bool
settle(void *argument, struct task *task)
{
	struct worker *worker = argument;
	struct page *page = open_page(worker, task);
	struct file_state *file = task->file->state;
	bool opened = task->file->input != NULL;
	bool wanted = !worker->run->in_order || !opened || do_page_in_order(worker, file);

	if (worker->job->destination == TO_FILE)
		edit_write(&file->edit, page);
	if (worker->job->strict)
		report_misses(worker);
	if (!wanted && file->lines_taken > 0) /* what lies beyond them is of no concern */
		task->block.fault.message[0] = '\0';
	report_input(page, file);
	add_up(page, file);

	bool ends =
	    !wanted || task->block.last || file->edit.failed || page->found->abandoned != NULL;

	if (file->withheld && !file->told_withheld && (ends || task->block.stalled)) {
		page_complain(page, ": binary file matches");
		file->told_withheld = true;
	}
	if (ends && opened)
		finish_file(page, file);
	return !ends;
}

/* The other steps */

static bool
conclude(void *context, struct pipeline_file *concluded)
{
	struct run *run = context;
	struct file_state *file = concluded->state;

	run->matched |= file->count > 0;
	run->trouble |= file->trouble;
	run->compressed_without_nuls |= file->compressed_without_nuls;
	run->bytes += file->bytes;
	run->lines += file->lines;
	context_free(&file->context);
	edit_free(&file->edit);
	return !run->matched || run->job->report != REPORT_NOTHING;
}

void
steps_plan(struct run *run, struct pipeline_plan *plan)
{
	const struct job *job = run->job;

	run->in_order =
	    job_line_limit(job) != UNLIMITED || job->has_context || job->destination == TO_DIFF;
	plan->context = run;
	plan->file_state_size = sizeof(struct file_state);
	plan->task_state_size = sizeof(struct findings);
	plan->worker_new = worker_new;
	plan->worker_free = worker_free;
	plan->work = work;
	plan->settle = settle;
	plan->conclude = conclude;
	plan->task_state_free = findings_free;
}

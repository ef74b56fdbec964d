/* rewrite.c: -W. What lies between two matches takes one copy, however many lines it spans. */
#include <stdlib.h>

#include "modes/destination.h"
#include "run/modes/absent_fields.h"
#include "run/worker.h"

struct rewrite_mode {
	struct mode mode;
	bool matching_only;
	struct destination_options destination;
};

struct rewrite_file {
	struct destination destination;
	struct absent_fields absent;
};

static struct rewrite_file *
file_of(const struct block_view *view)
{
	return (void *)view->file->mode_state;
}

static const struct rewrite_mode *
mode_of(const struct block_view *view)
{
	return (const struct rewrite_mode *)view->plan->mode;
}

/* The file's. It is only for a block whose turn it is. */
static struct destination *
destination_of(const struct block_view *view)
{
	struct destination *destination = &file_of(view)->destination;

	destination->options = &mode_of(view)->destination;
	return destination;
}

static inline void
copy(struct block_view *view, const char *start, const char *end)
{
	buffer_add_padded(view->out, start, (size_t)(end - start));
}

/* Copies from `copied` to the match, and replaces that. Returns its end. */
static inline const char *
replace(struct worker *worker, const char *copied)
{
	struct block_view *view = &worker->view;
	struct span span = scanner_span(&worker->scanner);

	copy(view, copied, span.start);
	worker_expand(worker, view->out);
	if (view_overflows(view))
		destination_write(destination_of(view), view);
	return span.end;
}

static uint64_t
rewrite_all(struct worker *worker)
{
	struct block_view *view = &worker->view;
	const char *copied = view->text.begin;
	const struct template *template = scanner_block_template(&worker->scanner);
	uint64_t count = 0;

	for (struct rx_block block;
	     template != NULL && scanner_next_block(&worker->scanner, &block);
	     count += block.count) {
		template_replace_block(template, &worker->expansion, block, copied, view->out);
		copied = block.spans[(block.count - 1) * block.stride].end;
		if (view_overflows(view))
			destination_write(destination_of(view), view);
	}
	for (; template == NULL && scanner_next(&worker->scanner); count++)
		copied = replace(worker, copied);
	copy(view, copied, view->text.end);
	return count;
}

static void
start_line(struct block_view *view, struct line line, char mark)
{
	if (view->has_prefix)
		view_add_prefix(view, line.start, line.start, mark, line.start == line.end);
}

static void
copy_unmatched_lines(struct block_view *view, const char *at, const char *end)
{
	while (at < end && !mode_of(view)->matching_only) {
		struct line line = view_line_from(view, at);

		start_line(view, line, MARK_CONTEXT);
		copy(view, line.start, line.next);
		view_spill(view);
		at = line.next;
	}
}

/* For --matching, and for prefixes. */
static uint64_t
rewrite_by_lines(struct worker *worker)
{
	struct block_view *view = &worker->view;
	const char *copied = view->text.begin;
	struct line current = { .next = copied };
	uint64_t count = 0;

	for (; scanner_next(&worker->scanner); count++) {
		struct line line = scanner_line(&worker->scanner);

		if (line.start != current.start) {
			copy(view, copied, current.next);
			copy_unmatched_lines(view, current.next, line.start);
			start_line(view, line, MARK_SELECTED);
			current = line;
			copied = line.start;
		}
		copied = replace(worker, copied);
	}
	copy(view, copied, current.next);
	copy_unmatched_lines(view, current.next, view->text.end);
	return count;
}

static void
rewrite_as_diff(struct worker *worker)
{
	struct destination *destination = destination_of(&worker->view);
	const char *kept = worker->view.text.begin;
	struct buffer *replacement = &destination->replacement;
	uint64_t count = 0;

	if (!destination_prepare_diff(destination, &worker->view))
		return;
	scanner_start(&worker->scanner, &worker->view, SCAN_MATCHES);
	if (worker->view.task->block.bom)
		diff_keep(destination->diff, UTF8_BOM, strlen(UTF8_BOM));
	buffer_reserve(replacement, 1);
	for (; scanner_next(&worker->scanner); count++) {
		struct span span = scanner_span(&worker->scanner);

		replacement->length = 0;
		worker_expand(worker, replacement);
		diff_keep(destination->diff, kept, (size_t)(span.start - kept));
		diff_replace(destination->diff, span.start, (size_t)(span.end - span.start),
		             replacement->data, replacement->length);
		kept = span.end;
	}
	diff_keep(destination->diff, kept, (size_t)(worker->view.text.end - kept));
	worker->view.result->count = count;
}

static void
rewrite(struct worker *worker)
{
	struct block_view *view = &worker->view;
	bool matching_only = mode_of(view)->matching_only;

	scanner_start(&worker->scanner, view, SCAN_MATCHES);
	if (view->task->block.bom && !matching_only)
		buffer_add_string(view->out, UTF8_BOM);
	view->result->count =
	    matching_only || view->has_prefix ? rewrite_by_lines(worker) : rewrite_all(worker);
}

/* The mode */

static bool
commit(struct worker *worker)
{
	struct block_view *view = &worker->view;
	struct destination *destination = destination_of(view);

	if (destination->options->kind == TO_FILE || destination->options->kind == TO_DIFF)
		absent_fields_scan(&file_of(view)->absent, view);
	if (destination->options->kind == TO_FILE)
		destination_write(destination, view);
	view->file->trouble |= destination->failed;
	return !destination->failed;
}

static void
end_file(struct worker *worker)
{
	struct block_view *view = &worker->view;
	struct destination *destination = destination_of(view);

	/* As a file cut short, it also spares the run its warning about the same keys. */
	if (!view->file->trouble && view->file->count > 0 &&
	    absent_fields_report(&file_of(view)->absent, view))
		view->file->trouble = view->file->cut_short = true;
	if (!view->file->trouble && !view->task->block.binary)
		destination_commit(destination, view);
	view->file->trouble |= destination->failed;
	destination_free(destination);
}

static void
free_file(void *state)
{
	struct rewrite_file *file = state;

	destination_free(&file->destination);
	absent_fields_free(&file->absent);
}

struct mode *
rewrite_mode_new(const struct job *job)
{
	struct rewrite_mode *mode = must(malloc(sizeof *mode));

	*mode = (struct rewrite_mode){
		.mode = { .file_state_size = sizeof(struct rewrite_file),
		          .scan = job->destination == TO_DIFF ? rewrite_as_diff : rewrite,
		          .commit = commit,
		          .end_file = end_file,
		          .free_file_state = free_file, },
		.matching_only = job->matching_only,
		.destination = { job->destination, job->backup_suffix, job->color },
	};
	mode->mode.traits = (struct mode_traits){
		.needs_spans = true,
		.needs_line_numbers = job->style.numbers,
		.in_order = job->destination == TO_DIFF,
		.one_file_at_a_time = job->destination == TO_FILE,
		.streams = job->destination != TO_FILE,
		.may_echo = job->destination != TO_FILE,
		.passes_through = !job->matching_only,
		.leaves_input = true,
		.needs_no_match = !job->must_match,
	};
	return &mode->mode;
}

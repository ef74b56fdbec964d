/* rewrite.c: -W. What lies between two matches takes one copy, however many lines it spans. */
#include "run/worker.h"

static inline void
copy(struct page *page, const char *start, const char *end)
{
	buffer_add_padded(page->out, start, (size_t)(end - start));
}

/* Copies from `copied` to the match, and replaces that. Returns its end. */
static inline const char *
replace(struct worker *worker, const char *copied)
{
	struct page *page = &worker->page;
	struct rx_span span = worker->scanner.match->spans[0];

	copy(page, copied, span.start);
	worker_expand(worker, page->out);
	if (page_overflows(page))
		edit_write(&worker_file(worker)->edit, page);
	return span.end;
}

static uint64_t
rewrite_all(struct worker *worker)
{
	struct page *page = &worker->page;
	const char *copied = page->text.begin;
	uint64_t count = 0;

	for (; scanner_next(&worker->scanner); count++)
		copied = replace(worker, copied);
	copy(page, copied, page->text.end);
	return count;
}

static void
start_line(struct page *page, struct line line, char mark)
{
	if (page->has_prefix)
		page_add_prefix(page, line.start, line.start, mark, line.start == line.end);
}

static void
copy_unmatched_lines(struct page *page, const char *at, const char *end)
{
	while (at < end && !page->job->matching_only) {
		struct line line = page_line_from(page, at);

		start_line(page, line, MARK_CONTEXT);
		copy(page, line.start, line.next);
		page_spill(page);
		at = line.next;
	}
}

/* For --matching, and for prefixes. */
static uint64_t
rewrite_by_lines(struct worker *worker)
{
	struct page *page = &worker->page;
	const char *copied = page->text.begin;
	struct line current = { .next = copied };
	uint64_t count = 0;

	for (; scanner_next(&worker->scanner); count++) {
		struct line line = scanner_line(&worker->scanner);

		if (line.start != current.start) {
			copy(page, copied, current.next);
			copy_unmatched_lines(page, current.next, line.start);
			start_line(page, line, MARK_SELECTED);
			current = line;
			copied = line.start;
		}
		copied = replace(worker, copied);
	}
	copy(page, copied, current.next);
	copy_unmatched_lines(page, current.next, page->text.end);
	return count;
}

static uint64_t
rewrite_as_diff(struct worker *worker, struct edit *edit)
{
	const char *kept = worker->page.text.begin;
	struct buffer *replacement = &edit->replacement;
	uint64_t count = 0;

	if (worker->page.task->block.bom)
		diff_keep(edit->diff, UTF8_BOM, strlen(UTF8_BOM));
	buffer_reserve(replacement, 1);
	for (; scanner_next(&worker->scanner); count++) {
		struct rx_span span = worker->scanner.match->spans[0];

		replacement->length = 0;
		worker_expand(worker, replacement);
		diff_keep(edit->diff, kept, (size_t)(span.start - kept));
		diff_replace(edit->diff, span.start, (size_t)(span.end - span.start),
		             replacement->data, replacement->length);
		kept = span.end;
	}
	diff_keep(edit->diff, kept, (size_t)(worker->page.text.end - kept));
	return count;
}

void
rewrite_page(struct worker *worker)
{
	const struct job *job = worker->job;
	struct page *page = &worker->page;

	scanner_start(&worker->scanner, page, SCAN_MATCHES);
	if (job->destination == TO_DIFF) {
		struct edit *edit = &worker_file(worker)->edit;

		if (edit_prepare_diff(edit, page))
			page->found->count = rewrite_as_diff(worker, edit);
		return;
	}
	if (page->task->block.bom && !job->matching_only)
		buffer_add_string(page->out, UTF8_BOM);
	page->found->count =
	    job->matching_only || page->has_prefix ? rewrite_by_lines(worker) : rewrite_all(worker);
}

/*
 * search.c: grep's job. Selected lines come as ranges: under -v all that lies between two matching
 * lines is one, and where lines are printed just as they are, a range takes one copy.
 */
#include "run/worker.h"

/* The printing of one page. */
struct printer {
	struct worker *worker;
	const struct job *job;
	struct page *page;
	struct context *context; /* NULL without -A, -B or -C */
	bool bare;               /* lines are printed as they are */
	bool numbers;
	const char *start, *end; /* the selected range that is yet to print */
	const char *unprinted;   /* for context: where the lines begin that may still be printed */
};

static bool
holds_nul(const struct job *job, const char *start, const char *end)
{
	return !job->print_nuls && job->input.terminator != '\0' &&
	       memchr(start, '\0', (size_t)(end - start)) != NULL;
}

/* One line */

static void
add_match(struct worker *worker, const struct rx_match *match, enum color color)
{
	const struct palette *palette = &worker->job->style.palette;
	struct rx_span span = match->spans[0];

	if (palette_has(palette, color))
		lines_add_match(palette, color, match->spans, worker->query->colored_fields,
		                worker->query->colored_groups, worker->page.out);
	else
		buffer_add_padded(worker->page.out, span.start, (size_t)(span.end - span.start));
}

static void
add_prefix(struct page *page, const struct placed_line *placed, const char *at, char mark,
           bool empty)
{
	page->place.number = placed->number;
	page->place.offset = placed->offset + (uint64_t)(at - placed->line.start);
	lines_add_prefix(&page->job->style, &page->place, mark, empty, page->out);
}

/* Prints the line as far as its last match, or under -o only the matches. Returns how far. */
static const char *
print_matches(struct worker *worker, const struct placed_line *placed, char mark,
              enum color line_color)
{
	struct page *page = &worker->page;
	struct scanner *painter = &worker->painter;
	enum color color = mark == MARK_SELECTED ? COLOR_SELECTED_MATCH : COLOR_CONTEXT_MATCH;
	const char *at = placed->line.start;

	if (!page->job->only_matching && !palette_has(&page->job->style.palette, color))
		return at;
	scanner_prepare(painter, worker->query, 0);
	scanner_start_line(painter, page, placed->line, placed->number);
	while (scanner_next(painter)) {
		struct rx_span span = painter->match->spans[0];

		if (span.start == span.end)
			continue;
		if (page->job->only_matching) {
			add_prefix(page, placed, span.start, mark, false);
			add_match(worker, painter->match, color);
			buffer_add_byte(page->out, page->text.terminator);
		} else {
			palette_begin(&page->job->style.palette, line_color, page->out);
			buffer_add(page->out, at, (size_t)(span.start - at));
			add_match(worker, painter->match, color);
		}
		at = span.end;
		page_spill(page);
	}
	return at;
}

/* The rest of a line, from `at` on. As in grep, its colour stops short of a last CR. */
static void
print_tail(struct page *page, struct line line, const char *at, enum color color)
{
	const struct palette *palette = &page->job->style.palette;

	if (palette_has(palette, color)) {
		const char *end = line.end - (line.end > at && line.end[-1] == '\r');

		if (end > at) {
			palette_paint(palette, color, at, (size_t)(end - at), page->out);
			at = end;
		}
	}
	buffer_add_padded(page->out, at, (size_t)(line.next - at));
	if (line.end == line.next)
		buffer_add_byte(page->out, page->text.terminator);
}

static void
print_line(struct printer *printer, const struct placed_line *placed, char mark)
{
	const struct job *job = printer->job;
	const struct palette *palette = &job->style.palette;
	struct line line = placed->line;
	bool selected = mark == MARK_SELECTED;
	enum color color = selected != (job->invert && palette->reverse) ? COLOR_SELECTED_LINE
	                                                                 : COLOR_CONTEXT_LINE;
	const char *at = line.start;

	if (selected && holds_nul(job, line.start, line.end)) {
		printer->page->found->withheld = true;
		return;
	}
	if (printer->page->has_prefix && !job->only_matching)
		add_prefix(printer->page, placed, at, mark,
		           line.end == at && line.next - line.end < 2);
	if (selected != job->invert && printer->worker->query->has_spans)
		at = print_matches(printer->worker, placed, mark, color);
	if (!job->only_matching)
		print_tail(printer->page, line, at, color);
	page_spill(printer->page);
}

static void
print_page_line(struct printer *printer, struct line line, char mark)
{
	struct placed_line placed = {
		.line = line,
		.number = printer->numbers ? page_pass_line(printer->page, line) : 0,
		.offset = page_offset(printer->page, line.start),
	};

	print_line(printer, &placed, mark);
}

/* Prints at most `limit` lines of the range, and returns where they end. */
static const char *
print_lines(struct printer *printer, const char *at, const char *end, uint64_t *limit, char mark)
{
	while (*limit > 0 && at < end) {
		struct line line = page_line_from(printer->page, at);

		print_page_line(printer, line, mark);
		at = line.next;
		--*limit;
	}
	return at;
}

static void
print_range(struct printer *printer, const char *start, const char *end, char mark)
{
	struct page *page = printer->page;
	uint64_t all = UNLIMITED;

	if (start == end)
		return;
	if (!printer->bare || holds_nul(printer->job, start, end)) {
		print_lines(printer, start, end, &all, mark);
		return;
	}
	buffer_add(page->out, start, (size_t)(end - start));
	if (text_line_end_at(&page->text, end - 1) == 0)
		buffer_add_byte(page->out, page->text.terminator);
}

/* Context */

static void
printed_up_to(struct printer *printer, const char *end)
{
	printer->unprinted = end;
	printer->context->printed = true;
	printer->context->printed_to = page_offset(printer->page, end);
}

static void
print_trailing_context(struct printer *printer, const char *until)
{
	if (printer->context->pending > 0)
		printed_up_to(printer, print_lines(printer, printer->unprinted, until,
		                                   &printer->context->pending, MARK_CONTEXT));
}

static void
print_leading_context(struct printer *printer, const char *selected)
{
	const struct job *job = printer->job;
	struct page *page = printer->page;
	struct context *context = printer->context;
	const char *start = selected;
	uint64_t wanted = job->before;

	for (; wanted > 0 && start > printer->unprinted; wanted--)
		start = page_line_before(page, printer->unprinted, start);

	size_t recalled = (size_t)MIN(wanted, context->kept.count);
	uint64_t offset =
	    recalled > 0 ? context_recall(context, recalled).offset : page_offset(page, start);

	if (!context->printed)
		page->task->file->separated = true;
	else if (offset != context->printed_to && job->group_separator != NULL)
		lines_add_separator(&job->style, job->group_separator, page->out);
	for (; recalled > 0; recalled--) {
		struct placed_line placed = context_recall(context, recalled);

		print_line(printer, &placed, MARK_CONTEXT);
	}
	context_forget(context);
	print_range(printer, start, selected, MARK_CONTEXT);
}

/* Selecting */

static void
print_selected(struct printer *printer)
{
	if (printer->start == printer->end || printer->job->report != REPORT_RESULTS)
		return;
	if (printer->context != NULL) {
		print_trailing_context(printer, printer->start);
		print_leading_context(printer, printer->start);
		printed_up_to(printer, printer->end);
		printer->context->pending = printer->job->after;
	}
	print_range(printer, printer->start, printer->end, MARK_SELECTED);
}

static void
select_range(struct printer *printer, const char *start, const char *end)
{
	if (start != printer->end) {
		print_selected(printer);
		printer->start = start;
	}
	printer->end = end;
}

/* Under -v: lines that do not match, as many as -m allows. */
static void
select_gap(struct printer *printer, const char *start, const char *end)
{
	struct page *page = printer->page;
	const char *at = start;

	if (start == end)
		return;
	if (page->lines_left == UNLIMITED) {
		page->found->count++;
		at = end;
	}
	for (; at < end && page->lines_left > 0; at = page->last_taken) {
		page_take(page, page_line_from(page, at));
		page->found->count++;
	}
	select_range(printer, start, at);
}

static void
select_lines(struct printer *printer)
{
	struct page *page = printer->page;
	struct scanner *scanner = &printer->worker->scanner;
	const char *at = page->text.begin;

	scanner_start(scanner, page, SCAN_LINES);
	if (printer->job->invert) {
		while (page->lines_left > 0 && scanner_next(scanner)) {
			struct line line = scanner_line(scanner);

			select_gap(printer, at, line.start);
			at = line.next;
		}
		select_gap(printer, at, page->text.end);
	} else {
		while (scanner_next(scanner)) {
			struct line line = scanner_line(scanner);

			if (printer->bare || printer->context != NULL)
				select_range(printer, line.start, line.next);
			else
				print_page_line(printer, line, MARK_SELECTED);
			page->found->count++;
		}
	}
	print_selected(printer);
}

static void
search_lines(struct worker *worker)
{
	const struct job *job = worker->job;
	struct page *page = &worker->page;
	struct printer printer = {
		.worker = worker,
		.job = job,
		.page = page,
		.context = job->has_context ? &worker_file(worker)->context : NULL,
		.bare = !page->has_prefix && !job->style.palette.enabled && !job->only_matching,
		.numbers = job->style.numbers || worker->query->may_give_up,
		.unprinted = page->text.begin,
	};

	select_lines(&printer);
	if (printer.context != NULL) {
		print_trailing_context(&printer, page->text.end);
		context_keep(printer.context, page, printer.unprinted);
	}
}

/* Jobs that need no lines */

/* -o by itself: the matches come straight from the scanner. */
static void
search_matches(struct worker *worker)
{
	struct page *page = &worker->page;
	struct scanner *scanner = &worker->scanner;
	const char *checked = NULL;
	bool withhold = false;

	scanner_start(scanner, page, SCAN_MATCHES);
	if (!scanner_next(scanner))
		return;
	page->found->count++;

	bool nuls = holds_nul(worker->job, page->text.begin, page->text.end);

	do {
		struct rx_span span = scanner->match->spans[0];

		if (nuls && scanner_line(scanner).start != checked) {
			checked = scanner_line(scanner).start;
			withhold = holds_nul(worker->job, checked, scanner_line(scanner).end);
			page->found->withheld |= withhold;
		}
		if (withhold || span.start == span.end)
			continue;
		if (page->has_prefix)
			page_add_prefix(page, scanner_line(scanner).start, span.start,
			                MARK_SELECTED, false);
		add_match(worker, scanner->match, COLOR_SELECTED_MATCH);
		buffer_add_byte(page->out, page->text.terminator);
		page_spill(page);
	} while (scanner_next(scanner));
}

static void
count(struct worker *worker)
{
	struct page *page = &worker->page;
	uint64_t found = 0;

	scanner_start(&worker->scanner, page,
	              worker->job->report == REPORT_MATCH_COUNT ? SCAN_MATCHES : SCAN_LINES);
	while (scanner_next(&worker->scanner))
		found++;
	if (worker->job->invert)
		found = page_count_lines(page, page->text.begin, page->text.end) - found;
	page->found->count = found;
}

void
search_page(struct worker *worker)
{
	const struct job *job = worker->job;

	if (job->report != REPORT_RESULTS && (!job->invert || worker->page.lines_left == UNLIMITED))
		count(worker);
	else if (job->only_matching && !job->invert && !job->has_context)
		search_matches(worker);
	else
		search_lines(worker);
}

/*
 * search.c: grep's job. Selected lines come as ranges: under -v all that lies between two matching
 * lines is one, and where lines are printed just as they are, a range takes one copy.
 */
#include <stdlib.h>

#include "base/padded.h"
#include "modes/context.h"
#include "parse/pattern.h"
#include "run/worker.h"

enum { MOST_COLORED_GROUPS = 30 };

struct search_mode {
	struct mode mode;
	bool only_matching;
	bool withholds_nuls;
	bool has_context;
	size_t colored_groups, colored_slots[MOST_COLORED_GROUPS];
};

/* The printing of one block. */
struct line_printer {
	const struct search_mode *search;
	const struct line_style *style;
	bool invert;
	struct block_view *view;
	struct scanner *highlighter;   /* finds the matches again in a line being printed */
	struct context_lines *context; /* NULL without -A, -B or -C */
	bool bare;                     /* lines are printed as they are */
	bool numbers;                  /* of lines are needed, if only for messages */
	const char *start, *end;       /* the selected range that is yet to print */
	const char *unprinted; /* for context: where the lines begin that may still be printed */
};

static struct line_printer
printer_for(struct worker *worker)
{
	const struct plan *plan = worker->plan;
	const struct search_mode *search = (const struct search_mode *)plan->mode;
	const struct line_style *style = &plan->labels.style;
	struct block_view *view = &worker->view;

	return (struct line_printer){
		.search = search,
		.style = style,
		.invert = plan->selection.invert,
		.view = view,
		.highlighter = (void *)worker->mode_state,
		.context = search->has_context ? (void *)view->file->mode_state : NULL,
		.bare = !view->has_prefix && !style->palette.enabled && !search->only_matching,
		.numbers = plan->counts_lines,
		.start = view->text.begin,
		.end = view->text.begin,
		.unprinted = view->text.begin,
	};
}

static bool
holds_nul(const struct line_printer *printer, const char *start, const char *end)
{
	return printer->search->withholds_nuls &&
	       memchr(start, '\0', (size_t)(end - start)) != NULL;
}

/* One line */

static void
add_match(const struct line_printer *printer, const struct scanner *scanner, enum color color)
{
	const struct palette *palette = &printer->style->palette;
	struct span span = scanner_span(scanner);

	if (palette_has(palette, color))
		lines_add_match(palette, color, scanner->match.values->spans,
		                printer->search->colored_slots, printer->search->colored_groups,
		                printer->view->out);
	else
		buffer_add_padded(printer->view->out, span.start, (size_t)(span.end - span.start));
}

static void
add_prefix(struct block_view *view, const struct placed_line *placed, const char *at, char mark,
           bool empty)
{
	view->place.number = placed->number;
	view->place.offset = placed->offset + (uint64_t)(at - placed->line.start);
	lines_add_prefix(&view->plan->labels.style, &view->place, mark, empty, view->out);
}

/* Prints the line as far as its last match, or under -o only the matches. Returns how far. */
static const char *
print_matches(struct line_printer *printer, const struct placed_line *placed, char mark,
              enum color line_color)
{
	struct block_view *view = printer->view;
	struct scanner *highlighter = printer->highlighter;
	enum color color = mark == MARK_SELECTED ? COLOR_SELECTED_MATCH : COLOR_CONTEXT_MATCH;
	const char *at = placed->line.start;

	if (!printer->search->only_matching && !palette_has(&printer->style->palette, color))
		return at;
	scanner_prepare(highlighter, view->plan, view->result->query, false);
	scanner_start_line(highlighter, view, placed);
	while (scanner_next(highlighter)) {
		struct span span = scanner_span(highlighter);

		if (span.start == span.end)
			continue;
		if (printer->search->only_matching) {
			add_prefix(view, placed, span.start, mark, false);
			add_match(printer, highlighter, color);
			buffer_add_byte(view->out, view->text.terminator);
		} else {
			palette_begin(&printer->style->palette, line_color, view->out);
			buffer_add(view->out, at, (size_t)(span.start - at));
			add_match(printer, highlighter, color);
		}
		at = span.end;
		view_spill(view);
	}
	return at;
}

/* The rest of a line, from `at` on. As in grep, its colour stops short of a last CR. */
static void
print_tail(struct block_view *view, struct line line, const char *at, enum color color)
{
	const struct palette *palette = &view->plan->labels.style.palette;

	if (palette_has(palette, color)) {
		const char *end = line.end - (line.end > at && line.end[-1] == '\r');

		if (end > at) {
			palette_paint(palette, color, at, (size_t)(end - at), view->out);
			at = end;
		}
	}
	buffer_add_padded(view->out, at, (size_t)(line.next - at));
	if (line.end == line.next)
		buffer_add_byte(view->out, view->text.terminator);
}

static void
print_line(struct line_printer *printer, const struct placed_line *placed, char mark)
{
	const struct palette *palette = &printer->style->palette;
	struct line line = placed->line;
	bool selected = mark == MARK_SELECTED;
	enum color color = selected != (printer->invert && palette->reverse) ? COLOR_SELECTED_LINE
	                                                                     : COLOR_CONTEXT_LINE;
	const char *at = line.start;

	if (selected && holds_nul(printer, line.start, line.end)) {
		printer->view->result->withheld = true;
		return;
	}
	if (printer->view->has_prefix && !printer->search->only_matching)
		add_prefix(printer->view, placed, at, mark,
		           line.end == at && line.next - line.end < 2);
	if (selected != printer->invert && printer->search->mode.traits.needs_spans)
		at = print_matches(printer, placed, mark, color);
	if (!printer->search->only_matching)
		print_tail(printer->view, line, at, color);
	view_spill(printer->view);
}

static void
print_view_line(struct line_printer *printer, struct line line, char mark)
{
	struct placed_line placed = {
		.line = line,
		.number = printer->numbers ? view_pass_line(printer->view, line) : 0,
		.offset = view_offset(printer->view, line.start),
	};

	print_line(printer, &placed, mark);
}

/* Prints at most `limit` lines of the range, and returns where they end. */
static const char *
print_lines(struct line_printer *printer, const char *at, const char *end, uint64_t *limit,
            char mark)
{
	while (*limit > 0 && at < end) {
		struct line line = view_line_from(printer->view, at);

		print_view_line(printer, line, mark);
		at = line.next;
		--*limit;
	}
	return at;
}

static void
print_range(struct line_printer *printer, const char *start, const char *end, char mark)
{
	struct block_view *view = printer->view;
	uint64_t all = UNLIMITED;

	if (start == end)
		return;
	if (!printer->bare || holds_nul(printer, start, end)) {
		print_lines(printer, start, end, &all, mark);
		return;
	}
	buffer_add(view->out, start, (size_t)(end - start));
	if (text_line_end_at(&view->text, end - 1) == 0)
		buffer_add_byte(view->out, view->text.terminator);
}

/* Context */

static void
printed_up_to(struct line_printer *printer, const char *end)
{
	printer->unprinted = end;
	printer->context->printed = true;
	printer->context->printed_to = view_offset(printer->view, end);
}

static void
print_trailing_context(struct line_printer *printer, const char *until)
{
	if (printer->context->pending > 0)
		printed_up_to(printer, print_lines(printer, printer->unprinted, until,
		                                   &printer->context->pending, MARK_CONTEXT));
}

static void
print_leading_context(struct line_printer *printer, const char *selected)
{
	const struct buffer *separator = &printer->search->mode.traits.separator;
	struct block_view *view = printer->view;
	struct context_lines *context = printer->context;
	const char *start = selected;
	uint64_t wanted = printer->search->mode.traits.lines_before;

	for (; wanted > 0 && start > printer->unprinted; wanted--)
		start = view_line_before(view, printer->unprinted, start);

	size_t recalled = (size_t)MIN(wanted, context->kept.count);
	uint64_t offset =
	    recalled > 0 ? context_recall(context, recalled).offset : view_offset(view, start);

	if (!context->printed)
		view->task->file->separated = true;
	else if (offset != context->printed_to)
		buffer_add(view->out, separator->data, separator->length);
	for (; recalled > 0; recalled--) {
		struct placed_line placed = context_recall(context, recalled);

		print_line(printer, &placed, MARK_CONTEXT);
	}
	context_forget(context);
	print_range(printer, start, selected, MARK_CONTEXT);
}

/* Selecting */

static void
print_selected(struct line_printer *printer)
{
	if (printer->start == printer->end)
		return;
	if (printer->context != NULL) {
		print_trailing_context(printer, printer->start);
		print_leading_context(printer, printer->start);
		printed_up_to(printer, printer->end);
		printer->context->pending = printer->search->mode.traits.lines_after;
	}
	print_range(printer, printer->start, printer->end, MARK_SELECTED);
}

static void
select_range(struct line_printer *printer, const char *start, const char *end)
{
	if (start != printer->end) {
		print_selected(printer);
		printer->start = start;
	}
	printer->end = end;
}

static void
select_lines(struct line_printer *printer, struct scanner *scanner)
{
	uint64_t *count = &printer->view->result->count;

	if (printer->invert) {
		for (struct span gap; scanner_next_gap(scanner, &gap); ++*count)
			select_range(printer, gap.start, gap.end);
		return;
	}
	for (; scanner_next(scanner); ++*count) {
		struct line line = scanner_line(scanner);

		if (printer->bare || printer->context != NULL)
			select_range(printer, line.start, line.next);
		else
			print_view_line(printer, line, MARK_SELECTED);
	}
}

static void
search_lines(struct worker *worker)
{
	struct line_printer printer = printer_for(worker);
	struct block_view *view = &worker->view;

	scanner_start(&worker->scanner, view, SCAN_LINES);
	select_lines(&printer, &worker->scanner);
	print_selected(&printer);
	if (printer.context != NULL) {
		print_trailing_context(&printer, view->text.end);
		context_keep(printer.context, view, printer.unprinted,
		             printer.search->mode.traits.lines_before);
	}
}

/* For matches that are printed as they are, in a text that has no NUL to withhold. */
static void
print_block(struct block_view *view, struct rx_block block)
{
	const struct span *last = &block.spans[(block.count - 1) * block.stride];
	char *to =
	    buffer_reserve(view->out, (size_t)(last->end - block.spans->start) + block.count);
	char terminator = view->text.terminator;

	for (size_t i = 0; i < block.count; i++) {
		struct span span = block.spans[i * block.stride];

		to = copy_padded(to, span.start, (size_t)(span.end - span.start));
		*to = terminator;
		to += span.start != span.end;
	}
	view->out->length = (size_t)(to - view->out->data);
	view_spill(view);
}

/* -o by itself: the matches come straight from the scanner. */
static void
search_matches(struct worker *worker)
{
	struct block_view *view = &worker->view;
	struct scanner *scanner = &worker->scanner;
	struct line_printer printer = printer_for(worker);
	const char *checked = NULL;
	bool withhold = false;

	scanner_start(scanner, view, SCAN_MATCHES);
	if (!scanner_next(scanner))
		return;
	view->result->count++;

	bool nuls = holds_nul(&printer, view->text.begin, view->text.end);
	bool by_blocks = !nuls && !view->has_prefix && !printer.style->palette.enabled &&
	                 scanner_has_blocks(scanner); /* after the first match */

	do {
		struct span span = scanner_span(scanner);

		if (nuls && scanner_line(scanner).start != checked) {
			checked = scanner_line(scanner).start;
			withhold = holds_nul(&printer, checked, scanner_line(scanner).end);
			view->result->withheld |= withhold;
		}
		if (withhold || span.start == span.end)
			continue;
		if (view->has_prefix)
			view_add_prefix(view, scanner_line(scanner).start, span.start,
			                MARK_SELECTED, false);
		add_match(&printer, scanner, COLOR_SELECTED_MATCH);
		buffer_add_byte(view->out, view->text.terminator);
		view_spill(view);
	} while (!by_blocks && scanner_next(scanner));
	for (struct rx_block block; by_blocks && scanner_next_block(scanner, &block);)
		print_block(view, block);
}

/* The mode */

static bool
track_colored_groups(struct mode *mode, struct query *query)
{
	struct search_mode *search = (struct search_mode *)mode;
	struct rx *rx = field_source_regex(query->source);

	search->colored_groups = MIN(rx_group_count(rx), MOST_COLORED_GROUPS);
	for (size_t i = 0; i < search->colored_groups; i++)
		search->colored_slots[i] = groups_track(rx, i + 1);
	return true;
}

static bool
owes_context(const struct worker *worker)
{
	const struct context_lines *context = (const void *)worker->view.file->mode_state;

	return context->pending > 0;
}

static void
free_context(void *state)
{
	context_free(state);
}

static void
free_highlighter(struct mode *mode, void *state)
{
	(void)mode;
	scanner_free(state);
}

struct mode *
search_mode_new(const struct job *job)
{
	struct search_mode *search = must(malloc(sizeof *search));
	bool colors = job->style.palette.enabled && !job->parse; /* whose match is the whole line */
	bool needs_no_lines = job->only_matching && !job->invert && !job->has_context;

	*search = (struct search_mode){
		.mode = { .worker_state_size = sizeof(struct scanner),
		          .file_state_size = sizeof(struct context_lines),
		          .prepare = colors ? track_colored_groups : NULL,
		          .scan = needs_no_lines ? search_matches : search_lines,
		          .wants_more = owes_context,
		          .free_file_state = free_context,
		          .free_worker_state = free_highlighter, },
		.only_matching = job->only_matching,
		.withholds_nuls = !job->print_nuls && job->input.terminator != '\0',
		.has_context = job->has_context,
	};
	search->mode.traits = (struct mode_traits){
		.needs_spans = colors || job->only_matching,
		.needs_line_numbers = job->style.numbers,
		.in_order = job->has_context,
		.lines_before = job->before,
		.lines_after = job->after,
		.streams = true,
		.may_echo = job->max_count > 1,
		.leaves_input = true,
	};
	if (job->has_context && job->group_separator != NULL)
		lines_add_separator(&job->style, job->group_separator,
		                    &search->mode.traits.separator);
	return &search->mode;
}

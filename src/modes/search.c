/*
 * search.c: grep's job. Selected lines come as ranges: under -v all that lies between two matching
 * lines is one, and where lines are printed just as they are, a range takes one copy.
 */
#include <stdio.h>
#include <stdlib.h>

#include "base/digits.h"
#include "base/inline.h"
#include "base/padded.h"
#include "modes/context.h"
#include "modes/modes.h"

enum { MOST_COLORED_GROUPS = 30 };

struct search_mode {
	struct mode mode;
	bool only_matching, withholds_nuls, has_context, inverts;
	bool shows_matches; /* by -o or by colours */
	size_t colored_groups, colored_columns[MOST_COLORED_GROUPS];
};

/* A thread's state, for the block at hand. */
struct line_printer {
	const struct search_mode *search;
	const struct line_style *style;
	struct block_view *view;
	struct scanner *scanner;
	struct context_lines *context; /* NULL without -A, -B or -C */
	bool bare;                     /* lines are printed as they are */
	const char *start, *end;       /* the selected range that is yet to print */
	const char *unprinted; /* for context: where the lines begin that may still be printed */

	/* The line whose matches are being printed */
	struct placed_line line;
	char mark;
	enum color line_color;
	const char *printed_to;

	/* For -o by itself */
	enum { NULS_UNKNOWN, NULS_NONE, NULS_SOME } nuls; /* in the block */
	bool withholds_line;
};

static bool
holds_nul(const struct line_printer *printer, const char *start, const char *end)
{
	return printer->search->withholds_nuls &&
	       memchr(start, '\0', (size_t)(end - start)) != NULL;
}

/* Matches */

static void
add_match(const struct line_printer *printer, struct batch *batch, size_t row, enum color color)
{
	const struct search_mode *search = printer->search;
	struct span match = batch_match(batch, row), groups[MOST_COLORED_GROUPS];

	if (!palette_has(&printer->style->palette, color)) {
		buffer_add_padded(printer->view->out, match.start, span_length(match));
		return;
	}
	for (size_t i = 0; i < search->colored_groups; i++)
		groups[i] = batch_text(batch, search->colored_columns[i], row);
	lines_add_match(&printer->style->palette, color, match, groups, search->colored_groups,
	                printer->view->out);
}

static void
add_prefix(struct block_view *view, const struct placed_line *placed, const char *at, char mark,
           bool empty)
{
	view->place.number = placed->number;
	view->place.offset = placed->offset + (uint64_t)(at - placed->line.start);
	lines_add_prefix(&view->options->style, &view->place, mark, empty, view->out);
}

static enum color
match_color(char mark)
{
	return mark == MARK_SELECTED ? COLOR_SELECTED_MATCH : COLOR_CONTEXT_MATCH;
}

/* Prints the printer's line up to the end of a match in it, or under -o only the match. */
static void
print_match(struct line_printer *printer, struct batch *batch, size_t row)
{
	struct block_view *view = printer->view;
	struct span match = batch_match(batch, row);

	if (match.start == match.end)
		return;
	if (!printer->search->only_matching) {
		palette_begin(&printer->style->palette, printer->line_color, view->out);
		buffer_add_span(view->out, (struct span){ printer->printed_to, match.start });
	} else if (view->has_prefix) {
		add_prefix(view, &printer->line, match.start, printer->mark, false);
	}
	add_match(printer, batch, row, match_color(printer->mark));
	if (printer->search->only_matching)
		buffer_add_byte(view->out, view->text.terminator);
	printer->printed_to = match.end;
	view_spill(view);
}

static void
print_matches_of_line(void *printer, struct batch *batch)
{
	for (size_t i = 0; i < batch->live.count; i++)
		print_match(printer, batch, batch->live.rows[i]);
}

/* One line */

/* The rest of a line, from `at` on. As in grep, its colour stops short of a last CR. */
static void
print_tail(struct block_view *view, struct line line, const char *at, enum color color)
{
	const struct palette *palette = &view->options->style.palette;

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
	enum color color = selected != (printer->search->inverts && palette->reverse)
	                       ? COLOR_SELECTED_LINE
	                       : COLOR_CONTEXT_LINE;
	const char *at = line.start;

	if (selected && holds_nul(printer, line.start, line.end)) {
		printer->view->notes->withheld_nuls = true;
		return;
	}
	if (printer->view->has_prefix && !printer->search->only_matching)
		add_prefix(printer->view, placed, at, mark,
		           line.end == at && line.next - line.end < 2);
	if (selected != printer->search->inverts && printer->search->shows_matches &&
	    (printer->search->only_matching || palette_has(palette, match_color(mark)))) {
		printer->line = *placed;
		printer->mark = mark;
		printer->line_color = color;
		printer->printed_to = at;
		scanner_rescan(printer->scanner, printer->view, placed, print_matches_of_line,
		               printer);
		at = printer->printed_to;
	}
	if (!printer->search->only_matching)
		print_tail(printer->view, line, at, color);
	view_spill(printer->view);
}

static inline struct placed_line
place_line(struct block_view *view, struct line line)
{
	return (struct placed_line){ line,
		                     view->options->counts_lines ? view_pass_line(view, line) : 0,
		                     view_offset(view, line.start) };
}

static void
print_view_line(struct line_printer *printer, struct line line, char mark)
{
	struct placed_line placed = place_line(printer->view, line);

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
take_lines(struct mode_call *call, struct batch *batch)
{
	struct line_printer *printer = call->state;
	const struct line *lines = batch_lines(batch);
	bool in_ranges = printer->bare || printer->context != NULL || batch->is_unparsed;

	call->view->result->count += batch->live.count;
	for (size_t i = 0; i < batch->live.count; i++) {
		struct line line = lines[batch->live.rows[i]];

		if (in_ranges)
			select_range(printer, line.start, line.next);
		else
			print_view_line(printer, line, MARK_SELECTED);
	}
}

/* -o by itself, whose rows are matches */

/*
 * The fast path, for matches that are printed as they are, each after the same prefix. That has
 * TEXT_PADDING after it, or is empty. The plain twin is print_match.
 */
static ALWAYS_INLINE void
copy_matches(struct block_view *view, const struct batch *batch, struct selection rows,
             struct span prefix)
{
	struct column matches = { batch->spans, NULL, batch->stride };
	const char *start = column_text(matches, rows.rows[0]).start;
	const char *end = column_text(matches, rows.rows[rows.count - 1]).end;
	size_t prefix_length = span_length(prefix);
	char *to =
	    buffer_reserve(view->out, (size_t)(end - start) + rows.count * (prefix_length + 1));
	char terminator = view->text.terminator;

	for (size_t i = 0; i < rows.count; i++) {
		struct span match = column_text(matches, rows.rows[i]);
		char *at = prefix_length > 0 ? copy_padded(to, prefix.start, prefix_length) : to;

		at = copy_padded(at, match.start, span_length(match));
		*at = terminator;
		to = match.start != match.end ? at + 1 : to;
	}
	view->out->length = (size_t)(to - view->out->data);
	view_spill(view);
}

/* Turns to the line of the first of the rows, and returns those that are in it. */
static struct selection
rows_of_line(struct line_printer *printer, struct batch *batch, struct selection rows)
{
	const struct line *lines = batch_lines(batch);
	struct line line = lines[rows.rows[0]];
	size_t count = 1;

	if (line.start != printer->line.line.start) {
		printer->line = place_line(printer->view, line);
		printer->withholds_line =
		    printer->nuls == NULS_SOME && holds_nul(printer, line.start, line.end);
		printer->view->notes->withheld_nuls |= printer->withholds_line;
	}
	while (count < rows.count && lines[rows.rows[count]].start == line.start)
		count++;
	return (struct selection){ rows.rows, count };
}

static void
take_matches(struct mode_call *call, struct batch *batch)
{
	struct line_printer *printer = call->state;
	struct block_view *view = call->view;
	bool are_plain = !printer->style->palette.enabled && !printer->style->offsets;

	view->result->count += batch->live.count;
	if (printer->nuls == NULS_UNKNOWN)
		printer->nuls =
		    holds_nul(printer, view->text.begin, view->text.end) ? NULS_SOME : NULS_NONE;
	if (printer->nuls == NULS_NONE && !view->has_prefix && are_plain) {
		copy_matches(view, batch, batch->live, (struct span){ 0 });
		return;
	}
	for (struct selection rest = batch->live, rows; rest.count > 0;
	     rest = selection_after(rest, rows.count)) {
		rows = rows_of_line(printer, batch, rest);
		if (printer->withholds_line)
			continue;
		if (!are_plain) {
			for (size_t i = 0; i < rows.count; i++)
				print_match(printer, batch, rows.rows[i]);
			continue;
		}

		struct buffer *prefix = buffer_emptied(&call->expansion->scratch);

		view->place.number = printer->line.number;
		lines_add_prefix(printer->style, &view->place, MARK_SELECTED, false, prefix);
		copy_matches(view, batch, rows, buffer_span(prefix));
	}
}

/* The mode */

static bool
begin_block(struct mode_call *call)
{
	const struct search_mode *search = (const struct search_mode *)call->mode;
	struct block_view *view = call->view;
	const struct line_style *style = &view->options->style;

	*(struct line_printer *)call->state = (struct line_printer){
		.search = search,
		.style = style,
		.view = view,
		.scanner = call->scanner,
		.context = search->has_context ? call->file_state : NULL,
		.bare = !view->has_prefix && !style->palette.enabled && !search->only_matching,
		.start = view->text.begin,
		.end = view->text.begin,
		.unprinted = view->text.begin,
		.mark = MARK_SELECTED,
	};
	return true;
}

static void
end_block(struct mode_call *call)
{
	struct line_printer *printer = call->state;

	print_selected(printer);
	if (printer->context != NULL) {
		print_trailing_context(printer, call->view->text.end);
		context_keep(printer->context, call->view, printer->unprinted,
		             call->mode->traits.lines_before);
	}
}

/* Has matches report the groups that get colours. A log format's match is the line, and gets none.
 */
static void
add_fields(struct mode *mode, const struct parser *parser, struct schema *schema)
{
	struct search_mode *search = (struct search_mode *)mode;

	if (search->shows_matches)
		schema_use(schema, COLUMN_MATCH);
	for (size_t i = 0; i < search->colored_groups; i++) {
		char name[DECIMAL_LONGEST + 1];

		if (i == rx_group_count(parser->rx)) {
			search->colored_groups = i;
			break;
		}
		snprintf(name, sizeof name, "%zu", i + 1);
		search->colored_columns[i] =
		    schema_add(schema, span_of_string(name), (struct mention){ 0 });
	}
}

static bool
owes_context(const struct mode_call *call)
{
	return ((const struct context_lines *)call->file_state)->pending > 0;
}

static void
free_context(void *state)
{
	context_free(state);
}

struct mode *
search_mode_new(const struct job *job)
{
	struct search_mode *search = must(malloc(sizeof *search));
	bool colors = job->style.palette.enabled && !job->parse;
	bool wants_lines = !job->only_matching || job->invert || job->has_context;

	*search = (struct search_mode){
		.only_matching = job->only_matching,
		.withholds_nuls = !job->print_nuls && job->input.terminator != '\0',
		.has_context = job->has_context,
		.inverts = job->invert,
		.shows_matches = colors || job->only_matching,
		.colored_groups = colors ? MOST_COLORED_GROUPS : 0,
	};
	search->mode = (struct mode){
		.name = wants_lines ? "print lines" : "print matches",
		.traits = { .wants_lines = wants_lines,
		            .takes_runs = true,
		            .in_order = job->has_context,
		            .lines_before = job->before,
		            .lines_after = job->after,
		            .streams = true,
		            .may_echo = job->max_count > 1,
		            .leaves_input = true, },
		.state_size = sizeof(struct line_printer),
		.file_state_size = sizeof(struct context_lines),
		.add_fields = add_fields,
		.begin_block = begin_block,
		.take = wants_lines ? take_lines : take_matches,
		.end_block = end_block,
		.wants_more = owes_context,
		.free_file_state = free_context,
	};
	if (job->has_context && job->group_separator != NULL)
		lines_add_separator(&job->style, job->group_separator,
		                    &search->mode.traits.separator);
	return &search->mode;
}

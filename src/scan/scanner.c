#include "scan/scanner.h"

#include <stdlib.h>

/* Puts the scanner's state aside, and takes up what it had for the query: zeros if nothing. */
static void
change_query(struct scanner *scanner, const struct query *query)
{
	struct scanner *parked =
	    scanner->parked != NULL ? scanner->parked : must(calloc(QUERY_COUNT, sizeof *parked));
	uint64_t *match_counts = scanner->match_counts;

	scanner->parked = NULL;
	scanner->match_counts = NULL;
	parked[scanner->query->number] = *scanner;
	*scanner = parked[query->number];
	parked[query->number] = (struct scanner){ 0 };
	scanner->parked = parked;
	scanner->match_counts = match_counts;
}

void
scanner_prepare(struct scanner *scanner, const struct plan *plan, const struct query *query,
                bool counts)
{
	if (scanner->query != NULL && scanner->query != query)
		change_query(scanner, query);
	if (scanner->query != NULL)
		return;
	scanner->query = query;
	scanner->needs = query->source->needs;
	scanner->match.reader = field_reader_new(query->source);
	scanner->match.values = scanner->match.reader->match;
	clock_init(&scanner->clock, query, plan->window.format);
	scanner->match.stamps = scanner->clock.stamps;
	scanner->filters = must(calloc(query->filters.count + 1, sizeof(struct rx_matcher *)));
	for (size_t i = 0; i < query->filters.count; i++)
		scanner->filters[i] = must(rx_matcher_new(query->filters.at[i].rx));
	if (query->where != NULL)
		scanner->where = where_tester_new(query->where);
	if (counts && scanner->match_counts == NULL)
		scanner->match_counts = must(calloc(plan->pattern_count + 1, sizeof(uint64_t)));
}

static void
free_parts(struct scanner *scanner)
{
	if (scanner->query == NULL)
		return;
	for (size_t i = 0; i < scanner->query->filters.count; i++)
		rx_matcher_free(scanner->filters[i]);
	if (scanner->where != NULL)
		where_tester_free(scanner->where);
	field_reader_free(scanner->match.reader);
	clock_free(&scanner->clock);
	free(scanner->filters);
	free(scanner->kept.at);
}

void
scanner_free(struct scanner *scanner)
{
	for (size_t i = 0; scanner->parked != NULL && i < QUERY_COUNT; i++)
		free_parts(&scanner->parked[i]);
	free_parts(scanner);
	free(scanner->parked);
	free(scanner->match_counts);
}

/* Starting */

static bool
has_records(const struct scanner *scanner)
{
	return scanner->query->record_start != NULL;
}

static void
start_in_line(const struct scanner *scanner, struct line line)
{
	struct text text = query_text_of_line(scanner->query, scanner->view->text, line);

	field_reader_start(scanner->match.reader, &text);
}

static void
reset(struct scanner *scanner, struct block_view *view, enum scan scan)
{
	scanner->view = view;
	scanner->scan = scan;
	scanner->match.file = view->name;
	scanner->match.reference = clock_start(&scanner->clock, view->task->file->input);
	scanner->gap.start = scanner->gap.end = scanner->after_gap = view->text.begin;
	scanner->windowed = scanner->only_tests = false;
	scanner->direct = scanner->limited = scanner->seeks_misses = scanner->alone = false;
	scanner->next_record = scanner->last_record = NULL;
	scanner->in_record = scanner->skip = false;
	scanner->line = (struct line){ 0 };
}

void
scanner_start(struct scanner *scanner, struct block_view *view, enum scan scan)
{
	const struct selection *selection = &view->plan->selection;
	const struct query *query = scanner->query;
	struct text rest = view->text;

	reset(scanner, view, scan);
	scanner->limited = view->lines_left != UNLIMITED && !selection->invert;
	scanner->seeks_misses = selection->strict || selection->warns_of_misfit;
	scanner->windowed = window_is_bounded(&view->plan->window);
	scanner->checked = view->result->checked;
	rest.begin = view->result->from;
	if (!has_records(scanner)) {
		bool skips = query->has_spans && (selection->first_only || scan == SCAN_LINES);

		bool unchecked = !skips && !scanner->limited && !view->plan->stats &&
		                 query->filters.count == 0 && !scanner->windowed &&
		                 (!query->needs_time || query->time_field_count == 0);

		scanner->direct = unchecked && !scanner->seeks_misses && query->where == NULL;
		scanner->only_tests =
		    unchecked && scanner->needs == 0 && query->has_spans && !query->may_give_up;
		field_reader_start(scanner->match.reader, &rest);
	} else if (rest.begin < rest.end) {
		scanner->next_record = view_record_from(view, rest.begin);
		scanner->last_record = view_record_from(view, rest.end);
	}
}

static const struct timestamp *
time_of_placed(struct scanner *scanner, const struct placed_line *placed)
{
	struct line_clock *clock = &scanner->clock;
	struct block_view *view = scanner->view;

	if (placed->offset >= view->task->block.offset)
		return clock_time_of(clock, view, placed->line, NULL);
	return clock_read(clock, &view->text, placed->line, NULL, &clock->time.stamp)
	           ? &clock->time.stamp
	           : NULL;
}

void
scanner_start_line(struct scanner *scanner, struct block_view *view,
                   const struct placed_line *placed)
{
	reset(scanner, view, SCAN_MATCHES);
	scanner->alone = true;
	scanner->line = scanner->match.line = placed->line;
	scanner->match.line_number = placed->number;
	scanner->match.line_offset = placed->offset;
	if (scanner->needs & NEEDS_TIME)
		scanner->match.time = time_of_placed(scanner, placed);
	start_in_line(scanner, placed->line);
}

/* Judging */

static void
give_up(struct scanner *scanner, struct line line)
{
	struct block_view *view = scanner->view;

	if (scanner->alone)
		view_report_give_up(view, scanner->match.line_number);
	else
		view_give_up(view, line);
}

bool
scanner_recover(struct scanner *scanner, enum rx_status status)
{
	for (; status == RX_GAVE_UP; status = field_reader_next(scanner->match.reader)) {
		give_up(scanner, field_reader_line(scanner->match.reader));
		if (scanner->view->result->abandoned != NULL)
			return false;
	}
	if (status != RX_OK && status != RX_NONE)
		engine_failed(status);
	return status == RX_OK;
}

static bool
is_in_window(struct scanner *scanner, struct line line, const struct match *first)
{
	return !scanner->windowed ||
	       window_holds(&scanner->view->plan->window,
	                    clock_time_of(&scanner->clock, scanner->view, line, first));
}

static bool
passes_filters(struct scanner *scanner, struct line line, const struct match *first)
{
	if (!is_in_window(scanner, line, first))
		return false;

	struct text text = query_text_of_line(scanner->query, scanner->view->text, line);

	for (size_t i = 0; i < scanner->query->filters.count; i++) {
		rx_start(scanner->filters[i], &text);

		enum rx_status status = rx_next(scanner->filters[i]);

		if (status == RX_GAVE_UP) {
			give_up(scanner, line);
			return false;
		}
		if (status != RX_OK && status != RX_NONE)
			engine_failed(status);
		if ((status == RX_OK) != scanner->query->filters.at[i].wanted)
			return false;
	}
	return true;
}

static bool
meets_conditions(struct scanner *scanner)
{
	enum rx_status status =
	    scanner->where != NULL ? where_test(scanner->where, &scanner->match) : RX_OK;

	if (status == RX_GAVE_UP) {
		give_up(scanner, scanner->line);
		scanner->skip = true;
	} else if (status != RX_OK && status != RX_NONE) {
		engine_failed(status);
	}
	return status == RX_OK;
}

/* The lines before this one have no match. Those filtered out are no offence. */
void
scanner_note_misses(struct scanner *scanner, const char *until, const char *resume)
{
	struct block_result *result = scanner->view->result;
	bool strict = scanner->view->plan->selection.strict;

	while (scanner->checked < until && (strict || result->miss_count == 0)) {
		struct line line = view_line_from(scanner->view, scanner->checked);

		if ((strict || line.start < line.end) && passes_filters(scanner, line, NULL) &&
		    result->miss_count++ < STRICT_SHOWN)
			result->misses[result->miss_count - 1] = line;
		scanner->checked = line.next;
	}
	scanner->checked = resume;
}

/* Scanning */

/* As field_reader_next, through all the records if there are any. Gives the match's line. */
static enum rx_status
find(struct scanner *scanner, struct line *line)
{
	enum rx_status status = RX_NONE;
	bool skip = scanner->skip;

	scanner->skip = false;
	if (scanner->alone) {
		*line = scanner->line;
		return skip ? RX_NONE : field_reader_next(scanner->match.reader);
	}
	if (!has_records(scanner)) {
		if (skip && scanner->query->has_spans)
			field_reader_skip_line(scanner->match.reader);
		status = field_reader_next(scanner->match.reader);
		if (status == RX_OK || status == RX_GAVE_UP)
			*line = field_reader_line(scanner->match.reader);
		return status;
	}
	if (scanner->in_record && !skip)
		status = field_reader_next(scanner->match.reader);
	while (status == RX_NONE && scanner->next_record != scanner->last_record) {
		start_in_line(scanner, *scanner->next_record++);
		status = field_reader_next(scanner->match.reader);
	}
	scanner->in_record = status != RX_NONE;
	if (scanner->in_record)
		*line = scanner->next_record[-1];
	return status;
}

void
scanner_place(struct scanner *scanner, struct line line, const struct match *first)
{
	struct match *match = &scanner->match;

	match->line = line;
	match->line_offset = view_offset(scanner->view, match->line.start);
	if (scanner->needs & NEEDS_LINE_NUMBER)
		match->line_number = view_line_number(scanner->view, match->line.start);
	if (scanner->needs & NEEDS_TIME)
		match->time = clock_time_of(&scanner->clock, scanner->view, line, first);
}

/* Whether the source's match, in the current line, is one to hand out. */
static bool
counts(struct scanner *scanner, bool fresh)
{
	bool again = scanner->taken;

	scanner->skip = scanner->view->plan->selection.first_only;
	if (fresh && scanner->needs != 0)
		scanner_place(scanner, scanner->line, &scanner->match);
	if (!meets_conditions(scanner))
		return false;
	scanner->taken = true;
	if (scanner->limited && !again)
		view_take(scanner->view, scanner->line);
	if (scanner->match_counts != NULL)
		scanner->match_counts[scanner->match.values->pattern]++;
	else if (scanner->scan == SCAN_LINES)
		scanner->skip = true;
	return scanner->scan == SCAN_MATCHES || !again;
}

bool
scanner_next_checked(struct scanner *scanner)
{
	const char *end = scanner->view->text.end;

	if (scanner->only_tests)
		return scanner_next_tested(scanner);
	for (;;) {
		bool spent = scanner->limited && scanner->view->lines_left == 0;

		if (spent && (scanner->skip || scanner->line.start == NULL))
			return false;
		if (scanner->view->result->abandoned != NULL && !scanner->alone)
			return false;

		struct line line = { end, end, end };
		enum rx_status status = find(scanner, &line);
		bool fresh = line.start != scanner->line.start;

		if (status != RX_OK && status != RX_NONE && status != RX_GAVE_UP)
			engine_failed(status);
		if (fresh && spent)
			return false;
		if (fresh && scanner->seeks_misses)
			scanner_note_misses(scanner, line.start, line.next);
		if (status == RX_NONE)
			return false;

		scanner->line = scanner->match.line = line;
		scanner->taken &= !fresh;
		if (status == RX_GAVE_UP)
			give_up(scanner, line);
		else if (fresh && !passes_filters(scanner, line, &scanner->match))
			scanner->skip = true;
		else if (counts(scanner, fresh))
			return true;
	}
}

/* Lines that have no match */

/* Takes the first run of the gap's lines that are in the window, and counts them against -m. */
static struct span
take_lines(struct scanner *scanner)
{
	struct block_view *view = scanner->view;
	struct span *gap = &scanner->gap, run = { gap->start, gap->start };

	if (view->lines_left == UNLIMITED && !scanner->windowed)
		gap->start = run.end = gap->end;
	while (gap->start < gap->end && view->lines_left > 0) {
		struct line line = view_line_from(view, gap->start);

		gap->start = line.next;
		if (!is_in_window(scanner, line, NULL))
			break;
		view_take(view, line);
		run.end = line.next;
	}
	return run;
}

bool
scanner_next_gap(struct scanner *scanner, struct span *run)
{
	struct block_view *view = scanner->view;

	while (view->lines_left > 0) {
		if (scanner->gap.start < scanner->gap.end) {
			*run = take_lines(scanner);
			if (run->start < run->end)
				return true;
		} else if (scanner->after_gap != NULL) {
			struct line match = scanner_next(scanner)
			                        ? scanner_line(scanner)
			                        : (struct line){ .start = view->text.end };

			scanner->gap = (struct span){ scanner->after_gap, match.start };
			scanner->after_gap = match.next;
		} else {
			break;
		}
	}
	return false;
}

const char *
scanner_furthest(struct scanner *scanner, struct block_view *view, struct line line)
{
	scanner_start_line(scanner, view,
	                   &(struct placed_line){ line, .offset = view_offset(view, line.start) });
	if (has_records(scanner))
		line.next = line.end;
	return field_reader_furthest(scanner->match.reader, line);
}

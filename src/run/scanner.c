#include "run/scanner.h"

#include <stdlib.h>

void
scanner_prepare(struct scanner *scanner, const struct query *query, size_t counted_patterns)
{
	if (scanner->query != NULL)
		return;
	scanner->query = query;
	scanner->matcher = must(rx_matcher_new(query->rx));
	scanner->match = rx_match(scanner->matcher);
	scanner->filters = must(calloc(query->filters.count + 1, sizeof(struct rx_matcher *)));
	for (size_t i = 0; i < query->filters.count; i++)
		scanner->filters[i] = must(rx_matcher_new(query->filters.at[i].rx));
	if (query->where != NULL)
		scanner->where = where_tester_new(query->where);
	if (counted_patterns > 0)
		scanner->match_counts = must(calloc(counted_patterns, sizeof(uint64_t)));
}

void
scanner_free(struct scanner *scanner)
{
	if (scanner->query == NULL)
		return;
	for (size_t i = 0; i < scanner->query->filters.count; i++)
		rx_matcher_free(scanner->filters[i]);
	if (scanner->where != NULL)
		where_tester_free(scanner->where);
	rx_matcher_free(scanner->matcher);
	free(scanner->filters);
	free(scanner->match_counts);
}

/* Starting */

static bool
has_records(const struct scanner *scanner)
{
	return scanner->query->record_start.rx != NULL;
}

static void
start_in_line(const struct scanner *scanner, struct rx_matcher *matcher, struct line line)
{
	struct text text = scanner->page->text;

	text.begin = line.start;
	text.end = has_records(scanner) ? line.end : line.next;
	rx_start(matcher, &text);
}

static void
reset(struct scanner *scanner, struct page *page, enum scan scan)
{
	scanner->page = page;
	scanner->scan = scan;
	scanner->direct = scanner->limited = scanner->strict = scanner->alone = false;
	scanner->next_record = scanner->last_record = NULL;
	scanner->in_record = scanner->skip = false;
	scanner->line = (struct line){ 0 };
}

void
scanner_start(struct scanner *scanner, struct page *page, enum scan scan)
{
	const struct job *job = page->job;
	const struct query *query = scanner->query;
	struct text rest = page->text;

	reset(scanner, page, scan);
	scanner->limited = page->lines_left != UNLIMITED && !job->invert;
	scanner->strict = job->strict;
	scanner->checked = rest.begin = page->found->from;
	if (!has_records(scanner)) {
		bool skips = query->has_spans && (job->first_only || scan == SCAN_LINES);

		scanner->direct = !skips && !scanner->limited && !job->strict && !job->stats &&
		                  query->filters.count == 0 && query->where == NULL;
		rx_start(scanner->matcher, &rest);
	} else if (rest.begin < rest.end) {
		scanner->next_record = page_record_from(page, rest.begin);
		scanner->last_record = page_record_from(page, rest.end);
	}
}

void
scanner_start_line(struct scanner *scanner, struct page *page, struct line line, uint64_t number)
{
	reset(scanner, page, SCAN_MATCHES);
	scanner->alone = true;
	scanner->number = number;
	scanner->line = line;
	start_in_line(scanner, scanner->matcher, line);
}

/* Judging */

static void
give_up(struct scanner *scanner, struct line line)
{
	struct page *page = scanner->page;

	if (scanner->alone)
		page_report_give_up(page, scanner->number);
	else
		page_give_up(page, line);
}

bool
scanner_recover(struct scanner *scanner, enum rx_status status)
{
	for (; status == RX_GAVE_UP; status = rx_next(scanner->matcher)) {
		give_up(scanner, rx_line(scanner->matcher));
		if (scanner->page->found->abandoned != NULL)
			return false;
	}
	if (status != RX_OK && status != RX_NONE)
		engine_failed(status);
	return status == RX_OK;
}

static bool
passes_filters(struct scanner *scanner, struct line line)
{
	for (size_t i = 0; i < scanner->query->filters.count; i++) {
		start_in_line(scanner, scanner->filters[i], line);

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
	    scanner->where != NULL ? where_test(scanner->where, scanner->match) : RX_OK;

	if (status == RX_GAVE_UP) {
		give_up(scanner, scanner->line);
		scanner->skip = true;
	} else if (status != RX_OK && status != RX_NONE) {
		engine_failed(status);
	}
	return status == RX_OK;
}

/* For --strict: the lines before this one have no match. Those filtered out are no offence. */
static void
note_misses(struct scanner *scanner, const char *until, const char *resume)
{
	struct findings *found = scanner->page->found;

	while (scanner->checked < until) {
		struct line line = page_line_from(scanner->page, scanner->checked);

		if (passes_filters(scanner, line) && found->miss_count++ < STRICT_SHOWN)
			found->misses[found->miss_count - 1] = line;
		scanner->checked = line.next;
	}
	scanner->checked = resume;
}

/* Scanning */

/* As rx_next, through all the records if there are any. Gives the match's line. */
static enum rx_status
find(struct scanner *scanner, struct line *line)
{
	enum rx_status status = RX_NONE;
	bool skip = scanner->skip;

	scanner->skip = false;
	if (scanner->alone) {
		*line = scanner->line;
		return skip ? RX_NONE : rx_next(scanner->matcher);
	}
	if (!has_records(scanner)) {
		if (skip && scanner->query->has_spans)
			rx_skip_line(scanner->matcher);
		status = rx_next(scanner->matcher);
		if (status == RX_OK || status == RX_GAVE_UP)
			*line = rx_line(scanner->matcher);
		return status;
	}
	if (scanner->in_record && !skip)
		status = rx_next(scanner->matcher);
	while (status == RX_NONE && scanner->next_record != scanner->last_record) {
		start_in_line(scanner, scanner->matcher, *scanner->next_record++);
		status = rx_next(scanner->matcher);
	}
	scanner->in_record = status != RX_NONE;
	if (scanner->in_record)
		*line = scanner->next_record[-1];
	return status;
}

/* Whether the engine's match, in the current line, is one to hand out. */
static bool
counts(struct scanner *scanner)
{
	bool again = scanner->taken;

	scanner->skip = scanner->page->job->first_only;
	if (!meets_conditions(scanner))
		return false;
	scanner->taken = true;
	if (scanner->limited && !again)
		page_take(scanner->page, scanner->line);
	if (scanner->match_counts != NULL)
		scanner->match_counts[scanner->match->pattern]++;
	else if (scanner->scan == SCAN_LINES)
		scanner->skip = true;
	return scanner->scan == SCAN_MATCHES || !again;
}

bool
scanner_next_checked(struct scanner *scanner)
{
	const char *end = scanner->page->text.end;

	for (;;) {
		bool spent = scanner->limited && scanner->page->lines_left == 0;

		if (spent && (scanner->skip || scanner->line.start == NULL))
			return false;
		if (scanner->page->found->abandoned != NULL && !scanner->alone)
			return false;

		struct line line = { end, end, end };
		enum rx_status status = find(scanner, &line);
		bool fresh = line.start != scanner->line.start;

		if (status != RX_OK && status != RX_NONE && status != RX_GAVE_UP)
			engine_failed(status);
		if (fresh && spent)
			return false;
		if (fresh && scanner->strict)
			note_misses(scanner, line.start, line.next);
		if (status == RX_NONE)
			return false;

		scanner->line = line;
		scanner->taken &= !fresh;
		if (status == RX_GAVE_UP)
			give_up(scanner, line);
		else if (fresh && !passes_filters(scanner, line))
			scanner->skip = true;
		else if (counts(scanner))
			return true;
	}
}

const char *
scanner_furthest(struct scanner *scanner, struct page *page, struct line line)
{
	const char *stop = line.start;

	scanner_start_line(scanner, page, line, 0);
	if (has_records(scanner))
		line.next = line.end;

	enum rx_status status = rx_furthest(scanner->matcher, line, &stop);

	if (status == RX_NO_MEMORY)
		out_of_memory();
	return status == RX_OK ? stop : line.start;
}

/* count.c: -c, --count-matches, -l, -L and -q, which print at most one line for a file. */
#include <stdlib.h>

#include "run/worker.h"

struct count_mode {
	struct mode mode;
	enum file_report report;
};

static enum file_report
report_of(const struct worker *worker)
{
	return ((const struct count_mode *)worker->plan->mode)->report;
}

static void
count_matches(struct worker *worker)
{
	uint64_t count = 0;

	scanner_start(&worker->scanner, &worker->view,
	              report_of(worker) == REPORT_MATCH_COUNT ? SCAN_MATCHES : SCAN_LINES);
	while (scanner_next(&worker->scanner))
		count++;
	worker->view.result->count = count;
}

/* -v. If every line is in play, it is quicker to subtract than to count each gap. */
static void
count_other_lines(struct worker *worker)
{
	struct block_view *view = &worker->view;
	uint64_t *count = &view->result->count;

	if (view->lines_left == UNLIMITED && !window_is_bounded(&view->plan->window)) {
		count_matches(worker);
		*count = view_count_lines(view, view->text.begin, view->text.end) - *count;
		return;
	}
	scanner_start(&worker->scanner, view, SCAN_LINES);
	for (struct span gap; scanner_next_gap(&worker->scanner, &gap);)
		*count += view_count_lines(view, gap.start, gap.end);
}

static void
print_count_or_name(struct worker *worker)
{
	struct block_view *view = &worker->view;
	const struct line_style *style = &worker->plan->labels.style;
	enum file_report report = report_of(worker);
	uint64_t count = view->file->count;

	if (report == REPORT_LINE_COUNT || report == REPORT_MATCH_COUNT)
		lines_add_count(style, &view->place, count, view->out);
	else if (report == (count > 0 ? REPORT_NAME_IF_MATCH : REPORT_NAME_IF_NONE))
		lines_add_name(style, view->name, view->out);
}

struct mode *
count_mode_new(const struct job *job)
{
	struct count_mode *count = must(calloc(1, sizeof *count));

	count->report = job->report;
	count->mode.traits = (struct mode_traits){
		.needs_spans = job->report == REPORT_MATCH_COUNT,
		.streams = job->report != REPORT_NOTHING,
		.leaves_input = job->report < REPORT_NAME_IF_MATCH,
		.ends_at_match = job->report == REPORT_NOTHING,
		.needs_no_match = job->mode == MODE_REWRITE && !job->must_match,
	};
	count->mode.scan = job->invert ? count_other_lines : count_matches;
	count->mode.end_file = print_count_or_name;
	return &count->mode;
}

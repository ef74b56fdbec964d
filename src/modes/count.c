/* count.c: -c, --count-matches, -l, -L and -q, which print at most one line for a file. */
#include <stdlib.h>

#include "modes/modes.h"

struct count_mode {
	struct mode mode;
	enum file_report report;
};

static void
take(struct mode_call *call, struct batch *batch)
{
	uint64_t *count = &call->view->result->count;

	if (!batch->is_unparsed)
		*count += batch->live.count;
	for (size_t i = 0; batch->is_unparsed && i < batch->live.count; i++) {
		struct line run = batch->lines[batch->live.rows[i]];

		*count += view_count_lines(call->view, run.start, run.next);
	}
}

static void
print_count_or_name(struct mode_call *call)
{
	struct block_view *view = call->view;
	const struct line_style *style = &view->options->style;
	enum file_report report = ((const struct count_mode *)call->mode)->report;
	uint64_t count = view->file->count;

	if (report == REPORT_LINE_COUNT || report == REPORT_MATCH_COUNT)
		lines_add_count(style, &view->place, count, view->out);
	else if (report == (count > 0 ? REPORT_NAME_IF_MATCH : REPORT_NAME_IF_NONE))
		lines_add_name(style, view->name, view->out);
}

static bool
prepare(struct mode *mode, struct plan *plan)
{
	if (!mode->traits.wants_lines)
		schema_use(&plan->schema, COLUMN_MATCH);
	return true;
}

struct mode *
count_mode_new(const struct job *job)
{
	struct count_mode *count = must(malloc(sizeof *count));

	count->report = job->report;
	count->mode = (struct mode){
		.name = "count",
		.traits = { .wants_lines = job->report != REPORT_MATCH_COUNT,
		            .takes_runs = true,
		            .streams = job->report != REPORT_NOTHING,
		            .leaves_input = job->report < REPORT_NAME_IF_MATCH,
		            .ends_at_match = job->report == REPORT_NOTHING,
		            .needs_no_match = job->mode == MODE_REWRITE && !job->must_match, },
		.prepare = prepare,
		.take = take,
		.end_file = print_count_or_name,
	};
	return &count->mode;
}

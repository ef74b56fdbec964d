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
	call->view->result->count += batch->live.count;
}

/* For -v where every line is in play, since it is quicker to subtract than to find the others. */
static void
count_other_lines(struct mode_call *call)
{
	struct block_view *view = call->view;

	view->result->count =
	    view_count_lines(view, view->text.begin, view->text.end) - view->result->count;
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
	if (plan->inverts && plan->line_limit == UNLIMITED && !window_is_bounded(&plan->window)) {
		mode->traits.inverts_itself = true;
		mode->end_block = count_other_lines;
	}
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

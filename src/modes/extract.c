/* extract.c: -p, --json and its kin, which print a template for each match. */
#include <stdlib.h>

#include "modes/modes.h"

static void
take(struct mode_call *call, struct batch *batch)
{
	call->view->result->count += batch->live.count;
	for (struct selection rows = batch->live; rows.count > 0; view_spill(call->view))
		rows = mode_expand(call, JOIN_RESULTS, batch, rows, call->view->out);
}

static bool
prepare(struct mode *mode, struct plan *plan)
{
	(void)mode;
	schema_use(&plan->schema, COLUMN_MATCH);
	mode_prefix_templates(plan);
	for (size_t i = 0; i < plan->templates.count; i++)
		buffer_add_byte(&plan->templates.at[i].literals, plan->input.terminator);
	plan->needs_one_layout = row_style_has_header(plan->rows.style);
	return true;
}

static void
write_header(struct mode *mode, const struct row_layout *layout, struct buffer *out)
{
	struct row_writer writer = { layout->options->style, layout->options->raw_cells,
		                     .out = out };

	(void)mode;
	row_layout_add_names(layout, &writer);
	buffer_add_byte(out, '\n');
}

struct mode *
extract_mode_new(const struct job *job)
{
	struct mode *mode = must(malloc(sizeof *mode));

	*mode = (struct mode){
		.name = "extract",
		.traits = { .streams = true, .may_echo = job->max_count > 1, .leaves_input = true },
		.prepare = prepare,
		.set_layout =
		    job->header && row_style_has_header(job->rows.style) ? write_header : NULL,
		.take = take,
	};
	return mode;
}

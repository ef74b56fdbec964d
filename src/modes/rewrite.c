/* rewrite.c: -W. What lies between two matches takes one copy, however many lines it spans. */
#include <stdlib.h>

#include "modes/destination.h"
#include "modes/modes.h"

struct rewrite_mode {
	struct mode mode;
	bool matching_only;
	struct destination_options destination;
};

/* A thread's state. How far the block has been copied is in its expansion's `copied`. */
struct rewriter {
	struct line line; /* that of the last match, where lines are printed one by one */
};

static const struct rewrite_mode *
mode_of(const struct mode_call *call)
{
	return (const struct rewrite_mode *)call->mode;
}

static struct destination *
destination_of(const struct mode_call *call)
{
	struct destination *destination = call->file_state;

	destination->options = &mode_of(call)->destination;
	return destination;
}

static bool
makes_diff(const struct mode_call *call)
{
	return mode_of(call)->destination.kind == TO_DIFF;
}

/* Whether it matters where lines start: for --matching, and for prefixes. */
static bool
goes_by_lines(const struct mode_call *call)
{
	return mode_of(call)->matching_only || call->view->has_prefix;
}

/* Passes on the text up to `end` as it is. */
static void
keep_text(struct mode_call *call, const char *end)
{
	const char *start = call->expansion->copied;

	assert(start <= end);
	if (makes_diff(call))
		diff_keep(destination_of(call)->diff, start, (size_t)(end - start));
	else
		buffer_add_padded(call->view->out, start, (size_t)(end - start));
	call->expansion->copied = end;
}

/* Going by lines */

static void
start_line(struct block_view *view, struct line line, char mark)
{
	if (view->has_prefix)
		view_add_prefix(view, line.start, line.start, mark, line.start == line.end);
}

/* Ends the line of the last match, and passes the lines without one up to `end`. */
static void
pass_lines(struct mode_call *call, const char *end)
{
	const struct rewriter *self = call->state;

	keep_text(call, self->line.next);
	while (call->expansion->copied < end && !mode_of(call)->matching_only) {
		struct line line = view_line_from(call->view, call->expansion->copied);

		start_line(call->view, line, MARK_CONTEXT);
		keep_text(call, line.next);
		view_spill(call->view);
	}
	call->expansion->copied = end;
}

/* Moves to the line of the first row, and returns the rows that are in it. */
static struct selection
enter_line(struct mode_call *call, struct batch *batch, struct selection rows)
{
	struct rewriter *self = call->state;
	const struct line *lines = batch_lines(batch);
	struct selection inside = { rows.rows, 1 };

	if (lines[rows.rows[0]].start != self->line.start) {
		pass_lines(call, lines[rows.rows[0]].start);
		self->line = lines[rows.rows[0]];
		start_line(call->view, self->line, MARK_SELECTED);
	}
	while (inside.count < rows.count &&
	       lines[rows.rows[inside.count]].start == self->line.start)
		inside.count++;
	return inside;
}

/* Replacing. Both do some of the rows, and return how many. */

static size_t
replace_in_output(struct mode_call *call, struct batch *batch, struct selection rows)
{
	if (goes_by_lines(call))
		rows = enter_line(call, batch, rows);

	size_t done =
	    rows.count - mode_expand(call, JOIN_IN_TEXT, batch, rows, call->view->out).count;

	if (view_overflows(call->view))
		destination_write(destination_of(call), call->view);
	return done;
}

static size_t
replace_in_diff(struct mode_call *call, struct batch *batch, struct selection rows)
{
	struct destination *destination = destination_of(call);
	struct buffer *results = buffer_emptied(&destination->replacements);
	size_t done = rows.count - mode_expand(call, JOIN_WITH_ENDS, batch, rows, results).count;
	const size_t *ends = call->expansion->ends;

	for (size_t i = 0, start = 0; i < done; start = ends[i++]) {
		struct span match = batch_match(batch, rows.rows[i]);

		keep_text(call, match.start);
		diff_replace(destination->diff, match.start, span_length(match),
		             results->data + start, ends[i] - start);
		call->expansion->copied = match.end;
	}
	return done;
}

/* The mode */

static bool
begin_block(struct mode_call *call)
{
	struct block_view *view = call->view;
	struct rewriter *self = call->state;

	call->expansion->copied = view->text.begin;
	self->line = (struct line){ .next = view->text.begin };
	if (makes_diff(call) && !destination_prepare_diff(destination_of(call), view))
		return false;
	if (view->task->block.bom && makes_diff(call))
		diff_keep(destination_of(call)->diff, UTF8_BOM, UTF8_BOM_SIZE);
	else if (view->task->block.bom && !mode_of(call)->matching_only)
		buffer_add_string(view->out, UTF8_BOM);
	return true;
}

static void
take(struct mode_call *call, struct batch *batch)
{
	call->view->result->count += batch->live.count;
	for (struct selection rows = batch->live; rows.count > 0;)
		rows = selection_after(
		    rows,
		    (makes_diff(call) ? replace_in_diff : replace_in_output)(call, batch, rows));
}

static void
end_block(struct mode_call *call)
{
	(goes_by_lines(call) ? pass_lines : keep_text)(call, call->view->text.end);
}

static bool
commit(struct mode_call *call)
{
	struct destination *destination = destination_of(call);

	if (destination->options->kind == TO_FILE)
		destination_write(destination, call->view);
	call->view->file->trouble |= destination->failed;
	return !destination->failed;
}

static void
end_file(struct mode_call *call)
{
	struct block_view *view = call->view;
	struct destination *destination = destination_of(call);

	if (!view->file->trouble && !view->task->block.binary)
		destination_commit(destination, view);
	view->file->trouble |= destination->failed;
	destination_free(destination);
}

static void
free_destination(void *state)
{
	destination_free(state);
}

/* Under --parse the template replaces whole lines, so -W '$usr' for '$user' would erase a file. */
static bool
prepare(struct mode *mode, struct plan *plan)
{
	(void)mode;
	plan->refuses_absent_fields = plan->job->parse && plan->job->destination != TO_OUTPUT;
	return true;
}

struct mode *
rewrite_mode_new(const struct job *job)
{
	struct rewrite_mode *rewrite = must(malloc(sizeof *rewrite));

	rewrite->matching_only = job->matching_only;
	rewrite->destination =
	    (struct destination_options){ job->destination, job->backup_suffix, job->color };
	rewrite->mode = (struct mode){
		.name = "rewrite",
		.traits = { .in_order = job->destination == TO_DIFF,
		            .one_file_at_a_time = job->destination == TO_FILE,
		            .streams = job->destination != TO_FILE,
		            .may_echo = job->destination != TO_FILE,
		            .passes_through = !job->matching_only,
		            .leaves_input = true,
		            .needs_no_match = !job->must_match, },
		.state_size = sizeof(struct rewriter),
		.file_state_size = sizeof(struct destination),
		.prepare = prepare,
		.begin_block = begin_block,
		.take = take,
		.end_block = end_block,
		.commit = commit,
		.end_file = end_file,
		.free_file_state = free_destination,
	};
	return &rewrite->mode;
}

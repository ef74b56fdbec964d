/*
 * gaps.c: the stages for the lines between matches: those that -v selects, and those that --parse
 * and --strict report. Both gather such lines in a batch of their own, and pass that through the
 * later stages. `call->line` is where the next gap starts.
 */
#include <stdlib.h>

#include "scan/stages/stages.h"

struct gap_walk {
	struct stage_call *call;
	struct batch *lines;
	bool in_runs;              /* all the lines of a gap are one row */
	bool skips_empty;          /* empty lines are left out */
	struct pushdown *pushdown; /* if not NULL, so are the lines that it excuses */
	size_t most;               /* rows in a batch */

	/* Takes the batch of lines. False if it wants no more. */
	bool (*take)(struct stage_call *, struct batch *);
	bool is_done;
};

static void *
new_batch(const struct stage_call *call)
{
	struct batch *lines = must(malloc(sizeof *lines));

	batch_init(lines, &call->scanner->plan->schema, 1, false);
	lines->is_unparsed = true;
	return lines;
}

static void
free_batch(void *lines)
{
	batch_free(lines);
	free(lines);
}

static void
flush(struct gap_walk *walk)
{
	batch_select_all(walk->lines);
	walk->is_done = !walk->take(walk->call, walk->lines);
	batch_clear(walk->lines);
}

static void
add_gap(struct gap_walk *walk, const char *at, const char *end)
{
	const struct block_view *view = walk->call->scanner->view;

	while ((at = pushdown_next_parsed(walk->pushdown, at)) < MIN(end, view->text.end) &&
	       !walk->is_done) {
		struct line line =
		    walk->in_runs ? (struct line){ at, end, end } : view_line_from(view, at);

		if ((line.start < line.end || !walk->skips_empty) &&
		    !pushdown_excuses(walk->pushdown, walk->lines, line))
			batch_add_line(walk->lines, line);
		if (walk->lines->count == walk->most)
			flush(walk);
		at = line.next;
	}
}

/* Moves past a line that is in no gap. */
static inline void
pass_line(struct gap_walk *walk, struct line line)
{
	if (line.start > walk->call->line)
		add_gap(walk, walk->call->line, line.start);
	walk->call->line = line.next;
}

/* `given_up` is a line after the rows that is in no gap either, or zeros. */
static void
walk_gaps(struct gap_walk *walk, struct batch *batch, struct line given_up)
{
	const struct line *lines = batch_lines(batch);

	walk->lines = walk->call->state;
	batch_start_like(walk->lines, batch);
	for (size_t i = 0; i < batch->live.count && !walk->is_done; i++)
		pass_line(walk, lines[batch->live.rows[i]]);
	if (given_up.start != NULL)
		pass_line(walk, given_up);
	if (batch->is_last)
		add_gap(walk, walk->call->line, walk->call->scanner->view->text.end);
	if (walk->lines->count > 0)
		flush(walk);
}

/* Lines that fail to parse. Those that --since, --and or --not reject are not reported. */

static bool
note_failures(struct stage_call *call, struct batch *lines)
{
	struct notes *notes = lines->notes;

	scanner_test_lines(call->scanner, call->index + 1, lines);
	for (size_t i = 0; i < lines->live.count; i++)
		if (notes->parse_failures++ < FAILED_LINES_KEPT)
			notes->failed_lines[notes->parse_failures - 1] =
			    lines->lines[lines->live.rows[i]];
	return true;
}

/* The usual match is the whole of the line after the last, which two bytes tell. */
static bool
pass_adjacent_lines(struct stage_call *call, const struct batch *batch)
{
	const struct span *match = batch->spans;
	const char *next = call->line;

	for (size_t row = 0; row < batch->count; row++, match += batch->stride) {
		if (match->start != next || *match->end != batch->text.terminator)
			return false;
		next = match->end + 1;
	}
	call->line = next;
	return true;
}

static void
find_failures(struct stage_call *call, struct batch *batch, bool skips_empty)
{
	struct gap_walk walk = {
		.call = call,
		.skips_empty = skips_empty,
		.pushdown = call->scanner->pushdown,
		.most = call->scanner->plan->goes_row_by_row ? 1 : BATCH_ROWS,
		.take = note_failures,
	};

	if (call->line == NULL)
		call->line = call->scanner->view->result->checked;
	if (batch->has_lines || batch->live.count < batch->count || batch->given_up.start != NULL ||
	    batch->is_last || !pass_adjacent_lines(call, batch))
		walk_gaps(&walk, batch, batch->given_up);
}

static void
find_misfits(struct stage_call *call, struct batch *batch)
{
	find_failures(call, batch, true);
}

static void
find_all_failures(struct stage_call *call, struct batch *batch)
{
	find_failures(call, batch, false);
}

#define GAP_STAGE(name, run)                                                                       \
	{                                                                                          \
		name, run, .sees_gaps = true, .new_state = new_batch, .free_state = free_batch     \
	}

const struct stage_type misfits_stage = GAP_STAGE("check fit", find_misfits);
const struct stage_type all_failures_stage = GAP_STAGE("strict", find_all_failures);

/* -v */

static bool
pass_on(struct stage_call *call, struct batch *lines)
{
	scanner_run_stages(call->scanner, call->index + 1, lines);
	return call->scanner->view->lines_left > 0;
}

static void
invert(struct stage_call *call, struct batch *batch, bool in_runs)
{
	struct gap_walk walk = { call, .in_runs = in_runs, .most = BATCH_ROWS, .take = pass_on };

	if (call->line == NULL)
		call->line = call->scanner->view->text.begin;
	walk_gaps(&walk, batch, (struct line){ 0 });
	batch->live.count = 0;
}

static void
invert_to_lines(struct stage_call *call, struct batch *batch)
{
	invert(call, batch, false);
}

static void
invert_to_runs(struct stage_call *call, struct batch *batch)
{
	invert(call, batch, true);
}

const struct stage_type invert_stage = GAP_STAGE("invert", invert_to_lines);
const struct stage_type invert_runs_stage = GAP_STAGE("invert", invert_to_runs);

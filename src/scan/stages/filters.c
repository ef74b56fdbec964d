/* filters.c: the stages that drop rows. */
#include "scan/stages/stages.h"
#include "scan/window.h"

/* --since and --until */

static void
test_window(struct stage_call *call, struct batch *batch)
{
	const struct file_progress *file = call->scanner->view->file;
	/* Only a block that will not be committed lacks its file's own window. */
	const struct time_window *window = file->has_times ? &file->times.window : call->argument;
	const struct times *times = batch_times(batch);
	struct selection live = batch->live;
	size_t kept = 0;

	for (size_t i = 0; i < live.count; i++) {
		row_index row = live.rows[i];

		kept = batch_keep(batch, kept, row,
		                  times->is_time[row] & window_holds(window, &times->stamps[row]));
	}
	batch_narrow(batch, kept);
}

const struct stage_type window_stage = { "window", test_window, .tests_lines = true };

/* --and and --not */

static void *
new_matcher(const struct stage_call *call)
{
	return must(rx_matcher_new(call->argument));
}

static void
free_matcher(void *matcher)
{
	rx_matcher_free(matcher);
}

/* A line on which the regex gives up is dropped either way. */
static void
test_lines(struct stage_call *call, struct batch *batch, enum rx_status wanted)
{
	struct block_view *view = call->scanner->view;
	const struct line *lines = batch_lines(batch);
	struct selection live = batch->live;
	size_t kept = 0;

	for (size_t i = 0; i < live.count; i++) {
		struct line line = lines[live.rows[i]];

		if (line.start != call->line) {
			struct text text =
			    text_of_line(view->text, line, view->options->by_records);

			rx_start(call->state, &text);
			call->line = line.start;
			call->value = engine_check(rx_next(call->state));
			if (call->value == RX_GAVE_UP)
				view_give_up(view, line);
		}
		kept = batch_keep(batch, kept, live.rows[i], call->value == wanted);
	}
	batch_narrow(batch, kept);
}

static void
keep_matching_lines(struct stage_call *call, struct batch *batch)
{
	test_lines(call, batch, RX_OK);
}

static void
keep_other_lines(struct stage_call *call, struct batch *batch)
{
	test_lines(call, batch, RX_NONE);
}

const struct stage_type and_stage = { "and", keep_matching_lines, .tests_lines = true,
	                              .new_state = new_matcher, .free_state = free_matcher };
const struct stage_type not_stage = { "not", keep_other_lines, .tests_lines = true,
	                              .new_state = new_matcher, .free_state = free_matcher };

/* --where. In both of its stages, `call->line` is a line whose further matches are not wanted. */

static void
drop_rest_of_line(const struct stage_call *call, struct batch *batch)
{
	while (call->line != NULL && batch->live.count > 0 &&
	       batch_lines(batch)[batch->live.rows[0]].start == call->line)
		batch->live = selection_after(batch->live, 1);
}

static void
keep_by_verdict(struct stage_call *call, struct batch *batch, const uint8_t *verdicts)
{
	struct selection live = batch->live;
	size_t kept = 0;

	if (live.count == 1 && verdicts[live.rows[0]] == VERDICT_GAVE_UP) {
		call->line = batch_lines(batch)[live.rows[0]].start;
		view_give_up(call->scanner->view, batch_lines(batch)[live.rows[0]]);
	}
	for (size_t i = 0; i < live.count; i++) {
		/* If a regex can give up, the parser is asked for one row at a time. */
		assert(live.count == 1 || verdicts[live.rows[i]] != VERDICT_GAVE_UP);
		kept =
		    batch_keep(batch, kept, live.rows[i], verdicts[live.rows[i]] == VERDICT_HOLDS);
	}
	batch_narrow(batch, kept);
}

static void
test_matches(struct stage_call *call, struct batch *batch)
{
	uint8_t verdicts[BATCH_ROWS];

	drop_rest_of_line(call, batch);
	condition_test(call->scanner->tester, batch, batch->live, verdicts);
	keep_by_verdict(call, batch, verdicts);
}

const struct stage_type where_stage = { "where", .run = test_matches };

/* After many matches were sought in vain, rows come singly, so the rest of a line is skipped. */
static void
choose_batch_size(struct stage_call *call, bool was_wasteful)
{
	enum { SINGLE_ROWS = 1000 };
	size_t *most = &call->scanner->most_rows;

	call->value = was_wasteful ? SINGLE_ROWS : call->value - (call->value > 0);
	*most = call->value > 0 ? 1 : MIN(2 * *most, BATCH_ROWS);
}

/*
 * The matches after one that meets the condition must not be tested, since they could leave notes.
 * So this goes in rounds: the first match of every line, then the second of those that failed.
 * It returns how many it has tested.
 */
static size_t
test_in_rounds(struct condition_tester *tester, struct batch *batch, uint8_t *verdicts)
{
	const struct line *lines = batch_lines(batch);
	struct selection live = batch->live;
	row_index places[BATCH_ROWS], due[BATCH_ROWS]; /* indices into `live`, and their rows */
	size_t count = 0, tested = 0;

	for (size_t i = 0; i < live.count; i++) {
		verdicts[live.rows[i]] = VERDICT_FAILS;
		places[count] = (row_index)i;
		count += i == 0 || lines[live.rows[i]].start != lines[live.rows[i - 1]].start;
	}
	while (count > 0) {
		size_t failed = 0;

		for (size_t i = 0; i < count; i++)
			due[i] = live.rows[places[i]];
		condition_test(tester, batch, (struct selection){ due, count }, verdicts);
		tested += count;
		for (size_t i = 0; i < count; i++) {
			size_t next = places[i] + 1U;

			if (verdicts[due[i]] == VERDICT_FAILS && next < live.count &&
			    lines[live.rows[next]].start == lines[due[i]].start)
				places[failed++] = (row_index)next;
		}
		count = failed;
	}
	return tested;
}

/* Turns verdicts on all matches into those of test_in_rounds, and returns what that would. */
static size_t
drop_later_verdicts(struct batch *batch, uint8_t *verdicts)
{
	const struct line *lines = batch_lines(batch);
	struct selection live = batch->live;
	const char *settled = NULL;
	size_t needed = 0;

	for (size_t i = 0; i < live.count; i++) {
		size_t row = live.rows[i];
		bool is_needed = lines[row].start != settled;

		needed += is_needed;
		settled = verdicts[row] == VERDICT_HOLDS ? lines[row].start : settled;
		verdicts[row] = (verdicts[row] == VERDICT_HOLDS) & is_needed;
	}
	return needed;
}

/* One loop over all matches is faster than many rounds, and will do if it leaves no notes. */
static void
test_until_first_of_line(struct stage_call *call, struct batch *batch)
{
	const struct line *lines = batch_lines(batch);
	struct scanner *scanner = call->scanner;
	uint8_t verdicts[BATCH_ROWS];

	drop_rest_of_line(call, batch);

	struct selection live = batch->live;
	size_t tested = live.count > 1 && condition_try(scanner->tester, batch, live, verdicts)
	                    ? drop_later_verdicts(batch, verdicts)
	                    : test_in_rounds(scanner->tester, batch, verdicts);

	keep_by_verdict(call, batch, verdicts);
	if (batch->live.count > 0)
		call->line = lines[batch->live.rows[batch->live.count - 1]].start;
	if (live.count > 0 && live.rows[live.count - 1] == batch->count - 1 &&
	    lines[batch->count - 1].start == call->line)
		parser_skip_line(scanner->cache);
	choose_batch_size(call, tested < live.count - live.count / 4);
}

const struct stage_type where_by_line_stage = { "where, once a line",
	                                        .run = test_until_first_of_line };

/* One row for each line */

static void
keep_first_of_line(struct stage_call *call, struct batch *batch)
{
	const struct line *lines = batch_lines(batch);
	struct selection live = batch->live;
	size_t kept = 0;

	for (size_t i = 0; i < live.count; i++) {
		kept =
		    batch_keep(batch, kept, live.rows[i], lines[live.rows[i]].start != call->line);
		call->line = lines[live.rows[i]].start;
	}
	batch_narrow(batch, kept);
}

const struct stage_type first_of_line_stage = { "first of each line", .run = keep_first_of_line };

/* -m, and the one line that settles -l, -L and -q */

static void
take_lines(struct stage_call *call, struct batch *batch)
{
	struct block_view *view = call->scanner->view;

	for (size_t i = 0; view->lines_left != UNLIMITED && i < batch->live.count; i++) {
		struct line line = batch_lines(batch)[batch->live.rows[i]];

		if (line.start == view->last_taken.start)
			continue;
		if (view->lines_left == 0) {
			batch->live.count = i;
			break;
		}
		view->lines_left--;
		view->last_taken = line;
	}
}

const struct stage_type limit_stage = { "limit", .run = take_lines };

/* --stats */

static void
count_patterns(struct stage_call *call, struct batch *batch)
{
	struct selection live = batch->live;

	(void)call;
	for (size_t first = 0, i = 1; i <= live.count; i++) {
		const uint32_t *pattern = &batch->patterns[live.rows[first]];

		if (i == live.count || batch->patterns[live.rows[i]] != *pattern) {
			multiset_add(&batch->notes->patterns, (struct span){ 0 }, *pattern,
			             i - first);
			first = i;
		}
	}
}

const struct stage_type pattern_counts_stage = { "count each pattern", .run = count_patterns };

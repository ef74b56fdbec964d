/* columns.c: the stages that add the facts which only the block can tell: .line, .time, .level. */
#include "scan/stages/stages.h"

static void
add_line_numbers(struct stage_call *call, struct batch *batch)
{
	struct block_view *view = call->scanner->view;
	const struct line *lines = batch_lines(batch);
	struct selection live = batch->live;
	const char *start = call->line;
	uint64_t number = call->value;

	for (size_t i = 0; i < live.count; i++) {
		const struct line *line = &lines[live.rows[i]];

		if (line->start != start)
			number = view_pass_line(view, *line);
		start = line->start;
		batch->line_numbers[live.rows[i]] = number;
	}
	call->line = start;
	call->value = number;
}

const struct stage_type line_numbers_stage = { "line numbers", .run = add_line_numbers };

static void
note_doubts(void *context, struct batch *batch, struct line line)
{
	struct stage_call *call = context;
	struct scanner *scanner = call->scanner;

	if (line.start != call->line && !pushdown_excuses(scanner->pushdown, batch, line))
		clock_note_doubts(&scanner->clock, scanner->view, line);
	call->line = line.start;
}

/* If a field gives the time, no stage before this one may have dropped a line's first match. */
static void
add_times(struct stage_call *call, struct batch *batch)
{
	clock_add_times(&call->scanner->clock, call->scanner->view, batch,
	                (struct doubt_handler){ note_doubts, call });
}

const struct stage_type time_stage = { "time", add_times, .tests_lines = true };

static void
add_levels(struct stage_call *call, struct batch *batch)
{
	struct scanner *scanner = call->scanner;
	const struct condition *condition = scanner->plan->condition;
	bool is_tested = condition != NULL && condition_reads(condition, COLUMN_LEVEL);

	for (size_t i = 0; i < batch->live.count; i++) {
		size_t row = batch->live.rows[i];
		enum level level = level_of_row(&scanner->levels, scanner->view, batch, row);

		batch->levels[row] = (uint8_t)level;
		batch->notes->has_level |= level != LEVEL_NONE;
		batch->notes->lacks_level |= level == LEVEL_NONE;
		if (level == LEVEL_NONE && is_tested &&
		    batch_lines(batch)[row].start != call->line) {
			call->line = batch_lines(batch)[row].start;
			level_note_unreadable(scanner->levels.source, batch, row);
		}
	}
}

const struct stage_type level_stage = { "level", .run = add_levels };

#include "run/guess.h"

/* The line at `at`; with a matcher for --record-start, the record. */
static struct line
unit_from(struct rx_matcher *record_start, const struct text *text, const char *at)
{
	struct line unit = text_line_from(text, at);

	while (record_start != NULL && unit.next < text->end) {
		struct line line = text_line_from(text, unit.next);

		if (view_starts_record(record_start, *text, line))
			break;
		unit.end = line.end;
		unit.next = line.next;
	}
	return unit;
}

const struct bound_plan *
guess_for_text(const struct plan *plan, struct log_guesser *guesser,
               struct rx_matcher *record_start, const struct text *text)
{
	struct line line = { .next = text->begin };
	const char *format = NULL;

	for (size_t count = 0;
	     format == NULL && count < MOST_LINES_GUESSED && line.next < text->end;) {
		line = unit_from(record_start, text, line.next);
		count += line.start < line.end;
		format = log_format_guess(guesser, text, line);
	}

	const struct bound_plan *bound = format != NULL ? plan_bind(plan, format) : NULL;

	return bound != NULL && bound->errors.length == 0 ? bound : NULL;
}

static void
refuse_from(struct block_view *view, const char *at)
{
	view->file->trouble = true;
	view->result->abandoned = view->text.end = at;
}

/* The first file's columns make the header, and the others' must be the same. */
static bool
fit_header(const struct plan *plan, struct block_view *view, const struct bound_plan *bound)
{
	assert(plan->one_file_at_a_time);

	bool fits = plan_fix_layout(plan, bound->output.layout, view->out);

	pipeline_write(view->task);
	return fits;
}

static void
adopt(const struct plan *plan, struct block_view *view, const char *format, struct line line)
{
	const struct bound_plan *bound = plan_bind(plan, format);

	if (bound->errors.length > 0) {
		buffer_add_span(&view->task->messages, buffer_span(&bound->errors));
		view_complain(view, ": its format is %s, for which the command has that error",
		              format);
	} else if (plan->needs_one_layout && !fit_header(plan, view, bound)) {
		view_complain(view,
		              ": its format is %s, which has other columns than the header; "
		              "choose some with %s",
		              format, plan->summary != NULL ? "--group-by" : "--fields");
	} else {
		file_state_of(view)->guessed = block_state_of(view)->bound = bound;
		view->result->from = line.start;
		return;
	}
	refuse_from(view, line.start);
}

void
guess_for_block(const struct plan *plan, struct block_view *view, struct log_guesser *guesser)
{
	struct file_state *file = file_state_of(view);

	if (file->guessed == NULL && !pipeline_await_turn(view->task)) {
		view->result->abandoned = view->text.end = view->text.begin;
		return;
	}
	if (file->guessed != NULL) {
		block_state_of(view)->bound = file->guessed;
		return;
	}
	assert(file->lines_guessed < MOST_LINES_GUESSED);
	for (const char *at = view->text.begin; at < view->text.end;) {
		struct line line = view_line_from(view, at);
		const char *format = log_format_guess(guesser, &view->text, line);

		if (format != NULL) {
			adopt(plan, view, format, line);
			break;
		}
		at = line.next;
		file->lines_guessed += line.start < line.end;
		if (file->lines_guessed == MOST_LINES_GUESSED)
			refuse_from(view, at);
	}
}

#include "run/guess.h"

/*
 * Seeks the first line of a known format, and guesses from it and those that follow. NULL if there
 * is none. `passed` counts the lines before it, and `at` is left at its start or where the search
 * ended. Those that follow count only in the first `room` bytes, which the text has at any block
 * size.
 */
static const char *
guess(struct log_guesser *guesser, struct rx_matcher *record_start, const struct text *text,
      ptrdiff_t room, uint64_t *passed, const char **at)
{
	struct line lines[MOST_LINES_GUESSED];
	size_t count = 0;

	*at = text->begin;
	for (const char *next = *at; next < text->end && *passed + count < MOST_LINES_GUESSED;) {
		struct line line = view_cut_record(record_start, text, next);
		bool is_empty = line.start == line.end;

		next = line.next;
		if (count == 0 && !log_format_is_known(guesser, text, line)) {
			*passed += !is_empty;
			*at = next;
		} else if (count > 0 && line.start - text->begin >= room) {
			break;
		} else if (!is_empty) {
			lines[count++] = line;
		}
	}
	return count > 0 ? log_format_guess(guesser, text, lines, count) : NULL;
}

const struct bound_plan *
guess_for_text(const struct plan *plan, struct log_guesser *guesser,
               struct rx_matcher *record_start, const struct text *text)
{
	uint64_t passed = 0;
	const char *at,
	    *format = guess(guesser, record_start, text, INPUT_OPENING_BYTES, &passed, &at);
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
adopt(const struct plan *plan, struct block_view *view, const char *format, const char *from)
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
		view->result->from = from;
		return;
	}
	refuse_from(view, from);
}

void
guess_for_block(const struct plan *plan, struct block_view *view, struct log_guesser *guesser,
                struct rx_matcher *record_start)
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

	ptrdiff_t room =
	    INPUT_OPENING_BYTES - (ptrdiff_t)MIN(view->task->block.offset, INPUT_OPENING_BYTES);
	const char *at,
	    *format = guess(guesser, record_start, &view->text, room, &file->lines_guessed, &at);

	if (format != NULL)
		adopt(plan, view, format, at);
	else if (file->lines_guessed == MOST_LINES_GUESSED)
		refuse_from(view, at);
}

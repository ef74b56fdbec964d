#include "run/guess.h"

static bool
guess_line(const struct plan *plan, struct log_guesser *guesser, const struct text *text,
           struct line line, size_t *format)
{
	struct text subject = query_text_of_line(&plan->query, *text, line);

	return log_format_guess(guesser, &subject, format);
}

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

const struct query *
guess_for_text(const struct plan *plan, struct log_guesser *guesser,
               struct rx_matcher *record_start, const struct text *text)
{
	struct line line = { .next = text->begin };
	size_t format;

	for (size_t count = 0; count < MOST_LINES_GUESSED && line.next < text->end;) {
		line = unit_from(record_start, text, line.next);
		count += line.start < line.end;
		if (guess_line(plan, guesser, text, line, &format))
			return query_for_format(plan->compiler, format);
	}
	return NULL;
}

static void
refuse_from(struct block_view *view, const char *at)
{
	view->file->trouble = true;
	view->result->abandoned = view->text.end = at;
}

/* The first file's columns make the header, and the others' must be the same. */
static bool
fit_header(struct block_view *view, const struct query *query)
{
	const struct query **first = &view->plan->compiler->with_header;

	if (*first == NULL) {
		*first = query;
		if (view->plan->prints_header)
			buffer_add(view->out, query->header.data, query->header.length);
		pipeline_write(view->task);
	}
	return (*first)->header.length == query->header.length &&
	       memcmp((*first)->header.data, query->header.data, query->header.length) == 0;
}

static void
adopt(struct block_view *view, size_t format, struct line line)
{
	const struct query *query = query_for_format(view->plan->compiler, format);

	if (query == NULL) {
		view_complain(view, ": its format is %s, for which the command has that error",
		              log_format_name(format));
	} else if (view->plan->guesses_columns && !fit_header(view, query)) {
		view_complain(view,
		              ": its format is %s, which has other columns than the header; "
		              "choose some with --fields",
		              log_format_name(format));
	} else {
		view->file->query = view->result->query = query;
		view->result->from = line.start;
		return;
	}
	refuse_from(view, line.start);
}

void
guess_for_block(struct block_view *view, struct log_guesser *guesser)
{
	struct file_state *file = view->file;
	size_t format;

	if (file->query == NULL && !pipeline_await_turn(view->task)) {
		view->result->abandoned = view->text.end = view->text.begin;
		return;
	}
	if (file->query != NULL) {
		view->result->query = file->query;
		return;
	}
	for (const char *at = view->text.begin; at < view->text.end;) {
		struct line line = view_line_from(view, at);

		if (guess_line(view->plan, guesser, &view->text, line, &format)) {
			adopt(view, format, line);
			break;
		}
		at = line.next;
		file->lines_guessed += line.start < line.end;
		if (file->lines_guessed == MOST_LINES_GUESSED)
			refuse_from(view, at);
	}
	if (file->query == NULL)
		view->result->from = view->text.end;
}

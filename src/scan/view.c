#include "scan/view.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "output/terminal/caret.h"

/* Under -T, numbers are as wide as the largest that the file could need. */
static size_t
number_width(const struct line_style *style, const struct input *input)
{
	const struct stat *status = input_status(input);
	uint64_t largest = INT64_MAX;
	size_t width = 1;

	if (S_ISREG(status->st_mode))
		largest = (uint64_t)status->st_size + style->numbers;
	while ((largest /= 10) != 0)
		width++;
	return width;
}

void
view_open(struct block_view *view, const struct plan *plan, struct task *task)
{
	const struct pipeline_file *file = task->file;
	const struct labels *labels = &plan->labels;

	*view = (struct block_view){
		.plan = plan,
		.task = task,
		.result = task->state,
		.file = file->state,
		.text = task->block.text,
		.out = &task->output,
		.name = file->name,
		.lines_left = UNLIMITED,
	};
	if (labels->names == NAMES_ALWAYS ||
	    (labels->names == NAMES_INSIDE_FOLDERS && !file->named)) {
		view->place.file = view->name;
		view->place.file_length = strlen(view->name);
	}
	if (labels->style.initial_tab && file->input != NULL)
		view->place.width = number_width(&labels->style, file->input);
	view->has_prefix = !labels->as_fields && (view->place.file != NULL ||
	                                          labels->style.numbers || labels->style.offsets);
}

/* Records */

static void
add_record(struct block_view *view, const char *start, const char *next)
{
	const char *last_line = text_line_start(&view->text, start, next - 1);
	struct line record = { start, text_line_from(&view->text, last_line).end, next };

	if (!ARRAY_PUSH(&view->result->records, record))
		out_of_memory();
}

bool
view_starts_record(struct rx_matcher *matcher, struct text text, struct line line)
{
	text.begin = line.start;
	text.end = line.next;
	rx_start(matcher, &text);

	enum rx_status status = rx_next(matcher);

	if (status == RX_NO_MEMORY)
		out_of_memory();
	return status == RX_OK;
}

void
view_find_records(struct block_view *view, struct rx_matcher *matcher)
{
	const char *start = view->text.begin;
	enum rx_status status;

	rx_start(matcher, &view->text);
	while ((status = rx_next(matcher)) != RX_NONE) {
		if (status != RX_OK && status != RX_GAVE_UP)
			engine_failed(status);

		const char *line = rx_line(matcher).start;

		if (status == RX_GAVE_UP) {
			view_give_up(view, rx_line(matcher));
			if (view->result->abandoned != NULL)
				break;
			continue;
		}
		view->result->has_record_start = true;
		if (line > start) {
			add_record(view, start, line);
			start = line;
		}
	}
	if (start < view->text.end)
		add_record(view, start, view->text.end);
}

const struct line *
view_record_from(const struct block_view *view, const char *at)
{
	const struct line *records = view->result->records.at;
	size_t low = 0, high = view->result->records.count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (records[middle].start < at)
			low = middle + 1;
		else
			high = middle;
	}
	return records + low;
}

/* Lines */

struct line
view_line_from(const struct block_view *view, const char *at)
{
	if (view->plan->selection.by_records)
		return *view_record_from(view, at);
	return text_line_from(&view->text, at);
}

const char *
view_line_before(const struct block_view *view, const char *floor, const char *at)
{
	if (view->plan->selection.by_records)
		return view_record_from(view, at)[-1].start;
	return text_line_start(&view->text, floor, at - 1);
}

uint64_t
view_count_lines(const struct block_view *view, const char *from, const char *to)
{
	if (from == to)
		return 0;
	if (view->plan->selection.by_records)
		return (uint64_t)(view_record_from(view, to) - view_record_from(view, from));
	return text_count_line_ends(&view->text, from, to) +
	       (text_line_end_at(&view->text, to - 1) == 0);
}

static uint64_t
first_line_number(struct task *task)
{
	if (!pipeline_locate(task))
		return 0;
	return task->first_line +
	       input_lines_skipped(task->file->input, &task->block, &task->block.fault);
}

uint64_t
view_line_number(struct block_view *view, const char *start)
{
	if (!view->plan->counts_lines)
		return 0;
	if (view->counted == NULL) {
		view->counted = view->text.begin;
		view->number = first_line_number(view->task);
	}
	if (start > view->counted)
		view->number += text_count_line_ends(&view->text, view->counted, start);
	else if (start < view->counted)
		view->number -= text_count_line_ends(&view->text, start, view->counted);
	view->counted = start;
	return view->number;
}

uint64_t
view_pass_line(struct block_view *view, struct line line)
{
	uint64_t number = view_line_number(view, line.start);

	if (!view->plan->selection.by_records && line.end < line.next) {
		view->counted = line.next;
		view->number++;
	}
	return number;
}

void
view_add_prefix(struct block_view *view, const char *start, const char *at, char mark, bool empty)
{
	if (view->plan->labels.style.numbers)
		view->place.number = view_line_number(view, start);
	view->place.offset = view_offset(view, at);
	lines_add_prefix(&view->plan->labels.style, &view->place, mark, empty, view->out);
}

/* Messages */

void
view_complain(struct block_view *view, const char *format, ...)
{
	struct buffer *messages = &view->task->messages;
	char rest[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(rest, sizeof rest, format, arguments);
	va_end(arguments);
	buffer_add_string(messages, PACKAGE_NAME ": ");
	caret_add_visible(messages, view->name, view->name + strlen(view->name));
	buffer_printf(messages, "%s\n", rest);
}

void
view_report_give_up(struct block_view *view, uint64_t line_number)
{
	view_complain(
	    view, ":%" PRIu64 ": the backtracking engine gave up at its limit of %d million steps",
	    line_number, RX_MAX_STEPS / 1000000);
	view->result->gave_up = true;
}

void
view_give_up(struct block_view *view, struct line line)
{
	if (view->result->abandoned != NULL)
		return;
	view_report_give_up(view, view_line_number(view, line.start));

	/* Which line is a file's tenth is known only once the blocks before are done. */
	if (pipeline_await_turn(view->task) && ++view->file->lines_given_up < MOST_GIVEN_UP)
		return;
	view_complain(view, ": giving up on this file after %d such lines", MOST_GIVEN_UP);
	view->result->abandoned = view->text.end = line.next;
}

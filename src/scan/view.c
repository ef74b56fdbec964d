#include "scan/view.h"

#include <stdarg.h>
#include <stdio.h>

#include "base/message.h"
#include "output/terminal/caret.h"
#include "parse/parser.h"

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
view_open(struct block_view *view, const struct view_options *options, struct task *task,
          struct block_result *result, struct file_progress *progress)
{
	const struct pipeline_file *file = task->file;
	const struct line_style *style = &options->style;

	*view = (struct block_view){
		.options = options,
		.task = task,
		.result = result,
		.file = progress,
		.text = task->block.text,
		.out = &task->output,
		.notes = &result->notes,
		.name = file->name,
		.lines_left = UNLIMITED,
	};
	if (options->names == NAMES_ALWAYS ||
	    (options->names == NAMES_INSIDE_FOLDERS && !file->named)) {
		view->place.file = view->name;
		view->place.file_length = strlen(view->name);
	}
	if (style->initial_tab && file->input != NULL)
		view->place.width = number_width(style, file->input);
	view->has_prefix = view->place.file != NULL || style->numbers || style->offsets;
}

/* Records */

static void
add_record(struct block_view *view, const char *start, const char *next)
{
	const char *last_line = text_line_start(&view->text, start, next - 1);
	struct line record = { start, text_line_from(&view->text, last_line).end, next };

	ARRAY_ADD(&view->result->records, record);
}

bool
view_starts_record(struct rx_matcher *matcher, struct text text, struct line line)
{
	text.begin = line.start;
	text.end = line.next;
	rx_start(matcher, &text);
	return engine_accepts(rx_next(matcher));
}

struct line
view_cut_record(struct rx_matcher *matcher, const struct text *text, const char *at)
{
	struct line record = text_line_from(text, at);

	while (matcher != NULL && record.next < text->end) {
		struct line line = text_line_from(text, record.next);

		if (view_starts_record(matcher, *text, line))
			break;
		record.end = line.end;
		record.next = line.next;
	}
	return record;
}

void
view_find_record_start(struct block_view *view)
{
	rx_start(view->record_start, &view->text);
	view->result->has_record_start = engine_check(rx_next(view->record_start)) == RX_OK;
}

void
view_find_records(struct block_view *view)
{
	struct rx_matcher *matcher = view->record_start;
	const char *start = view->text.begin;
	enum rx_status status;

	if (view->result->records.count > 0)
		return;
	rx_start(matcher, &view->text);
	while ((status = engine_check(rx_next(matcher))) != RX_NONE) {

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
lines_first_from(const struct line *lines, size_t count, const char *at)
{
	size_t low = 0, high = count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (lines[middle].start < at)
			low = middle + 1;
		else
			high = middle;
	}
	return lines + low;
}

const struct line *
view_record_from(struct block_view *view, const char *at)
{
	view_find_records(view);
	return lines_first_from(view->result->records.at, view->result->records.count, at);
}

/* Lines */

struct line
view_line_from(const struct block_view *view, const char *at)
{
	const struct block_result *result = view->result;

	if (result->records.count > 0)
		return *lines_first_from(result->records.at, result->records.count, at);
	return view_cut_record(view->record_start, &view->text, at);
}

const char *
view_line_before(const struct block_view *view, const char *floor, const char *at)
{
	const struct block_result *result = view->result;

	if (result->records.count > 0)
		return lines_first_from(result->records.at, result->records.count, at)[-1].start;
	do
		at = text_line_start(&view->text, floor, at - 1);
	while (
	    view->record_start != NULL && at > floor &&
	    !view_starts_record(view->record_start, view->text, text_line_from(&view->text, at)));
	return at;
}

uint64_t
view_count_lines(struct block_view *view, const char *from, const char *to)
{
	if (from == to)
		return 0;
	if (view->options->by_records)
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
	if (!view->options->counts_lines)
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

void
view_count_for_warnings(struct block_view *view)
{
	if (!view->options->counts_lines && !input_can_recount(view->task->file->input))
		view->result->line_ends =
		    text_count_line_ends(&view->text, view->text.begin, view->text.end);
}

uint64_t
view_line_number_at(struct block_view *view, uint64_t offset)
{
	const struct input *input = view->task->file->input;
	const char *start = view->text.begin + (offset - view->task->block.offset);

	if (view->options->counts_lines)
		return view_line_number(view, start);
	if (input_can_recount(input))
		return input_lines_before(input, offset) + 1;
	return view->file->line_ends + text_count_line_ends(&view->text, view->text.begin, start) +
	       1;
}

void
view_add_prefix(struct block_view *view, const char *start, const char *at, char mark, bool empty)
{
	if (view->options->style.numbers)
		view->place.number = view_line_number(view, start);
	view->place.offset = view_offset(view, at);
	lines_add_prefix(&view->options->style, &view->place, mark, empty, view->out);
}

/* Messages */

void
view_complain(struct block_view *view, const char *message, ...)
{
	struct buffer *messages = &view->task->messages;
	va_list arguments;

	buffer_add_string(messages, PACKAGE_NAME ": ");
	caret_add_visible(messages, view->name, view->name + strlen(view->name));
	va_start(arguments, message);
	message_add(messages, message, arguments);
	va_end(arguments);
	buffer_add_byte(messages, '\n');
}

void
view_give_up(struct block_view *view, struct line line)
{
	if (line.start >= view->text.end)
		return;

	uint64_t number = view_line_number(view, line.start);

	ARRAY_ADD(&view->notes->given_up, number);
	view->result->lines_given_up++;

	/* Which line is a file's tenth is known only once the blocks before are done. */
	if (!pipeline_await_turn(view->task) ||
	    view->file->lines_given_up + view->result->lines_given_up >= MOST_GIVEN_UP)
		view->result->abandoned = view->text.end = line.next;
}

#include "run/page.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

#include "output/caret.h"

/* Under -T, numbers are as wide as the largest that the file could need. */
static size_t
number_width(const struct job *job, const struct input *input)
{
	const struct stat *status = input_status(input);
	uint64_t largest = INT64_MAX;
	size_t width = 1;

	if (S_ISREG(status->st_mode))
		largest = (uint64_t)status->st_size + job->style.numbers;
	while ((largest /= 10) != 0)
		width++;
	return width;
}

void
page_open(struct page *page, const struct job *job, struct task *task)
{
	const struct pipeline_file *file = task->file;

	*page = (struct page){
		.job = job,
		.task = task,
		.found = task->state,
		.text = task->block.text,
		.out = &task->output,
		.name = file->path != NULL ? file->path : job->label,
		.lines_left = UNLIMITED,
	};
	if (job->names == NAMES_ALWAYS || (job->names == NAMES_INSIDE_FOLDERS && !file->named)) {
		page->place.file = page->name;
		page->place.file_length = strlen(page->name);
	}
	if (job->style.initial_tab && file->input != NULL)
		page->place.width = number_width(job, file->input);
	page->has_prefix = job->format.format == FORMAT_NONE &&
	                   (page->place.file != NULL || job->style.numbers || job->style.offsets);
}

/* Records */

static void
add_record(struct page *page, const char *start, const char *next)
{
	const char *last_line = text_line_start(&page->text, start, next - 1);
	struct line record = { start, text_line_from(&page->text, last_line).end, next };

	if (!ARRAY_PUSH(&page->found->records, record))
		out_of_memory();
}

void
page_find_records(struct page *page, struct rx_matcher *matcher)
{
	const char *start = page->text.begin;
	enum rx_status status;

	rx_start(matcher, &page->text);
	while ((status = rx_next(matcher)) != RX_NONE) {
		if (status != RX_OK && status != RX_GAVE_UP)
			engine_failed(status);

		const char *line = rx_line(matcher).start;

		if (status == RX_GAVE_UP) {
			page_give_up(page, rx_line(matcher));
			if (page->found->abandoned != NULL)
				break;
			continue;
		}
		page->found->has_record_start = true;
		if (line > start) {
			add_record(page, start, line);
			start = line;
		}
	}
	if (start < page->text.end)
		add_record(page, start, page->text.end);
}

const struct line *
page_record_from(const struct page *page, const char *at)
{
	const struct line *records = page->found->records.at;
	size_t low = 0, high = page->found->records.count;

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
page_line_from(const struct page *page, const char *at)
{
	if (page->job->record_start != NULL)
		return *page_record_from(page, at);
	return text_line_from(&page->text, at);
}

const char *
page_line_before(const struct page *page, const char *floor, const char *at)
{
	if (page->job->record_start != NULL)
		return page_record_from(page, at)[-1].start;
	return text_line_start(&page->text, floor, at - 1);
}

uint64_t
page_count_lines(const struct page *page, const char *from, const char *to)
{
	if (from == to)
		return 0;
	if (page->job->record_start != NULL)
		return (uint64_t)(page_record_from(page, to) - page_record_from(page, from));
	return text_count_line_ends(&page->text, from, to) +
	       (text_line_end_at(&page->text, to - 1) == 0);
}

uint64_t
page_line_number(struct page *page, const char *start)
{
	if (page->counted == NULL) {
		page->counted = page->text.begin;
		page->number = pipeline_locate(page->task) ? page->task->first_line : 0;
	}
	if (start > page->counted)
		page->number += text_count_line_ends(&page->text, page->counted, start);
	else if (start < page->counted)
		page->number -= text_count_line_ends(&page->text, start, page->counted);
	page->counted = start;
	return page->number;
}

uint64_t
page_pass_line(struct page *page, struct line line)
{
	uint64_t number = page_line_number(page, line.start);

	if (page->job->record_start == NULL && line.end < line.next) {
		page->counted = line.next;
		page->number++;
	}
	return number;
}

void
page_add_prefix(struct page *page, const char *start, const char *at, char mark, bool empty)
{
	if (page->job->style.numbers)
		page->place.number = page_line_number(page, start);
	page->place.offset = page_offset(page, at);
	lines_add_prefix(&page->job->style, &page->place, mark, empty, page->out);
}

/* Messages */

void
page_complain(struct page *page, const char *format, ...)
{
	struct buffer *messages = &page->task->messages;
	char rest[256];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(rest, sizeof rest, format, arguments);
	va_end(arguments);
	buffer_add_string(messages, PACKAGE_NAME ": ");
	caret_add_visible(messages, page->name, page->name + strlen(page->name));
	buffer_printf(messages, "%s\n", rest);
}

void
page_report_give_up(struct page *page, uint64_t line_number)
{
	page_complain(
	    page, ":%" PRIu64 ": the backtracking engine gave up at its limit of %d million steps",
	    line_number, RX_MAX_STEPS / 1000000);
	page->found->gave_up = true;
}

void
page_give_up(struct page *page, struct line line)
{
	if (page->found->abandoned != NULL)
		return;
	page_report_give_up(page, page_line_number(page, line.start));

	/* Which line is a file's tenth is known only once the blocks before are done. */
	if (pipeline_await_turn(page->task) && ++*page->lines_given_up < MOST_GIVEN_UP)
		return;
	page_complain(page, ": giving up on this file after %d such lines", MOST_GIVEN_UP);
	page->found->abandoned = page->text.end = line.next;
}

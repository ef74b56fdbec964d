#include "run/report.h"

#include <inttypes.h>

#include "output/terminal/caret.h"
#include "run/guess.h"

void
report_misses(struct block_view *view, struct scanner *scanner, uint64_t *total)
{
	const struct block_result *result = view->result;

	for (size_t i = 0; i < result->miss_count && *total + i < STRICT_SHOWN; i++) {
		struct line line = result->misses[i];
		const char *stop = scanner_furthest(scanner, view, line);

		/* In a record, that may be on any of its lines. */
		line = text_line_from(&view->text, text_line_start(&view->text, line.start, stop));
		size_t column = (size_t)(MIN(stop, line.end) - line.start);

		view_complain(view, ":%" PRIu64 ":%zu: line does not match",
		              view_line_number(view, line.start), column + 1);
		caret_show(&view->task->messages, line.start, (size_t)(line.end - line.start),
		           column);
	}
	*total += result->miss_count;
}

static void
report_fault(struct block_view *view)
{
	const struct input_fault *fault = &view->task->block.fault;

	if (fault->message[0] == '\0')
		return;
	if (!fault->unreadable || !view->plan->labels.hush_files)
		view_complain(view, ": %s", fault->message);
	view->file->trouble |= !view->task->file->harmless;
}

/* If no format is found, the error says all. So the warning waits until there is one. */
static void
report_format(struct block_view *view, bool ends)
{
	const struct block_result *result = view->result;
	const struct query *query =
	    view->plan->query.stands_in ? view->file->query : &view->plan->query;
	struct file_state *file = view->file;

	if (view->plan->selection.warns_of_misfit && file->first_misfit == 0 &&
	    result->miss_count > 0)
		file->first_misfit = view_line_number(view, result->misses[0].start);
	if (query != NULL && file->first_misfit > 0 && !file->told_misfit) {
		view_complain(view,
		              ":%" PRIu64
		              ": warning: lines like this one do not fit the format%s%s; "
		              "-v selects them, and --strict tells why",
		              file->first_misfit, query->number > 0 ? ", " : "",
		              query->number > 0 ? query->format : "");
		file->told_misfit = true;
	}
	if (query == NULL && ends &&
	    (file->lines_guessed == MOST_LINES_GUESSED ||
	     (file->lines_guessed > 0 && view->task->block.last && result->abandoned == NULL))) {
		view_complain(
		    view,
		    ": no known format fits its first lines; give --parse=FORMAT, or a pattern");
		file->trouble = true;
	}
}

static void
report_lack_of_time(struct block_view *view)
{
	struct file_state *file = view->file;
	const struct query *query = file->query != NULL ? file->query : &view->plan->query;

	if (!query->needs_time || file->last_time.known || file->trouble)
		return;
	view_complain(
	    view, ": no line has a time in a known spelling%s; give yours with --time-format%s",
	    query->time_field_is_named ? " in the field of --time" : "",
	    query->format != NULL && !query->time_field_is_named ? ", or name its field with --time"
	                                                         : "");
	file->trouble = true;
}

void
report_block(struct block_view *view, bool ends)
{
	const struct block *block = &view->task->block;
	struct file_state *file = view->file;

	if (block->warning != NULL)
		view_complain(view, ": %s", block->warning);
	if (view->result->converted_strays && !file->told_strays) {
		view_complain(view,
		              ": warning: bytes that are not UTF-8 were read as Windows-1252; "
		              "--encoding names another encoding");
		file->told_strays = true;
	}
	if (view->result->clashing_name != NULL && !file->told_clash) {
		view_complain(view,
		              ": a line has a key '%s', like the field that is added; choose "
		              "others with --fields",
		              view->result->clashing_name);
		file->told_clash = file->trouble = true;
	}
	report_fault(view);
	report_format(view, ends);
	if (file->withheld && !file->told_withheld && (ends || block->stalled)) {
		view_complain(view, ": binary file matches");
		file->told_withheld = true;
	}
	if (block->last && file->has_text && !file->cut_short)
		report_lack_of_time(view);
	if (view->plan->selection.by_records && block->last && file->has_text &&
	    !file->has_record_start)
		view_complain(
		    view,
		    ": warning: no line matches --record-start, so the whole file is one record");
}

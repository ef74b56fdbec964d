#include "scan/levels.h"

#include "expr/elements.h"

struct line_level
level_follow(struct line_level before, struct line_level lines)
{
	bool takes_exceptions = before.role == ROLE_STAMPED && before.level != LEVEL_NONE;

	if (lines.role == ROLE_CONTINUES || (lines.role == ROLE_EXCEPTION && takes_exceptions))
		return before;
	if (before.role >= ROLE_STARTS) /* so what is further above no longer matters */
		lines.role = MAX(lines.role, ROLE_STARTS);
	return lines;
}

static struct line_level
read_line(struct line line)
{
	return header_read((struct span){ line.start, line.end });
}

/* Adds the lines above `at` to `entry`, until its start is among them or `floor` is reached. */
static struct line_level
look_above(const struct block_view *view, const char *floor, const char *at,
           struct line_level entry)
{
	while (entry.role < ROLE_STARTS && at > floor) {
		at = view_line_before(view, floor, at);
		entry = level_follow(read_line(view_line_from(view, at)), entry);
	}
	return entry;
}

static struct line_level
find_entry(const struct level_tracker *tracker, struct block_view *view, struct line line)
{
	bool follows = tracker->line.start != NULL && tracker->line.next <= line.start;
	struct line_level entry = look_above(view, follows ? tracker->line.next : view->text.begin,
	                                     line.start, read_line(line));

	if (follows)
		entry = level_follow(tracker->entry, entry);
	else if (entry.role < ROLE_STARTS && pipeline_await_turn(view->task))
		entry = level_follow(view->file->last_entry, entry);
	return entry;
}

enum level
level_of_row(struct level_tracker *tracker, struct block_view *view, struct batch *batch,
             size_t row)
{
	const struct level_source *source = tracker->source;
	struct line line = batch_lines(batch)[row];
	enum level level = LEVEL_NONE;

	if (source->key != NULL)
		level = level_of_value(batch_text(batch, source->column, row), source->key->scale);
	if (level != LEVEL_NONE)
		return level;
	if (batch->offset < view->task->block.offset)
		return read_line(line).level;
	if (line.start != tracker->line.start) {
		tracker->entry =
		    source->rows_are_entries ? read_line(line) : find_entry(tracker, view, line);
		tracker->line = line;
	}
	return tracker->entry.level;
}

void
level_note_unreadable(const struct level_source *source, struct batch *batch, size_t row)
{
	struct line line = batch_lines(batch)[row];
	struct span value = source->key != NULL
	                        ? batch_text(batch, source->column, row)
	                        : header_unreadable_level((struct span){ line.start, line.end });

	if (value_is_blank(value) || span_is(value, "null"))
		return;

	struct occurrences *values = &notes_of_field(batch->notes, COLUMN_LEVEL)->not_compared;

	occurrences_add(values, batch_offset(batch, line.start), value);
	values->noun = "level";
}

void
level_survey_block(struct block_view *view)
{
	const struct text *text = &view->text;

	view->result->last_entry =
	    look_above(view, text->begin, text->end, (struct line_level){ 0 });
	for (const char *at = text->begin; at < text->end && !view->notes->has_level;) {
		struct line line = view_line_from(view, at);

		view->notes->has_level = read_line(line).level != LEVEL_NONE;
		at = line.next;
	}
}

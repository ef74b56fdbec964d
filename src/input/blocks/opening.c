#include "input/blocks/opening.h"

#include "base/system.h"

/* In milliseconds: how long a pipe may be silent, and how long it may take for all the lines. */
enum { LONGEST_SILENCE = 200, LONGEST_WAIT = 1000 };

/* Counts up to `most` of the lines or records that are not empty. */
static size_t
count_lines(const struct cutter *cutter, const struct text *text, size_t most)
{
	const struct input_options *options = cutter->source->options;
	size_t count = 0;

	for (struct text alone = *text; alone.begin < text->end && count < most;
	     alone.begin = alone.end) {
		struct line line = text_line_from(text, alone.begin);

		alone.end = line.next;
		count += line.start < line.end && (options->starts_record == NULL ||
		                                   options->starts_record(cutter->context, &alone));
	}
	return count;
}

static void
append(struct block *block, const struct block *more)
{
	struct block joined = *more;
	size_t added = (size_t)(more->text.end - more->text.begin);

	joined.storage = block->storage;
	buffer_add(&joined.storage, more->text.begin, added);
	joined.text.begin = joined.storage.data;
	joined.text.end = joined.text.begin + (more->binary ? 0 : joined.storage.length);
	joined.offset = 0;
	joined.bom = block->bom && !more->binary;
	if (block->warning != NULL)
		joined.warning = block->warning;
	*block = joined;
}

void
opening_complete(struct cutter *cutter, struct block *block)
{
	size_t lacking = cutter->source->options->opening_lines;

	if (lacking == 0 || block->last || block->offset > 0 ||
	    block->text.begin == block->text.end)
		return;

	double deadline = system_seconds() + LONGEST_WAIT / 1000.0;
	struct block more = { 0 };

	lacking -= count_lines(cutter, &block->text, lacking);
	while (lacking > 0 && !block->last && block->storage.length < INPUT_OPENING_BYTES) {
		if (block->stalled && (system_seconds() > deadline ||
		                       !file_wait_for(&cutter->source->file, LONGEST_SILENCE)))
			break;
		cutter->may_wait =
		    false; /* or it would wait for the rest of a line without a limit */
		more = (struct block){ .storage = more.storage };
		more.storage.length = 0;
		cutter_next(cutter, &more);
		lacking -= count_lines(cutter, &more.text, lacking);
		append(block, &more);
	}
	buffer_free(&more.storage);
}

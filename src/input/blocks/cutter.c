/*
 * cutter.c: reads into the caller's block until it is full or the source stalls, and holds back
 * what follows the last whole line, or the last start of a record, for the next block.
 *
 * A line or record that outgrows a block stays linear: each byte is searched once, each line is
 * tested once, and large leftovers change hands without a copy.
 */
#include "input/blocks/cutter.h"

#include <assert.h>
#include <limits.h>

#include "base/array.h"
#include "input/blocks/limit.h"

enum {
	/*
	 * Leftovers of up to this size are copied instead of swapping buffers, so that a block
	 * keeps the memory that its CPU has cached.
	 */
	WORTH_COPYING = 4096,

	/*
	 * After this many milliseconds without input, a line whose encoding is still in doubt is
	 * read as it stands: see wide.c.
	 */
	IDLE_TIME = 100,
};

void
cutter_start(struct cutter *cutter, struct source *source, void *context)
{
	*cutter = (struct cutter){ .source = source, .context = context, .held = cutter->held };
	cutter->held.length = 0;
}

/* Moves the bytes from `cut` on into an empty buffer. */
static void
move_tail(struct buffer *from, size_t cut, struct buffer *to)
{
	if (cut == 0 && from->length > WORTH_COPYING) {
		struct buffer spare = *to;

		*to = *from;
		*from = spare;
	} else if (from->length > cut) {
		buffer_add(to, from->data + cut, from->length - cut);
		from->length = cut;
	}
	buffer_reserve(from, 0);
	buffer_reserve(to, 0);
}

static struct text
text_of(const struct source *source, const char *begin, const char *end)
{
	return (struct text){ begin, end, source->options->terminator, source->cr };
}

/* Moves `whole` past the lines that have been completed. */
static void
find_whole_lines(struct cutter *cutter, const struct text *text)
{
	const char *floor = text->begin + cutter->searched, *end = text->end;

	if (text->cr == CR_ENDS_LINES && end > floor && end[-1] == '\r')
		end--; /* an LF may follow */

	const char *start = text_line_start(text, floor, end);

	if (start > floor)
		cutter->whole = (size_t)(start - text->begin);
	cutter->searched = (size_t)(end - text->begin);
}

/* How many of the bytes can make a block; 0 if none yet. */
static size_t
find_cut(struct cutter *cutter, const struct buffer *bytes)
{
	struct text text = text_of(cutter->source, bytes->data, bytes->data + bytes->length);
	const char *tested = text.begin + cutter->whole;

	find_whole_lines(cutter, &text);
	if (cutter->source->options->starts_record == NULL)
		return cutter->whole;
	for (const char *next = text.begin + cutter->whole; next > tested;) {
		const char *start = text_line_start(&text, tested, next - 1);
		struct text line = text_of(cutter->source, start, next);

		if (cutter->source->options->starts_record(cutter->context, &line))
			return (size_t)(start - text.begin);
		next = start;
	}
	return 0;
}

/*
 * Whether bytes in which no cut was found are too long. Their whole lines are one record, and the
 * rest may start another, so each part is measured alone.
 */
static bool
is_past_limit(const struct cutter *cutter, const struct buffer *bytes)
{
	return MAX(cutter->whole, bytes->length - cutter->whole) >
	       limit_with_line_end(cutter->source->options);
}

/* Whether a NUL from the cutter's offset on can still make skip_binary end the file. */
static bool
may_be_binary(const struct cutter *cutter)
{
	return cutter->source->options->skip_binary && cutter->offset < INPUT_HEAD;
}

static bool
is_binary(const struct cutter *cutter, const struct buffer *bytes)
{
	return may_be_binary(cutter) &&
	       memchr(bytes->data, '\0', MIN(bytes->length, INPUT_HEAD - (size_t)cutter->offset)) !=
	           NULL;
}

/* Waits for a stalled source. False if the held record timed out first, or the block is `silent`.
 */
static bool
wait_for_more(struct cutter *cutter, struct block *block)
{
	struct source *source = cutter->source;
	const struct input_options *options = source->options;

	if (!source_is_known(source) && !source->idle) {
		source->idle = !file_wait_for(&source->file, IDLE_TIME);
		return true;
	}
	source->idle = false;
	if (options->record_timeout > 0 && cutter->whole > 0) {
		/* Without records, whole lines are never held. */
		assert(options->starts_record != NULL);

		return file_wait_for(&source->file, options->record_timeout);
	}
	if (options->silence > 0 && !cutter->was_silent) {
		block->silent = !file_wait_for(&source->file, options->silence);
		return !block->silent;
	}
	file_wait(&source->file);
	return true;
}

/* Reads until there is a block to hand out, and returns its length. */
static size_t
fill(struct cutter *cutter, struct block *block)
{
	struct source *source = cutter->source;
	struct buffer *bytes = &block->storage;
	size_t size = source->options->block_size;
	size_t enough = may_be_binary(cutter) ? MAX(size, (size_t)INPUT_HEAD) : size;

	for (;;) {
		size_t wanted = bytes->length < size ? size - bytes->length : size;

		/* A pipe in packet mode drops what a read leaves of a packet. */
		wanted = MAX(wanted, MIN(size, (size_t)PIPE_BUF));
		if (bytes->length > enough &&
		    !limit_reserve(source->options, bytes, wanted, &source->report.fault)) {
			block->last = true;
			return 0;
		}

		enum flow flow = source_pull(source, bytes, wanted);
		size_t cut = 0;

		source->idle &= flow == FLOW_STALLED;
		if (source_is_known(source) && (flow != FLOW_DATA || bytes->length >= enough)) {
			block->binary = is_binary(cutter, bytes);
			if (flow != FLOW_END)
				cut = find_cut(cutter, bytes);
			block->last = flow == FLOW_END || block->binary ||
			              (cut == 0 && is_past_limit(cutter, bytes));
			if (block->last)
				return block->binary ? 0 : bytes->length;
		}
		if (cut > 0 || (flow == FLOW_STALLED && !cutter->may_wait)) {
			block->stalled = cutter->may_wait = flow == FLOW_STALLED;
			return cut;
		}
		if (flow == FLOW_STALLED && !wait_for_more(cutter, block)) {
			block->stalled = true;
			return block->silent ? 0 : cutter->whole;
		}
	}
}

static void
pass_on_report(struct cutter *cutter, struct block *block)
{
	const struct report *report = &cutter->source->report;

	if (!cutter->warned && report->warning[0] != '\0' && !block->binary) {
		block->warning = report->warning;
		cutter->warned = true;
	}
	if (block->last && !block->binary)
		block->fault = report->fault;
}

void
cutter_next(struct cutter *cutter, struct block *block)
{
	const struct source *source = cutter->source;
	struct buffer *bytes = &block->storage;
	size_t cut = 0;

	move_tail(&cutter->held, 0, bytes);
	if (!cutter->ended)
		cut = fill(cutter, block);
	if (cutter->ended || source->file.abandoned) {
		block->last = true;
		cut = 0;
	} else {
		pass_on_report(cutter, block);
	}
	if (!block->last) {
		assert(cut <= cutter->whole && cutter->whole <= cutter->searched);
		move_tail(bytes, cut, &cutter->held);
		cutter->searched -= cut;
		cutter->whole -= cut;
	}
	block->text = text_of(source, bytes->data, bytes->data + cut);
	block->offset = cutter->offset;
	block->reached = source->file.position;
	block->bom = source->form.bom && source->form.encoding == NULL && cutter->offset == 0 &&
	             !cutter->ended && !block->binary && (cut > 0 || block->last);
	cutter->offset += cut;
	cutter->was_silent = block->silent;
	cutter->ended = block->last;
}

bool
cutter_skip_to(struct cutter *cutter, uint64_t origin, uint64_t offset)
{
	if (!file_seek(&cutter->source->file, origin + offset))
		return false;
	cutter->held.length = cutter->searched = cutter->whole = 0;
	cutter->offset = offset;
	return true;
}

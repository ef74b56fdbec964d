/*
 * ranges.c: plain search is bound by the kernel's copy, so threads must share that too. Each reads
 * a range of the file into its own block, without a lock or any shared state. The block holds
 * the lines that follow a terminator in the range, so the last of them runs on past its end:
 *
 *	file	...aa\nbbbb\ncc|cc\ndddddddddd|dddddddddddddd|d\neeee\n...
 *	blocks	      |---- 0 ----|----------- 1 -------------|-- 3 --	2 is empty
 *
 * A long line is read twice: by the block that holds it, and by the empty ones that it covers.
 * Nothing depends on the file's size: the block that meets the end is the last.
 */
#include "input/blocks/ranges.h"

#include <assert.h>

#include "base/array.h"
#include "input/blocks/limit.h"

enum {
	/* Bytes read past a range's end, so that its last line seldom takes a second call. */
	OVERLAP = 1024,

	CACHE_LINE = 64,
};

/* A range being read. Its bytes start `skip` into the block's storage. */
struct range_reader {
	const struct file *file;
	struct block *block;
	uint64_t offset;
	size_t skip, length;
	bool ended;
};

bool
ranges_suit(const struct source *source)
{
	/* Files in /proc have size 0, and their contents may shift between reads at offsets. */
	return source_is_plain_file(source) && source->cr != CR_ENDS_LINES &&
	       (uint64_t)source->file.status.st_size > source->file.position;
}

bool
ranges_start(struct ranges *ranges, const struct cutter *cutter)
{
	const struct source *source = cutter->source;
	const struct file *file = &source->file;

	if (!ranges_suit(source) || source->options->starts_record != NULL)
		return false;
	assert(file->position > cutter->held.length); /* a terminator came before what is held */
	ranges->source = source;
	ranges->base = file->position;
	ranges->first = file->position - cutter->held.length - 1;
	ranges->origin = ranges->first + 1 - cutter->offset;
	return true;
}

static const char *
bytes_of(const struct range_reader *reader)
{
	return reader->block->storage.data + reader->skip;
}

static void
read_more(struct range_reader *reader, size_t size)
{
	struct block *block = reader->block;
	size_t got = file_read_at(reader->file, buffer_reserve(&block->storage, size), size,
	                          reader->offset + reader->length, &block->fault);

	reader->length += got;
	block->storage.length += got;
	reader->ended = got < size;
}

/* The length up to the last terminator before `end`. There must be one. */
static size_t
whole_lines(const struct range_reader *reader, char terminator, size_t end)
{
	while (bytes_of(reader)[end - 1] != terminator)
		end--;
	return end;
}

/* Reads on to the first terminator from `from` on, and returns the length up to there. */
static size_t
finish_line(struct range_reader *reader, const struct input_options *options, size_t from)
{
	struct block *block = reader->block;
	size_t searched = from, step = MIN(options->block_size, (size_t)OVERLAP);

	while (reader->length >= from) {
		const char *end = memchr(bytes_of(reader) + searched, options->terminator,
		                         reader->length - searched);

		if (end != NULL)
			return (size_t)(end + 1 - bytes_of(reader));
		searched = reader->length;
		if (reader->ended || searched - from > limit_with_line_end(options))
			break;
		step = MIN(4 * step, (size_t)INPUT_BLOCK_SIZE);
		if (!limit_reserve(options, &block->storage, step, &block->fault))
			return whole_lines(reader, options->terminator, from);
		read_more(reader, step);
	}
	block->last = true;
	return reader->length;
}

void
ranges_read(const struct source *source, uint64_t origin, uint64_t offset, size_t size,
            struct block *block)
{
	const struct input_options *options = source->options;
	size_t overlap = MIN(options->block_size, (size_t)OVERLAP), start = 0, end = 0;
	char *room = buffer_reserve(&block->storage, CACHE_LINE + size + overlap);
	struct range_reader reader = {
		.file = &source->file,
		.block = block,
		.offset = offset,
		/* Aligns the kernel's copy. */
		.skip = (size_t)(offset - (uintptr_t)room) % CACHE_LINE,

	};

	block->storage.length = reader.skip;
	if (!source->file.abandoned)
		read_more(&reader, size + overlap);

	const char *before =
	    memchr(bytes_of(&reader), options->terminator, MIN(size, reader.length));

	if (before != NULL) {
		start = (size_t)(before + 1 - bytes_of(&reader));
		end = finish_line(&reader, options, size);
	}
	block->last |= reader.length < size || block->fault.message[0] != '\0';
	block->text = (struct text){ bytes_of(&reader) + start, bytes_of(&reader) + end,
		                     options->terminator, source->cr };
	block->offset = offset + start - origin;
	block->reached = offset + MIN(size, reader.length);
}

void
ranges_load(const struct ranges *ranges, uint64_t index, struct block *block)
{
	size_t block_size = ranges->source->options->block_size;
	uint64_t offset = index > 0 ? ranges->base + index * block_size : ranges->first;

	ranges_read(ranges->source, ranges->origin, offset,
	            (size_t)(ranges->base + (index + 1) * block_size - offset), block);
}

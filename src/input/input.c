/*
 * input.c: hands out blocks to any number of threads. They take turns at the cutter, under a lock.
 * If its first block shows a plain regular file, the rest is read as ranges, without one.
 */
#include "input/input.h"

#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/array.h"
#include "base/system.h"
#include "input/archive/members.h"
#include "input/blocks/limit.h"
#include "input/blocks/opening.h"
#include "input/blocks/ranges.h"
#include "input/compress/codec.h"
#include "input/compress/container.h"
#include "input/encoding/wide.h"

/* Storage that long lines have grown to this many times the usual size is freed after them. */
enum { OVERSIZE = 8 };

#define UNCOUNTED UINT64_MAX

struct input {
	struct input_options options; /* with the defaults filled in */
	void *context;
	struct source source; /* the open file */
	struct members members;
	struct source *entry; /* what is being read: the file, or a member */

	pthread_mutex_t turn;
	struct cutter cutter;
	uint64_t cut_count; /* how many blocks came from the cutter */

	atomic_bool parallel;
	struct ranges ranges;
	atomic_uint_least64_t next_range;

	/* What `narrow` decided. */
	bool narrowed;
	struct input_extent skipped;
	uint64_t lines_skipped; /* lines in `skipped`, or UNCOUNTED; guarded by `turn` */
	uint64_t narrowed_at;   /* the number of the last block before `skipped` */
	uint64_t stop;          /* the offset in the text at which reading may end */

	bool leave_early;
	uint64_t leave_offset;
};

struct input *
input_new(const struct input_options *options, void *context)
{
	struct input *input = must(calloc(1, sizeof *input));

	input->options = *options;
	if (options->block_size == 0)
		input->options.block_size = INPUT_BLOCK_SIZE;
	input->options.max_line =
	    options->max_line == 0 ? INPUT_MAX_LINE : MIN(options->max_line, LIMIT_NONE);
	input->context = context;
	if (pthread_mutex_init(&input->turn, NULL) != 0)
		out_of_memory();
	return input;
}

void
input_free(struct input *input)
{
	if (input == NULL)
		return;
	pthread_mutex_destroy(&input->turn);
	buffer_free(&input->cutter.held);
	buffer_free(&input->members.name);
	free(input);
}

static bool
is_the_output(const struct input *input)
{
	const struct stat *status = input_file_status(input), *output = input->options.output;

	return output != NULL && S_ISREG(status->st_mode) && system_same_file(status, output);
}

static void
start_entry(struct input *input)
{
	input->entry = members_current(&input->members);
	cutter_start(&input->cutter, input->entry, input->context);
	input->cut_count = 0;
	input->leave_early = input->narrowed = false;
	atomic_init(&input->parallel, false);
	atomic_init(&input->next_range, 0);
}

bool
input_open(struct input *input, const char *path, struct input_fault *fault)
{
	if (!source_open(&input->source, path, &input->options)) {
		*fault = input->source.report.fault;
		return false;
	}
	if (is_the_output(input)) {
		*fault = (struct input_fault){ .unreadable = true,
			                       .message = "input file is also the output" };
		source_close(&input->source);
		return false;
	}
	members_start(&input->members, &input->source);
	start_entry(input);
	return true;
}

enum input_entry
input_next_entry(struct input *input, const struct walk *walk, bool included,
                 struct input_fault *fault)
{
	enum input_entry entry = members_next(&input->members, walk, included, fault);

	if (entry == ENTRY_TEXT)
		start_entry(input);
	return entry;
}

bool
input_in_archive(const struct input *input)
{
	return input->members.depth > 0;
}

const char *
input_entry_name(const struct input *input)
{
	return input->members.name.data;
}

bool
input_claim(struct input *input, struct block *block)
{
	block->claimed = input->parallel;
	if (block->claimed)
		block->number = input->cut_count + input->next_range++;
	return block->claimed;
}

static void
clear_block(const struct input *input, struct block *block)
{
	size_t usual = MAX(input->options.block_size, (size_t)INPUT_BLOCK_SIZE);
	struct buffer storage = block->storage;

	if (storage.capacity > OVERSIZE * usual && storage.length <= 2 * usual)
		buffer_free(&storage);
	storage.length = 0;
	*block = (struct block){ .number = block->number,
		                 .claimed = block->claimed,
		                 .storage = storage };
}

/* Writes the terminator after the text, and over its padding. */
static void
pad_block(struct block *block)
{
	char *data = block->storage.data;

	memset(data + (block->text.end - data), block->text.terminator, TEXT_PADDING);
}

/*
 * Ends a file that is being edited at a block that seems to hold UTF-16 or UTF-32. Wherever in the
 * file such text starts, an edit that moved it by an odd number of bytes would spoil it.
 */
static void
refuse_appended_wide_text(const struct input *input, struct block *block)
{
	const struct input_options *options = &input->options;
	struct text *text = &block->text;

	if (!options->lossless || options->raw || options->terminator != '\n' ||
	    input->entry->filter_count > 0 || input->entry->archive != NULL ||
	    !wide_is_among(text->begin, (size_t)(text->end - text->begin)))
		return;
	text->end = text->begin;
	block->last = true;
	fault_set(&block->fault, "a part of it may be UTF-16 or UTF-32; edit its bytes with -U");
}

static void
finish_block(const struct input *input, struct block *block)
{
	refuse_appended_wide_text(input, block);
	pad_block(block);
	limit_enforce(&input->options, input->context, block);
}

/* Narrowing */

/* Where the text begins in a plain file. */
static uint64_t
text_origin(const struct source *source)
{
	return source->file.start + (source->form.bom ? UTF8_BOM_SIZE : 0);
}

uint64_t
input_text_size(const struct input *input)
{
	return (uint64_t)input_status(input)->st_size - text_origin(input->entry);
}

void
input_peek(const struct input *input, uint64_t offset, size_t size, struct block *block)
{
	uint64_t origin = text_origin(input->entry);

	clear_block(input, block);
	ranges_read(input->entry, origin, origin + offset, size, block);
	pad_block(block);
}

uint64_t
input_lines_skipped(struct input *input, const struct block *block, struct input_fault *fault)
{
	struct input_extent skipped = input->skipped;
	struct block lines = { 0 };

	if (!block->narrowed || block->number == input->narrowed_at)
		return 0;
	pthread_mutex_lock(&input->turn);
	if (input->lines_skipped == UNCOUNTED) {
		input->lines_skipped = 0;
		for (uint64_t at = skipped.start; at < skipped.end && !lines.last;
		     at += INPUT_BLOCK_SIZE) {
			input_peek(input, at - 1, (size_t)MIN(skipped.end - at, INPUT_BLOCK_SIZE),
			           &lines);
			input->lines_skipped +=
			    text_count_line_ends(&lines.text, lines.text.begin, lines.text.end);
		}
		if (lines.fault.message[0] != '\0')
			*fault = lines.fault;
		block_free(&lines);
	}

	uint64_t count = input->lines_skipped;

	pthread_mutex_unlock(&input->turn);
	return count;
}

bool
input_can_recount(const struct input *input)
{
	return source_is_plain_file(input->entry) && input->entry->cr != CR_ENDS_LINES &&
	       input_status(input)->st_size > 0;
}

uint64_t
input_lines_before(const struct input *input, uint64_t offset)
{
	struct buffer bytes = { 0 };
	struct input_fault ignored = { 0 };
	uint64_t count = 0;

	buffer_reserve(&bytes, INPUT_BLOCK_SIZE);
	for (uint64_t at = 0; at < offset; at += INPUT_BLOCK_SIZE) {
		size_t got = file_read_at(&input->entry->file, bytes.data,
		                          (size_t)MIN(offset - at, INPUT_BLOCK_SIZE),
		                          text_origin(input->entry) + at, &ignored);
		struct text text = { bytes.data, bytes.data + got, input->options.terminator,
			             CR_IS_TEXT };

		count += text_count_line_ends(&text, text.begin, text.end);
	}
	buffer_free(&bytes);
	return count;
}

static void
narrow(struct input *input, struct block *first)
{
	struct source *source = input->entry;

	if (input->options.narrow == NULL || first->offset > 0 || !ranges_suit(source))
		return;

	struct input_extent wanted = input->options.narrow(input->context, input, first);

	input->skipped =
	    (struct input_extent){ .start = input->cutter.offset, .end = wanted.start };
	first->unsorted = wanted.is_unsorted;
	input->lines_skipped = UNCOUNTED;
	input->stop = wanted.end;
	input->narrowed_at = first->number;
	input->narrowed = wanted.start >= input->cutter.offset &&
	                  cutter_skip_to(&input->cutter, text_origin(source), wanted.start);
}

static void
note_narrowing(const struct input *input, struct block *block)
{
	block->narrowed = input->narrowed;
	block->last |=
	    block->narrowed &&
	    block->offset + (uint64_t)(block->text.end - block->text.begin) >= input->stop;
}

/* Reading */

static void
note_archive(const struct input *input, struct block *block)
{
	const struct input_options *options = &input->options;

	block->archive =
	    input->entry->archive != NULL && !options->raw && !options->lossless && !block->binary;
	if (input->entry->member != NULL) {
		block->reached = input->source.file.position;
		/* libarchive waits for a pipe without notice. */
		block->stalled = !block->last && !S_ISREG(input_file_status(input)->st_mode);
	}
}

/*
 * Cuts the next block under the lock. False if the file has switched to parallel reading while this
 * thread waited; the block is then claimed instead.
 */
static bool
take_turn(struct input *input, struct block *block)
{
	pthread_mutex_lock(&input->turn);

	bool cutting = !input_claim(input, block);

	if (cutting) {
		cutter_next(&input->cutter, block);
		opening_complete(&input->cutter, block);
		finish_block(input, block);
		note_archive(input, block);
		block->number = input->cut_count++;
		if (!block->last && block->text.end > block->text.begin)
			narrow(input, block);
		note_narrowing(input, block);
		input->cutter.ended = block->last;
		if (!block->last && block->text.end > block->text.begin &&
		    ranges_start(&input->ranges, &input->cutter))
			input->parallel = true;
	}
	pthread_mutex_unlock(&input->turn);
	return cutting;
}

void
input_read(struct input *input, struct block *block)
{
	clear_block(input, block);
	if (block->claimed || input_claim(input, block) || !take_turn(input, block)) {
		ranges_load(&input->ranges, block->number - input->cut_count, block);
		finish_block(input, block);
		note_narrowing(input, block);
		block->claimed = false;
	}
}

void
input_abandon(struct input *input)
{
	/* Only the member ends, not its archive. */
	if (input->entry->member != NULL)
		input->entry->file.abandoned = true;
	else
		file_abandon(&input->source.file);
}

void
input_leave_at(struct input *input, uint64_t offset)
{
	input->leave_early = input->entry->member == NULL;
	input->leave_offset = offset;
}

/* The next program to read a regular standard input goes on from where this one leaves it. */
static void
place_standard_input(const struct input *input)
{
	const struct source *source = &input->source;
	uint64_t origin = text_origin(source);

	if (input->leave_early && source->filter_count == 0)
		lseek(STDIN_FILENO, (off_t)(origin + input->leave_offset), SEEK_SET);
	else if (!source->file.ended)
		lseek(STDIN_FILENO, 0, SEEK_END);
}

void
input_close(struct input *input)
{
	members_close(&input->members);
	if (input->source.file.borrowed && S_ISREG(input_file_status(input)->st_mode))
		place_standard_input(input);
	source_close(&input->source);
}

const struct stat *
input_status(const struct input *input)
{
	return &input->entry->file.status;
}

const struct stat *
input_file_status(const struct input *input)
{
	return &input->source.file.status;
}

int
input_descriptor(const struct input *input)
{
	return input->source.file.descriptor;
}

struct input_form
input_form(const struct input *input)
{
	struct input_form form = input->entry->form;

	if (form.container == NULL && input->options.lossless &&
	    S_ISREG(input_status(input)->st_mode))
		form.container = container_suspect(&input->source.file);
	return form;
}

void
block_free(struct block *block)
{
	buffer_free(&block->storage);
}

void
input_list_containers(struct buffer *list)
{
	static const struct codec *const codecs[] = {
		&gzip_codec, &zstd_codec, &xz_codec, &bzip2_codec, &lz4_codec, &lzma_codec, NULL,
	};
	const char *separator = "";

	for (size_t i = 0; codecs[i] != NULL; i++) {
		const struct codec *codec = codec_load(codecs[i], &(struct input_fault){ 0 });

		if (codec == NULL)
			continue;
		buffer_printf(list, "%s%s", separator, codec->name);
		if (codec->library != NULL)
			buffer_printf(list, " (%s)", codec->library);
		separator = ", ";
	}
	if (unpacker_is_available())
		buffer_printf(list, "%star, zip", separator);
	else if (*separator == '\0')
		buffer_printf(list, "none");
}

/*
 * decompress.c: runs a codec over frame after frame, as `cat a.gz b.gz` leaves them. NULs between
 * and after frames are padding. Anything else there is a fault, for it may be lines of a log.
 *
 * zstd and lz4 share the format of skippable frames, which are passed over here: a stream that
 * starts with one does not tell its codec until the first frame with data.
 */
#include <stdlib.h>

#include "base/array.h"
#include "input/compress/codec.h"
#include "input/compress/container.h"
#include "input/file/filters.h"

enum { SKIPPABLE_HEADER = 8 }; /* a magic number and the size of what follows */

struct decompressor {
	struct filter filter;
	const struct codec *codec; /* NULL while there have only been skippable frames */
	void *state;               /* NULL before the first frame with data */
	struct input_fault *fault;
	bool in_frame;
	size_t to_skip;
};

static enum step
give_up(const struct decompressor *self, enum codec_result result)
{
	const char *name = self->codec != NULL ? self->codec->name : "zstd or lz4";

	if (result == CODEC_NO_MEMORY)
		fault_set(self->fault, "out of memory for %s data", name);
	else if (result == CODEC_WINDOW_TOO_LARGE)
		fault_set(self->fault, "%s data needs a window past the limit of %d MiB", name,
		          INPUT_MAX_WINDOW >> 20);
	else if (result == CODEC_DAMAGED)
		fault_set(self->fault, "%s data is damaged, or other data follows it", name);
	else
		fault_set(self->fault, "%s data is cut short", name);
	return STEP_DONE;
}

static enum step
need_more(const struct decompressor *self, const struct transfer *transfer)
{
	return transfer->final ? give_up(self, CODEC_GOING) : STEP_NEEDS_INPUT;
}

static enum step
begin_frame(struct decompressor *self, const struct transfer *transfer)
{
	if (self->codec == NULL)
		self->codec = *transfer->in == 2 || *transfer->in == 4 ? &lz4_codec : &zstd_codec;
	if (self->state == NULL) {
		self->codec = codec_load(self->codec, self->fault);
		if (self->codec == NULL)
			return STEP_DONE;
		self->state = must(calloc(1, self->codec->state_size));
	}
	self->in_frame = true;
	return self->codec->begin(self->state) ? STEP_AGAIN : give_up(self, CODEC_NO_MEMORY);
}

static enum step
find_frame(struct decompressor *self, struct transfer *transfer)
{
	size_t skipped = MIN(self->to_skip, (size_t)(transfer->in_end - transfer->in));

	transfer->in += skipped;
	self->to_skip -= skipped;
	if (self->to_skip > 0)
		return need_more(self, transfer);

	/* An lzma header may start with a NUL. */
	while (self->state != NULL && transfer->in < transfer->in_end && *transfer->in == '\0')
		transfer->in++;
	if (transfer->in == transfer->in_end)
		return STEP_NEEDS_INPUT;
	if ((self->codec != NULL && self->codec != &zstd_codec && self->codec != &lz4_codec) ||
	    (*transfer->in & 0xF0) != 0x50)
		return begin_frame(self, transfer);
	if (transfer->in_end - transfer->in < SKIPPABLE_HEADER)
		return need_more(self, transfer);
	if (!is_skippable_frame(little_endian_32(transfer->in)))
		return give_up(self, CODEC_DAMAGED);
	self->to_skip = little_endian_32(transfer->in + 4);
	transfer->in += SKIPPABLE_HEADER;
	return STEP_AGAIN;
}

static enum step
decompress(struct filter *filter, struct transfer *transfer)
{
	struct decompressor *self = (struct decompressor *)filter;
	struct transfer before = *transfer;

	if (!self->in_frame)
		return find_frame(self, transfer);

	enum codec_result result = self->codec->run(self->state, transfer);

	if (result == CODEC_FRAME_END) {
		self->in_frame = false;
		return STEP_AGAIN;
	}
	if (result == CODEC_GOING && (transfer->in > before.in || transfer->out > before.out))
		return STEP_AGAIN;
	return result == CODEC_GOING ? need_more(self, transfer) : give_up(self, result);
}

static void
release(struct filter *filter)
{
	struct decompressor *self = (struct decompressor *)filter;

	if (self->state != NULL && self->codec->end != NULL)
		self->codec->end(self->state);
	free(self->state);
}

struct filter *
decompressor_new(const struct codec *codec, struct report *report)
{
	struct decompressor *self = must(calloc(1, sizeof *self));

	self->filter = (struct filter){ .step = decompress, .release = release };
	self->codec = codec;
	self->fault = &report->fault;
	return &self->filter;
}

/*
 * decompress.c: runs a codec over member after member, as `cat a.gz b.gz` leaves them. NULs between
 * and after members are padding. Anything else there is a fault, for it may be lines of a log.
 */
#include <stdlib.h>

#include "input/codec.h"
#include "input/filters.h"

static const struct codec *const codecs[COMPRESSION_COUNT] = {
	[GZIP] = &gzip_codec,
	[ZSTD] = &zstd_codec,
	[XZ] = &xz_codec,
	[BZIP2] = &bzip2_codec,
};

struct decompressor {
	struct filter filter;
	const struct codec *codec;
	struct input_fault *fault;
	bool in_member;
	max_align_t state[];
};

static enum step
give_up(const struct decompressor *self, enum codec_result result)
{
	const char *name = self->codec->name;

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
begin_member(struct decompressor *self, struct transfer *transfer)
{
	if (self->codec->begin == NULL) {
		fault_set(self->fault, "this build cannot read %s data; decompress it first",
		          self->codec->name);
		return STEP_DONE;
	}
	while (transfer->in < transfer->in_end && *transfer->in == '\0')
		transfer->in++;
	if (transfer->in == transfer->in_end)
		return STEP_HUNGRY;
	self->in_member = true;
	return self->codec->begin(self->state) ? STEP_AGAIN : give_up(self, CODEC_NO_MEMORY);
}

static enum step
decompress(struct filter *filter, struct transfer *transfer)
{
	struct decompressor *self = (struct decompressor *)filter;
	struct transfer before = *transfer;

	if (!self->in_member)
		return begin_member(self, transfer);

	enum codec_result result = self->codec->run(self->state, transfer);

	if (result == CODEC_MEMBER_END) {
		self->in_member = false;
		return STEP_AGAIN;
	}
	if (result == CODEC_GOING && (transfer->in > before.in || transfer->out > before.out))
		return STEP_AGAIN;
	return result == CODEC_GOING && !transfer->final ? STEP_HUNGRY : give_up(self, result);
}

static void
release(struct filter *filter)
{
	struct decompressor *self = (struct decompressor *)filter;

	if (self->codec->end != NULL)
		self->codec->end(self->state);
}

struct filter *
decompressor_new(enum compression format, struct report *report)
{
	struct decompressor *self = must(calloc(1, sizeof *self + codecs[format]->state_size));

	self->filter = (struct filter){ .step = decompress, .release = release };
	self->codec = codecs[format];
	self->fault = &report->fault;
	return &self->filter;
}

const char *
compression_name(enum compression format)
{
	return codecs[format]->name;
}

void
input_list_formats(struct buffer *list)
{
	const char *separator = "";

	for (size_t i = 0; i < COMPRESSION_COUNT; i++) {
		if (codecs[i]->begin == NULL)
			continue;
		buffer_printf(list, "%s%s", separator, codecs[i]->name);
		if (codecs[i]->library != NULL)
			buffer_printf(list, " (%s)", codecs[i]->library);
		separator = ", ";
	}
	if (*separator == '\0')
		buffer_printf(list, "none");
}

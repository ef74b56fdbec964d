/*
 * decode.c: any encoding to UTF-8, by iconv. A character that is split between two chunks stays in
 * the filter's input until its rest arrives.
 *
 * Decoding can lose information even where it succeeds: CP932 has two codes for some characters.
 * So for editing the text is encoded again as it goes, and must give the bytes that were read.
 *
 * A log in UTF-16 is mostly ASCII, and that part bypasses iconv, which is several times slower.
 */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "base/array.h"
#include "base/encoder.h"
#include "input/filters.h"

#define REPLACEMENT "\xEF\xBF\xBD"

enum {
	ASCII_RUN = 32,    /* UTF-16 units that are tested and narrowed at once */
	UTF16_SLICE = 512, /* bytes for iconv, before the next look for ASCII */
};

struct decoder {
	struct filter filter;
	const char *encoding;
	struct report *report;
	iconv_t converter;
	size_t unit;     /* how many bytes to skip when they do not decode; 0 until that happens */
	uint64_t offset; /* in the encoded bytes */
	uint16_t ascii;  /* for UTF-16, the bits that ASCII uses in a unit as loaded; else 0 */

	bool lossless;
	struct encoder encoder;
	struct buffer original, again; /* the bytes not yet compared */
};

/* The widths of a first and a second letter in the encoding: the first has any BOM before it. */
static void
measure_letters(const char *encoding, size_t widths[2])
{
	struct encoder encoder;
	struct buffer letter = { 0 };
	bool known = encoder_open(&encoder, encoding);

	for (size_t i = 0; i < 2; i++) {
		letter.length = 0;
		known = known && encoder_add(&encoder, "A", 1, &letter);
		widths[i] = MAX(letter.length, (size_t)1);
	}
	encoder_close(&encoder);
	buffer_free(&letter);
}

size_t
encoding_unordered_unit(const char *encoding)
{
	size_t widths[2];

	measure_letters(encoding, widths);
	return widths[1] > 1 && widths[0] == 2 * widths[1] ? widths[1] : 0;
}

bool
input_knows_encoding(const char *name)
{
	/* To iconv the empty name is the locale's encoding, on which nothing may depend. */
	iconv_t converter = *name != '\0' && *name != '/' ? converter_open("UTF-8", name) : NULL;

	if (converter != NULL)
		iconv_close(converter);
	return converter != NULL;
}

/* Whether the text made since `before` encodes back to the bytes that it was made from. */
static bool
encodes_back(struct decoder *self, const struct transfer *before, const struct transfer *after,
             bool ending)
{
	buffer_add(&self->original, before->in, (size_t)(after->in - before->in));
	if (!encoder_add(&self->encoder, before->out, (size_t)(after->out - before->out),
	                 &self->again) ||
	    (ending && !encoder_finish(&self->encoder, &self->again)))
		return false;

	size_t common = MIN(self->original.length, self->again.length);

	if (common > 0) {
		if (memcmp(self->original.data, self->again.data, common) != 0)
			return false;
		drop_front(&self->original, common);
		drop_front(&self->again, common);
	}
	return !ending || self->original.length + self->again.length == 0;
}

static enum step
replace_bad_unit(struct decoder *self, struct transfer *transfer)
{
	if (self->lossless) {
		fault_set(&self->report->fault, "not valid %s at byte %ju", self->encoding,
		          (uintmax_t)self->offset);
		return STEP_DONE;
	}
	if (self->unit == 0) {
		size_t widths[2];

		measure_letters(self->encoding, widths);
		self->unit = widths[1];
		snprintf(self->report->warning, sizeof self->report->warning,
		         "warning: not valid %s at byte %ju; such bytes are read as U+FFFD",
		         self->encoding, (uintmax_t)self->offset);
	}
	memcpy(transfer->out, REPLACEMENT, sizeof REPLACEMENT - 1);
	transfer->out += sizeof REPLACEMENT - 1;
	transfer->in += MIN(self->unit, (size_t)(transfer->in_end - transfer->in));
	return STEP_AGAIN;
}

static uint16_t
ascii_bits(const char *encoding)
{
	uint16_t bits = 0;

	if (strcasecmp(encoding, "UTF-16LE") == 0)
		memcpy(&bits, (uint8_t[]){ 0x7F, 0 }, sizeof bits);
	else if (strcasecmp(encoding, "UTF-16BE") == 0)
		memcpy(&bits, (uint8_t[]){ 0, 0x7F }, sizeof bits);
	return bits;
}

/* Converts leading runs of ASCII, and leaves the least room. The compiler vectorizes the loop. */
static void
narrow_ascii(struct transfer *transfer, uint16_t ascii)
{
	uint16_t units[ASCII_RUN];
	uint8_t bytes[ASCII_RUN];

	while (transfer->in_end - transfer->in >= (ptrdiff_t)sizeof units &&
	       transfer->out_end - transfer->out >= ASCII_RUN + FILTER_LEAST_ROOM) {
		uint16_t seen = 0;

		memcpy(units, transfer->in, sizeof units);
		for (size_t i = 0; i < ASCII_RUN; i++) {
			seen |= units[i];
			bytes[i] = (uint8_t)(units[i] | units[i] >> 8);
		}
		if (seen & ~ascii)
			return;
		memcpy(transfer->out, bytes, sizeof bytes);
		transfer->in += sizeof units;
		transfer->out += sizeof bytes;
	}
}

/* Runs iconv on the input up to `end`, or flushes it. Returns 0, or the errno that stopped it. */
static int
convert(struct decoder *self, struct transfer *transfer, const char *end, bool flush)
{
	char *in = (char *)transfer->in;
	size_t left = (size_t)(end - in);
	size_t room = (size_t)(transfer->out_end - transfer->out) - sizeof REPLACEMENT;
	size_t result = iconv(self->converter, flush ? NULL : &in, &left, &transfer->out, &room);

	transfer->in = in;
	return result == (size_t)-1 ? errno : 0;
}

static enum step
decode(struct filter *filter, struct transfer *transfer)
{
	struct decoder *self = (struct decoder *)filter;
	const struct transfer before = *transfer;
	const char *end = transfer->in_end;
	bool ending = transfer->final && transfer->in == end;

	if (self->converter == NULL)
		return STEP_DONE;
	if (self->ascii != 0) {
		narrow_ascii(transfer, self->ascii);
		end = transfer->in + MIN(end - transfer->in, UTF16_SLICE);
	}

	/* At the end, some decoders still hold a letter that an accent might have followed. */
	int cause = convert(self, transfer, end, ending);
	bool sliced = end < transfer->in_end;

	self->offset += (size_t)(transfer->in - before.in);
	if (self->lossless && !encodes_back(self, &before, transfer, ending)) {
		fault_set(&self->report->fault,
		          "its text would not convert back to the same %s bytes", self->encoding);
		return STEP_DONE;
	}
	if (ending)
		return STEP_DONE;
	if (cause == EILSEQ || (cause == EINVAL && transfer->final && !sliced))
		return replace_bad_unit(self, transfer);
	return cause == E2BIG || sliced || transfer->final ? STEP_AGAIN : STEP_HUNGRY;
}

static void
release(struct filter *filter)
{
	struct decoder *self = (struct decoder *)filter;

	if (self->converter != NULL)
		iconv_close(self->converter);
	encoder_close(&self->encoder);
	buffer_free(&self->original);
	buffer_free(&self->again);
}

struct filter *
decoder_new(const char *encoding, bool lossless, struct report *report)
{
	struct decoder *self = must(malloc(sizeof *self));

	*self = (struct decoder){
		.filter = { .step = decode, .release = release },
		.encoding = encoding,
		.report = report,
		.ascii = ascii_bits(encoding),
		.lossless = lossless,
	};
	if (!lossless || encoder_open(&self->encoder, encoding))
		self->converter = converter_open("UTF-8", encoding);
	if (self->converter == NULL)
		fault_set(&report->fault, "cannot convert %s: %s", encoding, strerror(errno));
	return &self->filter;
}

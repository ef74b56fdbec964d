/*
 * decode.c: any encoding to UTF-8, by iconv. A character that is split between two chunks stays in
 * the filter's input until its rest arrives.
 *
 * Decoding can lose information even where it succeeds: CP932 has two codes for some characters.
 * So for editing the text is encoded again as it goes, and must give the bytes that were read.
 *
 * A log in UTF-16 is mostly ASCII, and that part bypasses iconv, which is several times slower.
 */
#include <assert.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/encoder.h"
#include "input/encoding/encoding.h"
#include "input/encoding/resync.h"
#include "input/encoding/utf7.h"
#include "input/encoding/wide.h"
#include "input/file/filters.h"

#define REPLACEMENT "\xEF\xBF\xBD"

enum {
	ASCII_RUN = 32,   /* UTF-16 units that are tested and narrowed at once */
	WIDE_SLICE = 512, /* bytes for iconv, before the next look for ASCII */
};

const char encoding_in_doubt[] = "UTF-16 or UTF-32";

struct decoder {
	struct filter filter;
	const char *encoding;
	struct report *report;
	iconv_t converter;
	uint64_t offset; /* how many encoded bytes have been read */
	bool warned;

	const struct wide_form *wide; /* NULL unless the encoding is UTF-16 or UTF-32 */
	uint16_t ascii;     /* for UTF-16, the bits that ASCII uses in a unit as loaded; else 0 */
	bool at_line_start; /* the last character decoded was an LF */
	struct utf7_state utf7;

	/* find_layout sets these at the first error. See resync.h. */
	bool has_layout, holds_letters;
	enum byte_layout layout;

	bool lossless;
	struct encoder encoder;
	/* Input, and text encoded back, that have not been compared yet. */
	struct buffer original, again;
};

/* How many bytes the encoding writes for a first letter, with any BOM, and for a second. */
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
		buffer_drop_front(&self->original, common);
		buffer_drop_front(&self->again, common);
	}
	return !ending || self->original.length + self->again.length == 0;
}

static void
warn_once(struct decoder *self)
{
	if (!self->warned)
		snprintf(self->report->warning, sizeof self->report->warning,
		         "warning: not valid %s at byte %ju; such bytes are read as U+FFFD",
		         self->encoding, (uintmax_t)self->offset);
	self->warned = true;
}

/* Opens the converter. False, with errno set, if iconv cannot read the encoding. */
static bool
set_encoding(struct decoder *self, const char *encoding)
{
	if (self->converter != NULL)
		iconv_close(self->converter);
	self->encoding = encoding;
	self->wide = wide_form_named(encoding);
	self->has_layout = false;
	if (self->wide != NULL && self->wide->unit == 2) {
		uint8_t mask[2] = { 0 };

		mask[self->wide->big_endian] = 0x7F;
		memcpy(&self->ascii, mask, sizeof mask);
	}
	self->converter = converter_open("UTF-8", encoding);
	return self->converter != NULL;
}

/* Converts leading runs of ASCII, and leaves FILTER_LEAST_ROOM. The compiler vectorizes it. */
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

/*
 * Where `cat` has joined files of both byte orders, a line starts with a BOM that reads as swapped.
 * If there is such a BOM at `at`, switches the byte order. Returns where the next one is, or else
 * `end`.
 */
static const char *
follow_byte_order(struct decoder *self, const char *at, const char *end)
{
	size_t unit = self->wide->unit;
	uint32_t swapped = unit == 2 ? 0xFFFE : 0xFFFE0000;

	if (self->at_line_start && (size_t)(end - at) >= unit &&
	    wide_unit_at(self->wide, at) == swapped &&
	    !set_encoding(self, wide_form_of(unit, !self->wide->big_endian)->name))
		out_of_memory();
	for (const char *mark = at; (mark = memchr(mark, 0xFE, (size_t)(end - mark))) != NULL;
	     mark++) {
		const char *start = mark - (size_t)(mark - at) % unit;

		if (start > at && (size_t)(end - start) >= unit &&
		    wide_unit_at(self->wide, start) == swapped)
			return start;
	}
	return end;
}

static void
find_layout(struct decoder *self)
{
	if (self->has_layout)
		return;
	self->layout = resync_layout(self->encoding);
	self->holds_letters = resync_holds_letters(self->encoding);
	self->has_layout = true;
}

/* Whether iconv, which has stopped at this byte, rejects it without a look at the next. */
static bool
is_bad_alone(struct decoder *self, const char *at)
{
	char scratch[FILTER_LEAST_ROOM];
	struct transfer trial = { .in = at, .out = scratch, .out_end = scratch + sizeof scratch };

	return convert(self, &trial, at + 1, false) == EILSEQ;
}

/*
 * Sets *length to the bytes of the bad character at which iconv has stopped. False if more input is
 * needed to tell.
 */
static bool
measure_damage(struct decoder *self, const struct transfer *transfer, int cause, size_t *length)
{
	const char *at = transfer->in;
	size_t left = (size_t)(transfer->in_end - at);
	bool shifts = self->layout == LAYOUT_ISO2022 || self->layout == LAYOUT_EBCDIC;

	*length = 0;
	if (left == 0)
		return true;
	*length = resync_length(self->layout, at, transfer->in_end);

	/* It is worth waiting for the rest of a character, unless a byte that ends it has come. */
	if (cause == EINVAL && !transfer->final &&
	    (*length == 0 || *length == left || self->layout == LAYOUT_SINGLE ||
	     (shifts && at[left - 1] != '\n')))
		return false;
	/* The text has not shifted to a set of two bytes. */
	if (shifts && *length != 1 && is_bad_alone(self, at))
		*length = 1;
	if (*length == 0) {
		*length = left;
		return transfer->final;
	}
	return true;
}

/* Replaces the character at which iconv has stopped, unless it is merely incomplete so far. */
static enum step
replace_character(struct decoder *self, struct transfer *transfer, int cause)
{
	size_t length;

	if (self->lossless) {
		if (cause == EINVAL && !transfer->final)
			return STEP_NEEDS_INPUT;
		fault_set(&self->report->fault, "not valid %s at byte %ju", self->encoding,
		          (uintmax_t)self->offset);
		return STEP_DONE;
	}
	if (!measure_damage(self, transfer, cause, &length))
		return STEP_NEEDS_INPUT;
	if (self->holds_letters && convert(self, transfer, transfer->in, true) == E2BIG)
		return STEP_AGAIN;

	/* After a line that was cut off in a set of two bytes, the next starts unshifted. */
	const char *next = transfer->in + length;

	if (self->layout == LAYOUT_ISO2022 && length == 1) {
		bool at_line_end = *transfer->in == '\n' || *transfer->in == '\r';

		if (at_line_end || (next < transfer->in_end && (*next == '\n' || *next == '\r')))
			iconv(self->converter, NULL, NULL, NULL, NULL);
		length -= at_line_end;
	}
	warn_once(self);
	assert(transfer->out_end - transfer->out >= (ptrdiff_t)strlen(REPLACEMENT));
	memcpy(transfer->out, REPLACEMENT, sizeof REPLACEMENT - 1);
	transfer->out += sizeof REPLACEMENT - 1;
	transfer->in += length;
	self->offset += length;
	self->at_line_start = false;
	return STEP_AGAIN;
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
	if (self->ascii != 0)
		narrow_ascii(transfer, self->ascii);
	if (self->wide != NULL) {
		if (transfer->out > before.out)
			self->at_line_start = transfer->out[-1] == '\n';
		end = transfer->in + MIN(end - transfer->in, WIDE_SLICE);
		end = follow_byte_order(self, transfer->in, end);
	}

	/* At the end, some decoders still hold a letter that an accent might have followed. */
	int cause = convert(self, transfer, end, ending);
	bool sliced = end < transfer->in_end;

	if (cause == EILSEQ || cause == EINVAL)
		find_layout(self);
	/* At A2 E8, and only there, glibc stops after the bad character instead of before it. */
	if (cause == EILSEQ && self->layout == LAYOUT_UHC && transfer->in - before.in >= 2 &&
	    memcmp(transfer->in - 2, "\xA2\xE8", 2) == 0)
		transfer->in -= 2;
	if (transfer->out > before.out)
		self->at_line_start = transfer->out[-1] == '\n';
	self->offset += (size_t)(transfer->in - before.in);
	if (self->lossless && !encodes_back(self, &before, transfer, ending)) {
		fault_set(&self->report->fault,
		          "its text would not convert back to the same %s bytes", self->encoding);
		return STEP_DONE;
	}
	if (ending)
		return STEP_DONE;
	if (cause == EILSEQ || (cause == EINVAL && (!sliced || transfer->in == before.in)))
		return replace_character(self, transfer, cause);
	return cause == E2BIG || sliced || transfer->final ? STEP_AGAIN : STEP_NEEDS_INPUT;
}

static enum step
decode_utf7(struct filter *filter, struct transfer *transfer)
{
	struct decoder *self = (struct decoder *)filter;

	for (; transfer->out_end - transfer->out >= UTF7_MOST; self->offset++) {
		bool ending = transfer->in == transfer->in_end;

		if (ending && !transfer->final)
			return STEP_NEEDS_INPUT;
		transfer->out = utf7_decode(
		    &self->utf7, ending ? UTF7_END : (uint8_t)*transfer->in++, transfer->out);
		if (self->utf7.damaged)
			warn_once(self);
		if (ending)
			return STEP_DONE;
	}
	return STEP_AGAIN;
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
		.lossless = lossless,
	};
	if (encoding == encoding_in_doubt)
		fault_set(&report->fault,
		          "it may be %s without a BOM; name its encoding with --encoding, or edit "
		          "its bytes with -U",
		          encoding);
	else if ((lossless && !encoder_open(&self->encoder, encoding)) ||
	         !set_encoding(self, encoding))
		fault_set(&report->fault, "cannot convert %s: %s", encoding, strerror(errno));
	else if (!lossless && self->wide == NULL && resync_is_utf7(self->converter))
		self->filter.step = decode_utf7;
	return &self->filter;
}

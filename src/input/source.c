/*
 * source.c: puts a row of questions to the first bytes of a file. Where the answer is a filter, it
 * takes those bytes over, and the next question is put to what comes out of it. The bytes are read
 * into the caller's buffer, so for plain text the questions cost a few comparisons and no copy.
 */
#include "input/source.h"

#include <strings.h>

#include "base/array.h"
#include "input/encoding.h"
#include "input/filters.h"

/* A question gives false if it needs to see more. */
typedef bool question(struct source *, struct buffer *, struct head);

static struct stream *
last_stage(struct source *source)
{
	if (source->filter_count == 0)
		return &source->file.stream;
	return &source->filters[source->filter_count - 1]->stream;
}

static void
add_filter(struct source *source, struct filter *filter, struct buffer *bytes)
{
	filter_attach(filter, last_stage(source), bytes, source->options->block_size);
	source->filters[source->filter_count++] = filter;
}

static bool
ask_compression(struct source *source, struct buffer *bytes, struct head head)
{
	enum compression format = GZIP;
	enum verdict verdict =
	    source->options->raw ? VERDICT_NO : detect_compression(head, &format);

	if (verdict == VERDICT_YES) {
		source->form.compression = compression_name(format);
		add_filter(source, decompressor_new(format, &source->report), bytes);
	}
	return verdict != VERDICT_UNDECIDED;
}

static bool
ask_encoding(struct source *source, struct buffer *bytes, struct head head)
{
	const struct input_options *options = source->options;
	const char *encoding = NULL;

	if (options->raw)
		return true;

	enum verdict verdict = encoding_detect(options, head, &encoding);

	if (verdict == VERDICT_YES && encoding != NULL) {
		if (strcasecmp(encoding, "UTF-8") != 0 && strcasecmp(encoding, "UTF8") != 0)
			source->form.encoding = encoding;
		add_filter(source, decoder_new(encoding, options->lossless, &source->report),
		           bytes);
	}
	return verdict != VERDICT_UNDECIDED;
}

/* The BOM of any encoding has become UTF-8's by now. */
static bool
ask_bom(struct source *source, struct buffer *bytes, struct head head)
{
	size_t size = strlen(UTF8_BOM);
	enum verdict verdict =
	    source->options->raw ? VERDICT_NO : detect_prefix(head, UTF8_BOM, size);

	if (verdict == VERDICT_YES) {
		source->form.bom = true;
		drop_front(bytes, size);
	}
	return verdict != VERDICT_UNDECIDED;
}

static bool
ask_stripping(struct source *source, struct buffer *bytes, struct head head)
{
	(void)head;
	if (source->options->strip_ansi)
		add_filter(source, stripper_new(), bytes);
	return true;
}

static bool
ask_line_ends(struct source *source, struct buffer *bytes, struct head head)
{
	const struct input_options *options = source->options;

	(void)bytes;
	if (options->raw || options->cr_is_text || options->terminator != '\n')
		return true;

	enum verdict verdict = detect_lone_cr(head);

	source->cr = verdict == VERDICT_YES ? CR_ENDS_LINES : CR_BEFORE_LF;
	return verdict != VERDICT_UNDECIDED;
}

static question *const questions[] = {
	ask_compression, ask_encoding, ask_bom, ask_stripping, ask_line_ends,
};

bool
source_is_known(const struct source *source)
{
	return source->settled == COUNT_OF(questions);
}

enum flow
source_pull(struct source *source, struct buffer *bytes, size_t wanted)
{
	struct stream *stage = last_stage(source);
	enum flow flow = stage->pull(stage, bytes, wanted);

	while (!source_is_known(source)) {
		struct head head = { bytes->data, MIN(bytes->length, (size_t)INPUT_HEAD),
			             flow == FLOW_END || bytes->length >= INPUT_HEAD };

		if (!questions[source->settled](source, bytes, head))
			break;
		source->settled++;
		if (last_stage(source) != stage)
			return FLOW_DATA; /* none yet, but the new filter has some to give */
	}
	return flow;
}

bool
source_open(struct source *source, const char *path, const struct input_options *options)
{
	*source = (struct source){ .options = options, .cr = CR_IS_TEXT };
	return file_open(&source->file, path, &source->report);
}

void
source_close(struct source *source)
{
	while (source->filter_count > 0)
		filter_free(source->filters[--source->filter_count]);
	file_close(&source->file);
}

/*
 * source.c: asks a series of questions about the first bytes of a file: is it compressed, how is it
 * encoded, and so on. If an answer calls for a filter, that filter takes the bytes over, and the
 * next question is asked of its output. The bytes are read into the caller's buffer, so for plain
 * text the questions cost a few comparisons and no copy.
 */
#include "input/blocks/source.h"

#include <assert.h>
#include <strings.h>

#include "base/array.h"
#include "input/encoding/encoding.h"
#include "input/file/filters.h"

enum { PROBE_SIZE = 4096 };

/* Returns true once it has the answer, and false if it needs to see more bytes. */
typedef bool question(struct source *, struct buffer *, struct head);

static struct stream *
last_stream(struct source *source)
{
	if (source->filter_count == 0)
		return source->member != NULL ? source->member : &source->file.stream;
	return &source->filters[source->filter_count - 1]->stream;
}

static void
add_filter(struct source *source, struct filter *filter, struct buffer *bytes)
{
	filter_attach(filter, last_stream(source), bytes, source->options->block_size);
	source->filters[source->filter_count++] = filter;
}

/* Ends the stream at once. The caller has noted the fault. */
static void
refuse(struct source *source, struct buffer *bytes)
{
	source->refused = true;
	bytes->length = 0;
}

static bool
ask_container(struct source *source, struct buffer *bytes, struct head head)
{
	const struct input_options *options = source->options;
	const struct container *found = NULL;
	bool wants_archives = options->archives;

	/* A tar header has NULs, so under -z it would pass for lines that must not wait. */
	enum verdict verdict =
	    container_detect(head, (char)(wants_archives ? '\n' : options->terminator), &found);

	if (verdict != VERDICT_YES)
		return verdict == VERDICT_NO ||
		       (options->raw && !wants_archives && !options->lossless);
	if (source->form.container == NULL)
		source->form.container = found->name;
	if (found->kind == CONTAINER_ARCHIVE)
		source->archive = found;
	if (found->kind == CONTAINER_ARCHIVE || options->raw)
		return true;
	if (source->form.compression == NULL)
		source->form.compression = found->name;

	if (found->kind == CONTAINER_UNSUPPORTED) {
		if (options->skip_binary && memchr(head.bytes, '\0', head.length) != NULL)
			return true; /* it is skipped, like any binary file */
		if (options->skip_binary && !head.complete)
			return false;
		fault_set_unsupported(&source->report.fault, "cannot read %s data; unpack it first",
		                      found->name);
		refuse(source, bytes);
	} else if (source->filter_count == INPUT_MAX_LAYERS) {
		fault_set(&source->report.fault, "compressed more times than the limit of %d",
		          INPUT_MAX_LAYERS);
		refuse(source, bytes);
	} else {
		add_filter(source, decompressor_new(found->codec, &source->report), bytes);
		return false; /* ask again about what comes out */
	}
	return true;
}

static bool
ask_encoding(struct source *source, struct buffer *bytes, struct head head)
{
	const struct input_options *options = source->options;
	const char *encoding = NULL;

	if (options->raw || source->archive != NULL)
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
	enum verdict verdict =
	    source->options->raw ? VERDICT_NO : detect_prefix(head, UTF8_BOM, UTF8_BOM_SIZE);

	if (verdict == VERDICT_YES) {
		source->form.bom = true;
		buffer_drop_front(bytes, UTF8_BOM_SIZE);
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
	ask_container, ask_encoding, ask_bom, ask_stripping, ask_line_ends,
};

bool
source_is_known(const struct source *source)
{
	return source->answered == COUNT_OF(questions);
}

/* Pulls once, and answers as many of the first `count` questions as the bytes allow. */
static enum flow
pull_and_ask(struct source *source, struct buffer *bytes, size_t wanted, size_t count)
{
	struct stream *stream = last_stream(source);
	enum flow flow = source->refused ? FLOW_END : stream->pull(stream, bytes, wanted);

	for (bool answered = true; answered && source->answered < count;) {
		struct head head = {
			.bytes = bytes->data,
			.length = MIN(bytes->length, (size_t)INPUT_HEAD),
			.complete = flow == FLOW_END || bytes->length >= INPUT_HEAD,
			.stalled = flow == FLOW_STALLED,
			.idle = flow == FLOW_STALLED && source->idle,
		};

		answered = questions[source->answered](source, bytes, head);
		source->answered += answered;
		if (source->refused)
			flow = FLOW_END;
		/* No bytes yet, but the new filter has some to give. */
		if (last_stream(source) != stream)
			return FLOW_DATA;
	}
	return flow;
}

bool
source_is_plain_file(const struct source *source)
{
	return source->member == NULL && source->filter_count == 0 &&
	       S_ISREG(source->file.status.st_mode);
}

void
source_probe(struct source *source)
{
	buffer_reserve(&source->probed, 0);
	while (source->answered == 0)
		if (pull_and_ask(source, &source->probed, PROBE_SIZE, 1) == FLOW_STALLED &&
		    source->answered == 0)
			file_wait(&source->file);

	/* A self-extracting zip starts with a program. */
	if (source->form.container == NULL && source_is_plain_file(source) &&
	    container_read_zip_end(&source->file, &(struct zip_end){ 0 }))
		source->archive = &zip_container;
}

static bool
hand_over_probed(struct source *source, struct buffer *bytes)
{
	if (source->probed.length == 0)
		return false;
	buffer_add(bytes, source->probed.data, source->probed.length);
	buffer_free(&source->probed);
	return true;
}

enum flow
source_pull(struct source *source, struct buffer *bytes, size_t wanted)
{
	if (hand_over_probed(source, bytes))
		return FLOW_DATA;
	return pull_and_ask(source, bytes, wanted, COUNT_OF(questions));
}

enum flow
source_pull_archive(struct source *source, struct buffer *bytes, size_t wanted)
{
	struct stream *stream = last_stream(source);

	assert(source->archive != NULL);
	return hand_over_probed(source, bytes) ? FLOW_DATA : stream->pull(stream, bytes, wanted);
}

void
source_open_member(struct source *source, struct stream *member, const struct stat *status,
                   const struct source *outermost)
{
	*source = (struct source){
		.options = outermost->options,
		.file = { .descriptor = -1, .status = *status },
		.member = member,
		.form.container = outermost->archive->name,
		.cr = CR_IS_TEXT,
	};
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
	buffer_free(&source->probed);
	if (source->member == NULL)
		file_close(&source->file);
}

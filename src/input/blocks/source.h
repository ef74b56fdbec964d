/* source.h: a file with the filters that its first bytes call for: a stream of plain text. */
#ifndef INPUT_BLOCKS_SOURCE_H
#define INPUT_BLOCKS_SOURCE_H

#include "input/compress/container.h"
#include "input/file/file.h"

struct source {
	const struct input_options *options;
	struct file file;
	struct stream *member; /* if it is one of an archive; then `file` has only a status */
	struct buffer probed;  /* the bytes that source_probe has read */
	struct report report;
	struct filter *filters[INPUT_MAX_LAYERS + 2]; /* then a decoder and an escape stripper */
	size_t filter_count;
	size_t answered; /* how many of the questions about the file have their answer */
	bool refused;    /* its format cannot be read, so the stream is empty */
	bool idle;       /* set by the cutter: see struct head */
	const struct container *archive; /* if, once decompressed, it is a tar or zip archive */

	/* These hold once source_is_known. */
	struct input_form form;
	enum cr_rule cr;
};

/* The options have their block_size. A failure is noted in the report. */
bool source_open(struct source *, const char *path, const struct input_options *);
void source_open_member(struct source *, struct stream *, const struct stat *,
                        const struct source *outermost);
void source_close(struct source *);

/*
 * Adds about `wanted` bytes or fewer to the buffer. Until source_is_known the buffer is no text
 * yet, and must come back as it was left; after FLOW_END it is known.
 */
enum flow source_pull(struct source *, struct buffer *, size_t wanted);

bool source_is_known(const struct source *);

/* Whether its bytes are those of a regular file as they are, and so can be read at offsets. */
bool source_is_plain_file(const struct source *);

/* Before the first pull: reads, and waits if need be, until it is known whether it is an archive.
 */
void source_probe(struct source *);

/* If it is one: as source_pull, but the bytes are only decompressed. */
enum flow source_pull_archive(struct source *, struct buffer *, size_t wanted);

#endif

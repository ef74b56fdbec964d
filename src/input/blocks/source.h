/* source.h: a file with the filters that its first bytes call for: a stream of plain text. */
#ifndef INPUT_BLOCKS_SOURCE_H
#define INPUT_BLOCKS_SOURCE_H

#include "input/compress/container.h"
#include "input/file/file.h"

struct source {
	const struct input_options *options;
	struct file file;
	/* The bytes of an archive's member, whose `file` has only a status; else NULL. */
	struct stream *member;
	struct buffer probed; /* the bytes that source_probe has read */
	struct report report;
	/* Decompressors, then a decoder and an escape stripper. */
	struct filter *filters[INPUT_MAX_LAYERS + 2];

	size_t filter_count;
	size_t answered; /* how many of the questions in source.c have been answered */
	bool refused;    /* the file cannot be unpacked, so the stream is empty */
	bool idle;       /* the pipe has been silent for a while; the cutter sets this */
	/* Tar or zip, if the decompressed bytes are an archive; else NULL. */
	const struct container *archive;

	/* These two are valid once source_is_known. */
	struct input_form form;
	enum cr_rule cr;
};

/* The options' block_size must not be 0. A failure is recorded in `report`. */
bool source_open(struct source *, const char *path, const struct input_options *);
void source_open_member(struct source *, struct stream *, const struct stat *,
                        const struct source *outermost);
void source_close(struct source *);

/*
 * Adds about `wanted` bytes or fewer to the buffer. Until source_is_known, the buffer holds raw
 * bytes that a filter may yet take over, so the caller must pass it in again unchanged. The source
 * is always known after FLOW_END.
 */
enum flow source_pull(struct source *, struct buffer *, size_t wanted);

bool source_is_known(const struct source *);

/* Whether its bytes are those of a regular file as they are, and so can be read at offsets. */
bool source_is_plain_file(const struct source *);

/*
 * Reads, and waits if need be, until it is known whether the source is an archive. Call it before
 * the first pull.
 */
void source_probe(struct source *);

/* As source_pull, for a source that is an archive: its bytes are decompressed but not decoded. */
enum flow source_pull_archive(struct source *, struct buffer *, size_t wanted);

#endif

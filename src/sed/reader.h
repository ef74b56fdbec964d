/* reader.h: the lines of one file at a time, raw, as sed reads them. */
#ifndef SED_READER_H
#define SED_READER_H

#include "input/input.h"

/* Set `options` and zero the rest. */
struct sed_reader {
	const struct input_options *options;
	struct input *input;
	struct block block;
	const char *at;   /* the next line in the block */
	const char *name; /* for messages; NULL if no file is open */
};

/* A NULL path is standard input. If it fails, `block.fault` says why. */
bool reader_open(struct sed_reader *, const char *path);

/* Goes on to the next block, which may be empty. False at the end of the file, or at a fault. */
bool reader_advance(struct sed_reader *);

static inline bool
reader_has_line(const struct sed_reader *reader)
{
	return reader->at != reader->block.text.end;
}

/* Takes the next line, if reader_has_line. It lasts until the reader advances. */
static inline struct line
reader_take(struct sed_reader *reader)
{
	struct line line = text_line_from(&reader->block.text, reader->at);

	reader->at = line.next;
	return line;
}

static inline bool
reader_is_on_folder(const struct sed_reader *reader)
{
	return reader->name != NULL && S_ISDIR(input_status(reader->input)->st_mode);
}

/* Whether the file ended at a fault, which is then reported. */
bool reader_failed(const struct sed_reader *);

/* Closes the file, if one is open. Standard input is left just after the last line taken. */
void reader_close(struct sed_reader *);

void reader_free(struct sed_reader *);

/* Appends a whole file, where "-" is standard input. A failure is reported. */
bool reader_load(const char *path, struct buffer *);

#endif

/* block.h: what the parts of input share with its users: options, limits, blocks and faults. */
#ifndef INPUT_BLOCK_H
#define INPUT_BLOCK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

#include "base/buffer.h"
#include "base/text.h"
#include "base/utf8.h"

enum {
	INPUT_BLOCK_SIZE = 128 << 10,
	INPUT_MAX_LINE = 1 << 30,
	INPUT_MAX_WINDOW = 256 << 20, /* the largest window that a decompressor may ask for */
	INPUT_MAX_LAYERS = 4,         /* how many times over a file may be compressed */
	INPUT_MAX_NESTING = 4,        /* how deep archives may lie inside archives */
	/* This much of a file's start decides how its CRs and NULs are treated. */
	INPUT_HEAD = 32 << 10,
	INPUT_OPENING_BYTES = 4 << 20, /* see opening_lines */
};

struct block;
struct input;

/* A part of the text, by its offsets. */
struct input_extent {
	uint64_t start, end;
	bool is_unsorted; /* `narrow` wants all of the text, because it is out of order */
};

struct input_options {
	size_t block_size; /* 0: INPUT_BLOCK_SIZE. With 1 and `raw`, nothing is read past a line */
	size_t max_line;   /* 0: INPUT_MAX_LINE. SIZE_MAX: no limit */
	char terminator;   /* LF or NUL */
	bool raw;          /* -U: no decompression, decoding, BOM or CR rule */
	bool cr_is_text;   /* some pattern asks for a CR */
	bool strip_ansi;
	bool archives; /* read the files inside tar and zip archives */
	/* A NUL in the first INPUT_HEAD bytes ends the input, and sets block.binary. */
	bool skip_binary;
	/* A name that input_knows_encoding accepts; NULL to detect the encoding. */
	const char *encoding;
	/* For editing: text that would not encode back to the same bytes is a fault. */
	bool lossless;

	/* If not NULL, refuse to open this regular file: it is where the output goes. */
	const struct stat *output;

	/*
	 * If not NULL, blocks begin only at lines for which it returns true, and max_line applies
	 * to records. The text is one line with its line end. Calls for one input never overlap.
	 */
	bool (*starts_record)(void *context, const struct text *line);
	/* A record ends after this many milliseconds without input; 0 for never. */
	uint64_t record_timeout;
	/* A pipe gives a `silent` block after this many milliseconds without input; 0 for never. */
	uint64_t silence;

	/*
	 * The first block with text has at least this many lines or records that are not empty, or
	 * else INPUT_OPENING_BYTES. It has fewer only if the input ends, or is a pipe that is slow.
	 */
	size_t opening_lines;

	/*
	 * If not NULL, this is called with the first block of a plain regular file that has more
	 * blocks, and may use input_peek. It returns the part of the text that is worth reading;
	 * later lines outside that part may be skipped. The extent must start where a line does, or
	 * at 0 if the function cannot tell.
	 */
	struct input_extent (*narrow)(void *context, struct input *, const struct block *first);
};

/* Why an input ended early. Show it as "NAME: message". */
struct input_fault {
	bool unreadable; /* opening or reading failed, as opposed to bad contents; -s hides these */
	/* The file is compressed or packed in a way that is known but cannot be read. */
	bool unsupported;
	char message[160]; /* empty if all is well */
};

/* A zeroed block is ready, and can serve any input. Its text lasts until it is read into again. */
struct block {
	struct text text; /* whole lines; any block's text may be empty */
	uint64_t number;  /* counts from 0 in each file, with none left out */
	uint64_t offset;  /* where the text starts in the decoded input, not counting a BOM */
	uint64_t reached; /* how many raw bytes of the file have been read, for the progress line */

	bool bom;     /* the text comes after a UTF-8 BOM, which a rewrite puts back */
	bool stalled; /* the next read may wait: flush the output after this block's */
	bool silent; /* it is empty and stalled, and tells that the options' `silence` has passed */
	bool last;   /* the input ends here. Blocks with higher numbers are to be dropped */
	bool binary; /* the block is last because skip_binary met a NUL */
	bool narrowed; /* `narrow` has chosen a part of this block's file */
	bool unsorted; /* `narrow` was called with this block, and found its file out of order */
	bool archive;  /* the input is a tar or zip archive, and is searched as bytes */

	/* A message to show after "NAME: ", in at most one block of a file; or NULL. */
	const char *warning;
	struct input_fault fault; /* set only in a last block, whose text is still good */

	bool claimed; /* input_claim has numbered the block, and input_read has yet to fill it */
	struct buffer storage;
};

/* How a file is stored. It is known from the first block that has text or is last. */
struct input_form {
	const char *compression; /* the outermost compression, such as "gzip"; or NULL */
	/* What the file is or may be packed as, even under `raw`: "gzip", "tar", ... */
	const char *container;
	const char *encoding; /* the iconv name of its encoding, or NULL for UTF-8 */
	bool bom;             /* the file starts with a BOM, in whichever encoding it has */
};

enum input_entry { ENTRY_TEXT, ENTRY_FAULT, ENTRY_NONE };

bool input_knows_encoding(const char *name);

/* For --version: lists what can be unpacked, as in "gzip (ISA-L), xz", or "none". */
void input_list_containers(struct buffer *);

#endif

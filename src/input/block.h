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
	INPUT_MAX_WINDOW = 256 << 20, /* of decompression */
	INPUT_MAX_LAYERS = 4,         /* of compression, one inside the other */
	INPUT_MAX_NESTING = 4,        /* of archives */
	INPUT_HEAD = 32 << 10,        /* how much of the start decides about CRs and NULs */
};

struct block;
struct input;

/* A part of the text, by its offsets. */
struct input_extent {
	uint64_t start, end;
};

struct input_options {
	size_t block_size; /* 0: INPUT_BLOCK_SIZE. With 1 and `raw`, nothing is read past a line */
	size_t max_line;   /* 0: INPUT_MAX_LINE. SIZE_MAX: no limit */
	char terminator;   /* LF or NUL */
	bool raw;          /* -U: no decompression, decoding, BOM or CR rule */
	bool cr_is_text;   /* some pattern asks for a CR */
	bool strip_ansi;
	bool archives;        /* read the files inside tar and zip archives */
	bool skip_binary;     /* end, with `binary` set, at a NUL in the first INPUT_HEAD bytes */
	const char *encoding; /* a name that input_knows_encoding, or NULL to detect it */
	bool lossless;        /* for editing: it is a fault if the text would not encode back */

	/* If not NULL, refuse to open this regular file: it is where the output goes. */
	const struct stat *output;

	/*
	 * If not NULL, blocks begin only at lines for which it holds, and max_line applies to
	 * records. The text is one line with its line end. Calls for one input never overlap.
	 */
	bool (*starts_record)(void *context, const struct text *line);
	uint64_t record_timeout; /* in milliseconds of silence that end a record; 0 for never */

	/*
	 * If not NULL, it is called with the first block of a plain regular file that has more, and
	 * may use input_peek. Of the rest, only the lines in the extent that it returns need be
	 * read. That starts at a line's start, or at 0 to say that it cannot tell.
	 */
	struct input_extent (*narrow)(void *context, struct input *, const struct block *first);
};

/* Why an input ended early. Show it as "NAME: message". */
struct input_fault {
	bool unreadable;   /* the file is at fault, not its contents: what -s keeps quiet */
	bool unsupported;  /* it has a known format that cannot be read */
	char message[160]; /* empty if all is well */
};

/* A zeroed block is ready, and can serve any input. Its text lasts until it is read into again. */
struct block {
	struct text text; /* may be empty, in any block */
	uint64_t number;  /* from 0 in each file, with none left out */
	uint64_t offset;  /* of the text in the input as decoded, not counting a BOM */
	uint64_t reached; /* how many bytes of the file itself are behind: for the progress line */

	bool bom;      /* the text comes after a UTF-8 BOM, which a rewrite puts back */
	bool stalled;  /* the next read may wait: flush the output after this block's */
	bool last;     /* the input ends here. Blocks with higher numbers are to be dropped */
	bool binary;   /* it is last because of skip_binary */
	bool narrowed; /* it is of a file for which `narrow` could tell */
	bool archive;  /* the input is a tar or zip archive, and is searched as bytes */

	const char *warning;      /* NULL, or in one block of a file what to say after "NAME: " */
	struct input_fault fault; /* only in a last block, whose text is still good */

	bool claimed;
	struct buffer storage;
};

/* How a file is stored. It is known from the first block that has text or is last. */
struct input_form {
	const char *compression; /* the outermost, such as "gzip", or NULL */
	const char *container; /* "gzip", "tar", "7z", ... if it is or may be one, even if `raw` */
	const char *encoding;  /* its iconv name, or NULL for UTF-8 */
	bool bom;              /* in that encoding, or else in UTF-8 */
};

enum input_entry { ENTRY_TEXT, ENTRY_FAULT, ENTRY_NONE };

bool input_knows_encoding(const char *name);

/* For --version: the formats that can be read, such as "gzip (ISA-L), xz", or "none". */
void input_list_formats(struct buffer *);

#endif

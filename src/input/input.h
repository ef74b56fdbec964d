/*
 * input.h: a file or stream, decompressed and decoded, as numbered blocks of whole lines.
 *
 *	input_new	once; it serves any number of files, one after another
 *	input_open, input_read, input_read, ... until a block is `last`, input_close
 *
 * Any number of threads may call input_read at once, each with its own block. Put in the order of
 * their numbers, the blocks up to the first `last` one are the input. Nothing here prints.
 */
#ifndef INPUT_INPUT_H
#define INPUT_INPUT_H

#include "input/block.h"

/* The options must outlive the input. `context` is passed to starts_record and narrow. */
struct input *input_new(const struct input_options *, void *context);
void input_free(struct input *);

/* A NULL path is standard input. If it fails there is nothing to close. */
bool input_open(struct input *, const char *path, struct input_fault *);

struct walk;

/*
 * Under `archives` an open file is a series of entries: the members of an archive and of the
 * archives in it, or else just the file itself. This moves to the first or next entry, and may wait
 * for a pipe. After ENTRY_TEXT the entry is read like a file. The walk's rules choose the members;
 * `included` is copied from the file's walk_entry. No read may be under way.
 */
enum input_entry input_next_entry(struct input *, const struct walk *, bool included,
                                  struct input_fault *);

/* Whether more entries may follow. */
bool input_in_archive(const struct input *);

/* What comes after the file's name in the entry's: "", ":MEMBER", ":MEMBER:MEMBER", ... */
const char *input_entry_name(const struct input *);

/* Reads the next block. It waits for a pipe only after a `stalled` block, or for opening_lines. */
void input_read(struct input *, struct block *);

/*
 * For a caller that wants a block's number before the work of reading it. Returns true if the rest
 * of the input can be read in parallel, which is known after the first block of a plain regular
 * file. The block then has its number, and input_read must follow. This takes no lock and makes no
 * system call.
 */
bool input_claim(struct input *, struct block *);

/*
 * For `narrow`: fills a block with the lines that start just after a line end in the `size` bytes
 * at `offset` of the text.
 */
void input_peek(const struct input *, uint64_t offset, size_t size, struct block *);
uint64_t input_text_size(const struct input *);

/* How many lines `narrow` skipped before the block. The first call reads them, and may fail. */
uint64_t input_lines_skipped(struct input *, const struct block *, struct input_fault *);

/*
 * Whether the entry is a plain file, whose lines can be counted later instead of as they are read.
 * If so, input_lines_before reads the text up to an offset again, and returns its line ends.
 */
bool input_can_recount(const struct input *);
uint64_t input_lines_before(const struct input *, uint64_t offset);

/* Makes waiting reads, and all later ones, give an empty last block. Any thread may call it. */
void input_abandon(struct input *);

/* Has input_close leave a plain standard input at this offset of the text, as -m must. */
void input_leave_at(struct input *, uint64_t offset);

/* Closes the file. No read may be under way. */
void input_close(struct input *);

/* The current entry's status. A member shows as a regular file with its own size and mtime. */
const struct stat *input_status(const struct input *);

/* The status and the descriptor of the open file itself, even while a member is being read. */
const struct stat *input_file_status(const struct input *);
int input_descriptor(const struct input *);

/*
 * How the current entry is stored. Under `lossless` this reads both ends of a regular file, to look
 * for signs of a damaged container.
 */
struct input_form input_form(const struct input *);

void block_free(struct block *);

#endif

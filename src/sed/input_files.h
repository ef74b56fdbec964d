/* input_files.h: the input files as one stream of lines, with the look ahead that $ needs. */
#ifndef SED_INPUT_FILES_H
#define SED_INPUT_FILES_H

#include "sed/session.h"

/* Set `session` and `reader.options`, and zero the rest. */
struct input_files {
	struct sed_session *session;
	struct sed_reader reader;
	size_t next_file;
	const char *name; /* the name of the file last opened */
};

/* Ends the current file, and opens the next one that can be opened. False if none is left. */
bool input_files_next(struct input_files *);

/* Reads on until a line is at hand: the slow path of the next two functions. */
bool input_files_refill(struct input_files *, bool looking_ahead);

/* Whether reader_take can be called. Under -s or -i it looks no further than the current file. */
static inline bool
input_files_has_line(struct input_files *files)
{
	return reader_has_line(&files->reader) || input_files_refill(files, false);
}

/* The same for $, n and N. As in GNU sed, they take a folder for an empty file, not an error. */
static inline bool
input_files_look_ahead(struct input_files *files)
{
	return reader_has_line(&files->reader) || input_files_refill(files, true);
}

/* Ends the current file, and frees the reader. */
void input_files_end(struct input_files *);

#endif

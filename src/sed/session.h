/*
 * session.h: all that a run of sed has open: its output, which under -i is the file being edited,
 * and the files of the commands w, r and R. Failures are reported here and kept in `status`.
 */
#ifndef SED_SESSION_H
#define SED_SESSION_H

#include "edit/inplace.h"
#include "output/sink.h"
#include "sed/reader.h"
#include "sed/script.h"

/* A stream that sed writes lines to. */
struct sed_output {
	struct buffer *pending;
	bool missing_terminator; /* its last line had none, and gets one if more is written */

	/* Called to write out `pending` once it has `limit` bytes. False if the run is to stop. */
	bool (*drain)(void *context);
	void *context;
	size_t limit;
};

struct written_file {
	struct sed_output output;
	struct sink sink; /* unused for /dev/stdout */
};

struct read_file {
	struct sed_reader reader;
	bool tried; /* there has been an attempt to open the file */
};

struct sed_session {
	const struct sed_options *options;
	const struct sed_script *script;
	struct input_options input;
	enum sed_status status;
	bool stopped;

	struct sed_output output;
	struct sink standard_output;
	struct written_file *written; /* indexed as the script's `written` */
	struct read_file *read;
	struct sed_reader copied; /* for r */

	struct inplace_options edit_options;
	struct inplace_file edit_file;
	struct inplace *edit;
	struct buffer edited; /* output that has not been passed to `edit` yet */
	bool edit_abandoned;
};

/* Creates the files that the script writes. False if that fails; end the session in either case. */
bool session_start(struct sed_session *, const struct sed_script *, const struct sed_options *,
                   int output);
enum sed_status session_end(struct sed_session *);

/* Stops the run, for a reason that the caller has reported. Returns false. */
bool session_stop(struct sed_session *, enum sed_status);

/* Writes all that is pending. False if the run is to stop. */
bool session_flush(struct sed_session *);

/* Under -i, stops the run unless the file is regular: opening a FIFO or a device could block. */
bool session_may_open(struct sed_session *, const char *name);

/* Both report trouble with an input file and set the exit status, but as a rule the run goes on. */
void session_cannot_open(struct sed_session *, const char *name, const struct input_fault *);
void session_gave_up(struct sed_session *, const char *name, uint64_t line);

/* Call these around each input file. Under -i they send `output` to it, and then commit that. */
bool session_begin_file(struct sed_session *, const char *path, const struct input *);
bool session_end_file(struct sed_session *);

/* For r: copies the file to `output`. One that cannot be opened counts as empty. */
void session_copy_file(struct sed_session *, const char *path);

/* For R: the file's next line, which lasts until the next call; false at its end. */
bool session_read_line(struct sed_session *, uint32_t file, struct line *);
void session_rewind_files(struct sed_session *);

#endif

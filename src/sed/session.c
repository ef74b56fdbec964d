#include "sed/session.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/message.h"

/* Large enough that writing costs little, and small enough to stay in the cache. */
enum { OUTPUT_LIMIT = 64 << 10 };

bool
session_stop(struct sed_session *session, enum sed_status status)
{
	if (!session->stopped)
		session->status = status;
	session->stopped = true;
	return false;
}

/* Standard output comes last, since a closed pipe ends the program there. */
bool
session_flush(struct sed_session *session)
{
	bool flushed = true;

	for (size_t i = 0; i < session->script->written.keys.count; i++)
		flushed &= sink_flush(&session->written[i].sink);
	if (session->edit != NULL && session->edited.length > 0)
		flushed &=
		    inplace_write(session->edit, session->edited.data, session->edited.length);
	session->edited.length = 0;
	flushed &= sink_flush(&session->standard_output);
	return flushed ? !session->stopped : session_stop(session, SED_FAILURE);
}

static bool
drain(void *session)
{
	return session_flush(session);
}

static struct sed_output
output_to(struct sed_session *session, struct buffer *pending)
{
	return (struct sed_output){ .pending = pending,
		                    .drain = drain,
		                    .context = session,
		                    .limit = session->options->unbuffered ? 0 : OUTPUT_LIMIT };
}

static bool
create_file(struct sed_session *session, struct written_file *file, const char *path)
{
	file->output = output_to(session, &file->sink.pending);
	file->sink.name = path;
	if (strcmp(path, "/dev/stdout") == 0) {
		file->output.pending = &session->standard_output.pending;
		return true;
	}
	if (strcmp(path, "/dev/stderr") == 0) {
		file->output.limit = 0;
		file->sink.descriptor = dup(STDERR_FILENO);
	} else {
		file->sink.descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOCTTY, 0666);
	}
	if (file->sink.descriptor >= 0)
		return true;
	message_warn("couldn't open file %s: %s", path, strerror(errno));
	return session_stop(session, SED_FAILURE);
}

bool
session_start(struct sed_session *session, const struct sed_script *script,
              const struct sed_options *options, int output)
{
	size_t written = script->written.keys.count, read = script->read.keys.count;

	*session = (struct sed_session){
		.options = options,
		.script = script,
		.input = { .block_size = options->unbuffered ? 1 : options->block_size,
		           .terminator = options->terminator,
		           .raw = true },
		.standard_output.descriptor = output,
		.written = must(calloc(written + 1, sizeof *session->written)),
		.read = must(calloc(read + 1, sizeof *session->read)),
		.copied.options = &session->input,
		.edit_options = { options->suffix, options->follow_links, .like_sed = true },
	};
	session->output = output_to(session, options->in_place ? &session->edited
	                                                       : &session->standard_output.pending);
	for (size_t i = 0; i < read; i++)
		session->read[i].reader.options = &session->input;
	for (size_t i = 0; i < written; i++)
		session->written[i].sink.descriptor = -1;
	for (size_t i = 0; i < written; i++)
		if (!create_file(session, &session->written[i], script->written.keys.at[i].bytes))
			return false;
	return true;
}

enum sed_status
session_end(struct sed_session *session)
{
	bool closed = true;

	for (size_t i = 0; i < session->script->written.keys.count; i++)
		if (session->written[i].sink.descriptor >= 0)
			closed &= sink_close(&session->written[i].sink);
	closed &= sink_close(&session->standard_output);
	for (size_t i = 0; i < session->script->read.keys.count; i++)
		reader_free(&session->read[i].reader);
	reader_free(&session->copied);
	buffer_free(&session->edited);
	free(session->written);
	free(session->read);
	return closed ? session->status : SED_FAILURE;
}

bool
session_may_open(struct sed_session *session, const char *name)
{
	struct stat status;

	if (!session->options->in_place || stat(name, &status) != 0 || S_ISREG(status.st_mode))
		return true;
	message_warn("%s: not edited: not a regular file", name);
	return session_stop(session, SED_FAILURE);
}

void
session_cannot_open(struct sed_session *session, const char *name, const struct input_fault *fault)
{
	if (session_flush(session))
		session->status = SED_BAD_INPUT;
	message_warn("can't read %s: %s", name, fault->message);
	if (session->options->follow_links && access(name, F_OK) != 0)
		session_stop(session, SED_FAILURE);
}

void
session_gave_up(struct sed_session *session, const char *name, uint64_t line)
{
	if (session_flush(session))
		session->status = SED_BAD_INPUT;
	session->edit_abandoned = true;
	message_warn("%s:%" PRIu64 ": gave up after %d steps of backtracking", name, line,
	             RX_MAX_STEPS);
}

bool
session_begin_file(struct sed_session *session, const char *path, const struct input *input)
{
	if (!session->options->in_place)
		return true;
	assert(session->edit == NULL);
	session->edit_file = (struct inplace_file){ .path = path,
		                                    .descriptor = input_descriptor(input),
		                                    .status = input_status(input) };
	session->edit = inplace_begin(&session->edit_options, &session->edit_file);
	session->edit_abandoned = session->output.missing_terminator = false;
	return session->edit != NULL || session_stop(session, SED_FAILURE);
}

bool
session_end_file(struct sed_session *session)
{
	if (session->edit == NULL)
		return !session->stopped;
	if (!session_flush(session) || session->edit_abandoned)
		inplace_cancel(session->edit);
	else if (!inplace_commit(session->edit))
		session_stop(session, SED_FAILURE);
	session->edit = NULL;
	return !session->stopped;
}

/* The script may be reading back what it has written. */
static void
flush_before_reading(struct sed_session *session)
{
	if (session->script->written.keys.count > 0)
		session_flush(session);
}

static void
check_reader(struct sed_session *session, const struct sed_reader *reader)
{
	if (!session->stopped && reader_failed(reader))
		session_stop(session, SED_FAILURE);
}

void
session_copy_file(struct sed_session *session, const char *path)
{
	struct sed_reader *reader = &session->copied;
	struct sed_output *output = &session->output;

	flush_before_reading(session);
	if (!reader_open(reader, path))
		return;
	for (; !session->stopped && reader_advance(reader); reader->at = reader->block.text.end) {
		buffer_add(output->pending, reader->at,
		           (size_t)(reader->block.text.end - reader->at));
		if (output->pending->length >= output->limit)
			session_flush(session);
	}
	check_reader(session, reader);
	reader_close(reader);
}

bool
session_read_line(struct sed_session *session, uint32_t file, struct line *line)
{
	const char *path = session->script->read.keys.at[file].bytes;
	struct sed_reader *reader = &session->read[file].reader;

	if (!session->read[file].tried)
		reader_open(reader, strcmp(path, "/dev/stdin") == 0 ? NULL : path);
	session->read[file].tried = true;
	while (!reader_has_line(reader)) {
		flush_before_reading(session);
		if (!reader_advance(reader)) {
			check_reader(session, reader);
			return false;
		}
	}
	*line = reader_take(reader);
	return true;
}

void
session_rewind_files(struct sed_session *session)
{
	for (size_t i = 0; i < session->script->read.keys.count; i++) {
		if (strcmp(session->script->read.keys.at[i].bytes, "/dev/stdin") == 0)
			continue;
		reader_close(&session->read[i].reader);
		session->read[i].tried = false;
	}
}

#include "sed/input_files.h"

static bool
end_file(struct input_files *files)
{
	bool going_on = session_end_file(files->session);

	reader_close(&files->reader);
	return going_on;
}

bool
input_files_next(struct input_files *files)
{
	struct sed_session *session = files->session;

	while (end_file(files) && files->next_file < session->options->file_count &&
	       session_flush(session)) {
		const char *name = files->name = session->options->files[files->next_file++];

		if (!session_may_open(session, name))
			return false;
		if (reader_open(&files->reader, strcmp(name, "-") == 0 ? NULL : name))
			return session_begin_file(session, name, files->reader.input);
		session_cannot_open(session, name, &files->reader.block.fault);
	}
	return false;
}

bool
input_files_refill(struct input_files *files, bool looking_ahead)
{
	struct sed_session *session = files->session;
	struct sed_reader *reader = &files->reader;

	while (!reader_has_line(reader)) {
		if (session->stopped || (reader->block.stalled && !session_flush(session)))
			return false;
		if (reader_advance(reader))
			continue;
		if (!(looking_ahead && reader_is_on_folder(reader)) && reader_failed(reader))
			return session_stop(session, SED_FAILURE);
		if (session->options->separate || !input_files_next(files))
			return false;
	}
	return true;
}

void
input_files_end(struct input_files *files)
{
	end_file(files);
	reader_free(&files->reader);
}

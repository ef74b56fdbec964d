#include "sed/feed.h"

static bool
end_file(struct feed *feed)
{
	bool going_on = session_end_file(feed->session);

	reader_close(&feed->reader);
	return going_on;
}

bool
feed_next_file(struct feed *feed)
{
	struct session *session = feed->session;

	while (end_file(feed) && feed->next_file < session->options->file_count &&
	       session_flush(session)) {
		const char *name = feed->name = session->options->files[feed->next_file++];

		if (!session_may_open(session, name))
			return false;
		if (reader_open(&feed->reader, strcmp(name, "-") == 0 ? NULL : name))
			return session_begin_file(session, name, feed->reader.input);
		session_cannot_open(session, name, &feed->reader.block.fault);
	}
	return false;
}

bool
feed_refill(struct feed *feed, bool looking_ahead)
{
	struct session *session = feed->session;
	struct reader *reader = &feed->reader;

	while (!reader_has_line(reader)) {
		if (session->stopped || (reader->block.stalled && !session_flush(session)))
			return false;
		if (reader_advance(reader))
			continue;
		if (!(looking_ahead && reader_is_on_folder(reader)) && reader_failed(reader))
			return session_stop(session, SED_FAILURE);
		if (session->options->separate || !feed_next_file(feed))
			return false;
	}
	return true;
}

void
feed_end(struct feed *feed)
{
	end_file(feed);
	reader_free(&feed->reader);
}

/* feed.h: the input files as one stream of lines, with the look ahead that $ needs. */
#ifndef SED_FEED_H
#define SED_FEED_H

#include "sed/session.h"

/* Set `session` and `reader.options`, and zero the rest. */
struct feed {
	struct session *session;
	struct reader reader;
	size_t next_file;
	const char *name; /* of the file last opened */
};

/* Ends the current file, and opens the next that can be. False if there is none. */
bool feed_next_file(struct feed *);

/* What the next two do at the end of a block. */
bool feed_refill(struct feed *, bool looking_ahead);

/* Whether reader_take can be called. Under -s or -i it looks no further than the current file. */
static inline bool
feed_has_line(struct feed *feed)
{
	return reader_has_line(&feed->reader) || feed_refill(feed, false);
}

/* The same for $, n and N. As in GNU sed, they take a folder for an empty file, not an error. */
static inline bool
feed_look_ahead(struct feed *feed)
{
	return reader_has_line(&feed->reader) || feed_refill(feed, true);
}

/* Ends the current file, and frees the rest. */
void feed_end(struct feed *);

#endif

/*
 * summary.h: a summary from the start of a run to its end. Threads count in its shards. It prints
 * their sum at the end or at SIGINT, and on a terminal can show it meanwhile.
 */
#ifndef SUMMARY_SUMMARY_H
#define SUMMARY_SUMMARY_H

#include "summary/live/watcher.h"
#include "summary/print.h"
#include "summary/shards.h"

/* Set the first four, and zero the rest. It must not move once it has begun. */
struct summary {
	struct summary_spec spec;
	struct summary_style style;
	bool by_kind; /* the keys are masked lines, which merge into kinds before they are shown */
	bool has_header; /* of CSV or TSV */

	struct shards shards;
	struct watcher watcher;
	bool is_chart;
	double drawn_at; /* when the live view last was */

	struct buffer key_header;
	_Atomic bool has_key_header;
};

/*
 * Once the figures are known: takes the arguments of --group-by, if there are any. False, after a
 * message, if a format would have two fields of one name.
 */
bool summary_name_key(struct summary *, const char *const *lists, size_t count);

/*
 * Takes the header that format_compile made for a key. Under a guessed --parse there is one for
 * each log format: false, after a message, if it differs from the first. For one thread at a time.
 */
bool summary_set_key_header(struct summary *, const struct buffer *header);

/* Call it before any other thread starts. `live`: the input may keep it waiting. */
void summary_begin(struct summary *, bool to_terminal, bool live);

/* Prints the rows. It ends the program if a timeline has too many gaps, or SIGINT has come. */
void summary_end(struct summary *, struct sink *);

void summary_free(struct summary *);

#endif

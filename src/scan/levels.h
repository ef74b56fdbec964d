/*
 * levels.h: the level of a line. That is the one it states or, if it continues an entry, that of
 * the entry. Only the lines that are asked about are read, and those above them up to the entry's
 * start. A block that starts inside an entry waits for its turn, and asks the blocks before.
 */
#ifndef SCAN_LEVELS_H
#define SCAN_LEVELS_H

#include "scan/view.h"

/* Where a log has its levels. Threads share it. */
struct level_source {
	bool rows_are_entries;       /* as under --parse, so that none takes its level from above */
	const struct level_key *key; /* the name of a field that holds the level, or NULL */
	size_t column;               /* that field's */
};

/* One for each thread. Each block starts with all but the source zeroed. */
struct level_tracker {
	const struct level_source *source;
	struct line line; /* the last that was asked about */
	struct line_level entry;
};

/* The level of a row, whose line may be a copy from an earlier block. Then it has only its own. */
enum level level_of_row(struct level_tracker *, struct block_view *, struct batch *, size_t row);

/* For a row without a level: counts it in the notes if a level key holds something else. */
void level_note_unreadable(const struct level_source *, struct batch *, size_t row);

/* Puts the block's last entry into its result, and notes whether any of its lines has a level. */
void level_survey_block(struct block_view *);

/* The entry that is open after some lines, given the one before them and what they say alone. */
struct line_level level_follow(struct line_level before, struct line_level lines);

#endif

/*
 * survey.h: learns a file's habits from its first lines. Show it what line/line.h makes of each
 * line in turn, by a reader that knows no habits yet.
 */
#ifndef VALUE_TIME_LINE_SURVEY_H
#define VALUE_TIME_LINE_SURVEY_H

#include "value/time/line/line.h"

/* How many lines of a file make its first lines. */
enum { SURVEY_LINES = 100 };

/* Zeroed, it has seen nothing. */
struct stamp_survey {
	size_t stamps[STAMPS_UNDER_KEYS + 1]; /* by their position */
	size_t day_first, month_first;
	size_t wordy_headers; /* stamps in front that follow a word, other than one in capitals */
	bool has_start;
	struct timestamp start;
};

/* Returns whether the line starts an entry: it has a stamp in front, or under a time key. */
bool stamp_survey_add(struct stamp_survey *, struct span text, const struct line_stamp *);

/* Sets all of the habits but their reference. */
void stamp_survey_conclude(const struct stamp_survey *, struct stamp_habits *);

#endif

/*
 * habits.h: what is known of one file that bears on how its stamps are read. line/survey.h learns
 * it from the file's first lines. It is a plain value, so every thread reads the file alike.
 */
#ifndef VALUE_TIME_STAMP_HABITS_H
#define VALUE_TIME_STAMP_HABITS_H

#include "value/time/timestamp.h"

/* Whether 03/04/2025 is in April or in March. */
enum day_order { DAY_ORDER_UNKNOWN, DAY_FIRST, MONTH_FIRST };

/* Where a log's entries have their stamps. */
enum stamp_position { STAMPS_ANYWHERE, STAMPS_IN_FRONT, STAMPS_UNDER_KEYS };

struct stamp_habits {
	/*
	 * The Unix time of the file's last change, or the present for a pipe. A stamp without a
	 * year takes the latest that puts it at most a day after this, and a format without a date
	 * takes this day.
	 */
	int64_t reference;

	enum day_order day_order;

	/* Unless they are anywhere, a date that a line merely mentions is not its time. */
	enum stamp_position position;

	/*
	 * Entries have a word just before their stamp, so two words before a date are no sentence.
	 */
	bool has_wordy_headers;

	bool has_start;
	struct timestamp start; /* the earliest stamp of the first lines */
};

#endif

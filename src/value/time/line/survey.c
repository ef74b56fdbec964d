#include "value/time/line/survey.h"

#include "value/ascii.h"
#include "value/time/line/prose.h"

/* One stack trace may mention several dates, but one heading does not make a log's habit. */
enum { MENTIONS_FOR_EACH_ENTRY = 10 };

/* A rare word before a stamp is more likely a sentence that went unnoticed than a header. */
enum { ENTRIES_FOR_EACH_WORDY = 10 };

static void
note_start(struct stamp_survey *survey, const struct timestamp *stamp)
{
	if (!survey->has_start ||
	    decimal_compare(timestamp_instant(stamp), timestamp_instant(&survey->start)) < 0)
		survey->start = *stamp;
	survey->has_start = true;
}

bool
stamp_survey_add(struct stamp_survey *survey, struct span text, const struct line_stamp *line)
{
	if (line->kind == LINE_UNREADABLE && line->is_undecided) {
		survey->day_first += line->day_order == DAY_FIRST;
		survey->month_first += line->day_order == MONTH_FIRST;
	} else if (line->kind != LINE_STAMPED) {
		return false;
	} else if (line->position != STAMPS_ANYWHERE) {
		note_start(survey, &line->stamp);
	}
	survey->stamps[line->position]++;
	if (line->position == STAMPS_IN_FRONT && line->place.start > text.start &&
	    line->place.start < text.end)
		survey->wordy_headers +=
		    prefix_ends_in_word((struct span){ text.start, line->place.start }) &&
		    !ascii_is_upper(line->place.start[-2]);
	return line->position != STAMPS_ANYWHERE;
}

void
stamp_survey_conclude(const struct stamp_survey *survey, struct stamp_habits *habits)
{
	size_t in_front = survey->stamps[STAMPS_IN_FRONT],
	       keyed = survey->stamps[STAMPS_UNDER_KEYS];

	habits->day_order = DAY_ORDER_UNKNOWN;
	if ((survey->day_first > 0) != (survey->month_first > 0))
		habits->day_order = survey->day_first > 0 ? DAY_FIRST : MONTH_FIRST;
	habits->position = STAMPS_ANYWHERE;
	if (in_front + keyed > 0 &&
	    (in_front + keyed) * MENTIONS_FOR_EACH_ENTRY >= survey->stamps[STAMPS_ANYWHERE])
		habits->position = in_front >= keyed ? STAMPS_IN_FRONT : STAMPS_UNDER_KEYS;
	habits->has_wordy_headers = survey->wordy_headers * ENTRIES_FOR_EACH_WORDY > in_front;
	habits->has_start = survey->has_start;
	habits->start = survey->start;
}

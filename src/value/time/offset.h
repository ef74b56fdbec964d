/* offset.h: the value of an offset from UTC, such as +05:30. */
#ifndef VALUE_TIME_OFFSET_H
#define VALUE_TIME_OFFSET_H

#include "base/span.h"
#include "value/time/calendar.h"

/*
 * Gives the seconds east of UTC. The text must be a sign and then h, hh, hhmm, h:mm or hh:mm. False
 * if it is out of range.
 */
static inline bool
offset_decode(struct span text, int32_t *offset)
{
	const char *sign = text.start;
	bool short_hour = text.end - sign == 2 || sign[2] == ':', has_minutes = text.end - sign > 3;
	int hours = short_hour ? sign[1] - '0' : (sign[1] - '0') * 10 + (sign[2] - '0');
	int minutes = has_minutes ? (text.end[-2] - '0') * 10 + (text.end[-1] - '0') : 0;

	*offset = (hours * HOUR_SECONDS + minutes * MINUTE_SECONDS) * (*sign == '-' ? -1 : 1);
	/* Hours alone could be any number, so they must be those of a zone that exists. */
	return has_minutes ? hours < 24 && minutes < 60 : hours <= (*sign == '-' ? 12 : 14);
}

#endif

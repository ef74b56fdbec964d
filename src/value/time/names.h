/* names.h: the names of months and weekdays. ASCII letters may be in either case. */
#ifndef VALUE_TIME_NAMES_H
#define VALUE_TIME_NAMES_H

#include "base/buffer.h"
#include "base/span.h"

enum month_languages { MONTHS_IN_ENGLISH, MONTHS_IN_ANY_LANGUAGE };

/* The month that a full or short name means, from 1 for January. It is 0 for any other word. */
int month_from_name(struct span name, enum month_languages);

/* Whether the word is a weekday's full or short name in English. */
bool weekday_is_name(struct span name);

/* Each appends a regex over bytes that matches every such name, the longer forms first. */
void month_add_pattern(struct buffer *out);
void weekday_add_pattern(struct buffer *out);

#endif

/*
 * time_format.h: a spelling of timestamps, given in strptime's conversions and %f for a fraction.
 * It is read-only, so the readers of all threads can share it (see stamp/reader.h).
 *
 * As for strptime, names are full or short and in any case; a blank stands for any number
 * of them; and leading zeros may be missing. But a number that touches another must be at full
 * width, so that %H%M%S does not find a time in every number of three digits. A fraction may
 * follow the seconds, and so may AM or PM if the format ends with them.
 */
#ifndef VALUE_TIME_TIME_FORMAT_H
#define VALUE_TIME_TIME_FORMAT_H

#include "base/buffer.h"
#include "base/error.h"

struct time_format;

/*
 * NULL if a conversion is unknown, or they do not add up to a time, as a day without a month.
 * Then the error has a message, and the offset in `text` for a caret.
 */
struct time_format *time_format_new(const char *text, struct error *);
void time_format_free(struct time_format *);

/*
 * Patterns over bytes whose groups are the parts of stamp/layout.h: one finds a stamp in a line,
 * and one takes a text that is nothing else. They last as long as the format does.
 */
const char *time_format_line_pattern(const struct time_format *);
const char *time_format_whole_pattern(const struct time_format *);

/* The whole pattern for a time that a user types, which may lack the seconds or the whole clock. */
const char *time_format_typed_pattern(const struct time_format *);

/*
 * Appends a pattern without groups for what strftime writes by `text`, which may be just a part of
 * a time. Sets *has_hour if that holds the hour. False if a conversion is unknown.
 */
bool time_format_add_written_pattern(const char *text, struct buffer *out, bool *has_hour);

#endif

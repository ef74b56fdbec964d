/*
 * reader.h: finds and reads timestamps, in the spellings of stamp/spellings.c or in a given format.
 * No stamp starts or ends inside a number, and an impossible date is no stamp. Which of a line's
 * stamps is its time is for line/line.h to say.
 *
 * Each thread needs a reader of its own, and a new one costs next to nothing. What it has read
 * before makes it faster, and never changes a result. All text must have TEXT_PADDING readable
 * bytes after it, unless it is empty. If memory is short, the program ends.
 */
#ifndef VALUE_TIME_STAMP_READER_H
#define VALUE_TIME_STAMP_READER_H

#include "base/span.h"
#include "value/time/stamp/habits.h"
#include "value/time/time_format.h"
#include "value/time/timestamp.h"

struct stamp_reader;

/*
 * The format may be NULL, and else must outlive the reader. It is tried first; the known spellings
 * serve the text that has no stamp in it. If --zone was given, all that is read from a log is put
 * on that clock.
 */
struct stamp_reader *stamp_reader_new(const struct time_format *);
void stamp_reader_free(struct stamp_reader *);

/* At first the reference is the present, and nothing else is known. Setting either is cheap. */
void stamp_reader_set_habits(struct stamp_reader *, const struct stamp_habits *);
void stamp_reader_set_reference(struct stamp_reader *, int64_t instant);
const struct stamp_habits *stamp_reader_habits(const struct stamp_reader *);

/* Has it leave all to the table, as the plain twin that the fast path is tested against. */
void stamp_reader_without_shapes(struct stamp_reader *);

/*
 * Finds the first stamp of a text, which is given without its line end, or else a weak one near its
 * start. `place`, unless NULL, gets the stamp's text. With false, neither is changed.
 */
bool stamp_find(struct stamp_reader *, const char *start, const char *end, struct timestamp *,
                struct span *place);

/*
 * The end of the stamp that the text starts with, or NULL. A stamp counts here even if the order of
 * its day and month is not settled.
 */
const char *stamp_skip(struct stamp_reader *, const char *start, const char *end);

/*
 * Reads a field that is one stamp and nothing else; with false, the stamp is not changed. As
 * nothing here can be mistaken, it takes more than stamp_find: the seconds or the whole clock may
 * be missing, and a day above 12 settles its own order if the file has not.
 */
bool stamp_parse(struct stamp_reader *, const char *start, const char *end, struct timestamp *);

/*
 * As stamp_parse, for what a user typed: the text needs no padding, a clock alone is on the
 * reference's day, and the stamp stays on its own clock under --zone.
 */
bool stamp_parse_typed(struct stamp_reader *, const char *start, const char *end,
                       struct timestamp *);

#endif

/*
 * reader.h: finds and reads timestamps. The known spellings, each with an optional fraction
 * after . or , and then AM or PM and a zone (Z, UTC, GMT, +01:00, +0100), are:
 *
 *   2025-03-01T12:00:00    2025-03-01 12:00:00        2025/03/01 12:00:00
 *   01/Mar/2025:12:00:00   01-Mar-2025 12:00:00       Sat, 1 Mar 2025 12:00:00
 *   Mar  1 12:00:00        Sat Mar 01 12:00:00 2025   Sat Mar  1 12:00:00 CET 2025
 *   I0301 12:00:00         I20250301 12:00:00         03-01 12:00:00
 *   1740830400             1740830400123              and so with 16 or 19 digits
 *
 * The last two rows count only at a line's start, and the last also after "audit(".
 * No stamp starts or ends inside a number, and an impossible date is no stamp.
 *
 * Each thread needs a reader of its own. A new one costs next to nothing: it compiles a pattern
 * when it first needs it. What it has read before makes it faster, and never changes a result.
 * All text must have TEXT_PADDING readable bytes after it, unless it is empty. If memory is short,
 * the program ends.
 */
#ifndef VALUE_TIME_STAMP_READER_H
#define VALUE_TIME_STAMP_READER_H

#include "regex/regex.h"
#include "value/time/time_format.h"
#include "value/time/timestamp.h"

struct stamp_reader;

/*
 * The format may be NULL, and else must outlive the reader. It is tried first; the known spellings
 * serve the text that has no stamp in it.
 */
struct stamp_reader *stamp_reader_new(const struct time_format *);
void stamp_reader_free(struct stamp_reader *);

/*
 * Sets the Unix time of the file's last change; at first it is the present. A stamp without a year
 * takes the latest that puts it at most a day after this, and a format without a date takes this
 * day. It is cheap, so for a pipe set the present again with each block.
 */
void stamp_reader_set_reference(struct stamp_reader *, int64_t instant);

/* Has it leave all to the automaton, as the plain twin that the fast path is tested against. */
void stamp_reader_without_shapes(struct stamp_reader *);

/*
 * Finds the first stamp of a line or record, which is given without its line end. `place`, unless
 * NULL, gets the stamp's text. With false, neither is changed.
 */
bool stamp_find(struct stamp_reader *, const char *start, const char *end, struct timestamp *,
                struct span *place);

/*
 * Reads a field that is one stamp and nothing else; with false, the stamp is not changed. As
 * nothing here can be mistaken, it takes more than stamp_find: the seconds or the whole clock may
 * be missing, and so may glog's letter and ctime's weekday, and a zone's name may follow.
 */
bool stamp_parse(struct stamp_reader *, const char *start, const char *end, struct timestamp *);

/*
 * As stamp_parse, for what a user typed: the known spellings come before the format, a clock alone
 * is on the reference's day, and the text needs no padding.
 */
bool stamp_parse_typed(struct stamp_reader *, const char *start, const char *end,
                       struct timestamp *);

#endif

/*
 * logfmt.h: the fields of a line such as: level=warn msg="slow \"query\"" cached took=1.2s
 *
 * The format has no standard. This follows the grammars of kr/logfmt and go-logfmt:
 *
 * - Blanks, which are all bytes up to the space, part the items. An item is `key=value`, `key=` or
 *   a bare `key`; the last two are empty. Of two items with one key the last counts.
 * - A key is one or more bytes other than blanks, `=` and `"`.
 * - A value is a run without blanks and `"`, or any text between quotes, with JSON's escapes.
 *
 * It takes more than go-logfmt where logs need it: `=` in a value without quotes (path=/a?b=1), and
 * the escapes \a \v \' \xHH \UHHHHHHHH; any other backslash stays. It takes less where the fields
 * would be made up: a line needs at least one `=`, so that prose does not fit, and a blank or the
 * end must follow a closing quote. A byte order mark may start the line.
 *
 * TEXT_PADDING readable bytes must follow every text given here, whatever they hold. As many follow
 * every span that comes back.
 */
#ifndef PARSE_LOGFMT_H
#define PARSE_LOGFMT_H

#include "parse/keys.h"

/*
 * A scanner serves one thread. For each key of the set, a line that fits sets `spans[index]` and
 * `details[index]`, which hold until the next scan; after one that does not, they mean nothing.
 * The set and both arrays must outlive the scanner. With an empty set it only checks lines.
 */
struct logfmt_scanner *logfmt_scanner_new(const struct keyset *, struct span *spans,
                                          struct key_detail *details);

void logfmt_scanner_free(struct logfmt_scanner *);

/* Whether [start, end), a line or a record of several, fits. */
bool logfmt_scan(struct logfmt_scanner *, const char *start, const char *end);

/* After a scan that returned false: why. */
struct key_fault logfmt_fault(const struct logfmt_scanner *);

/* The stricter test for guessing a file's format: two or more pairs, and no bare key. */
bool logfmt_is_likely(const char *start, const char *end);

/* Fills the list from a line that fits: each key once, in the order in which they first appear. */
void logfmt_list(struct key_list *, const char *start, const char *end);

#endif

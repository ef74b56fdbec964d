/*
 * logfmt.h: the fields of a line such as: level=warn msg="slow \"query\"" cached took=1.2s
 *
 * The format has no standard. This follows the grammars of kr/logfmt and go-logfmt:
 *
 * - Blanks, which are all bytes up to the space, part the items. An item is `key=value`, `key=` or
 *   a bare `key`; the last two are empty. Of two items with one key the last counts.
 * - A key is one or more bytes other than blanks, `=` and `"`; or before `=`, any text in quotes.
 * - A value is a run without blanks and `"`, or any text between quotes, with JSON's escapes.
 * - So is text in single quotes that holds a blank or a `"`, with no escapes. The pairs inside it
 *   answer to the names that the line has not otherwise, as in auditd's msg='op=login res=failed'.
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
 * Whether [start, end), a line or a record of several, fits. If not, the values mean nothing and
 * `fault` tells why.
 */
bool logfmt_parse(struct key_values *, const char *start, const char *end, struct key_fault *fault);

/* The stricter test for guessing a file's format: two or more pairs, and no bare key. */
bool logfmt_is_likely(const char *start, const char *end);

/* Fills the list from a line that fits: each key once, in the order in which they first appear. */
void logfmt_list(struct key_list *, const char *start, const char *end);

#endif

/*
 * caret.h: shows a place in a pattern, template, script or line of input.
 *
 *	tagrep: missing ]
 *	  ab(c[d
 *	      ^
 */
#ifndef OUTPUT_TERMINAL_CARET_H
#define OUTPUT_TERMINAL_CARET_H

#include "base/buffer.h"

/*
 * Appends two lines: the line of `source` that holds the byte at `offset` (which may be `length`),
 * and the caret. They are for standard error: a line too long for it is cut to the part around the
 * place, and what a terminal cannot show is escaped. Appends nothing if `offset` is past `length`,
 * as NOWHERE is.
 */
void caret_show(struct buffer *out, const char *source, size_t length, size_t offset);

/* Prints a message as warnx does, then the same two lines, on standard error. */
void caret_warn(const char *source, size_t length, size_t offset, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Appends text so that it cannot upset a terminal, and returns its width in columns. */
size_t caret_add_visible(struct buffer *out, const char *start, const char *end);

#endif

/*
 * message.h: messages that quote a log or a file's name. Those may hold control characters, which a
 * terminal would obey, so such characters are shown as escapes: \t, \x1B, \x{9B}.
 */
#ifndef BASE_MESSAGE_H
#define BASE_MESSAGE_H

#include <stdarg.h>

#include "base/buffer.h"
#include "base/utf8.h"

/* A C0 or C1 control, DEL, a byte that is not UTF-8, or a mark that turns the text around. */
bool message_must_escape(struct character);

/* Appends the escape for the character, whose first byte is `lead`. */
void message_add_escape(struct buffer *, struct character, char lead);

/* As vsnprintf, but appends to the buffer, with escapes. */
void message_add(struct buffer *, const char *format, va_list)
    __attribute__((format(printf, 2, 0)));

/* As warnx and vwarnx, with escapes. */
void message_warn(const char *format, ...) __attribute__((format(printf, 1, 2)));
void message_vwarn(const char *format, va_list) __attribute__((format(printf, 1, 0)));

#endif

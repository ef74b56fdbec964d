/*
 * spellings.h: the known spellings of timestamps, as patterns over bytes whose groups are
 * the parts of stamp/layout.h. For use inside value/.
 */
#ifndef VALUE_TIME_STAMP_SPELLINGS_H
#define VALUE_TIME_STAMP_SPELLINGS_H

/* Finds a stamp in a line. */
extern const char stamp_line_pattern[];

/* Takes a text that is nothing but a stamp, a date or a time of day. */
extern const char stamp_whole_pattern[];

#endif

/*
 * mask.h: the first step towards a line's kind (kinds.h has the second). What varies by its very
 * spelling gives way to a wildcard: numbers, times, addresses, paths and ids.
 *
 *	Mar  1 12:00:00 sshd[81]: Failed password for ann from 192.0.2.7 port 4022 ssh2
 *	<*> sshd[<*>]: Failed password for ann from <*> port <*> ssh2
 *
 * A line *fits* a text if putting one or more bytes for each wildcard gives the line.
 */
#ifndef SUMMARY_KINDS_MASK_H
#define SUMMARY_KINDS_MASK_H

#include "base/buffer.h"

#define MASK_WILDCARD "<*>"

enum {
	MASK_WILDCARD_LENGTH = sizeof MASK_WILDCARD - 1,
	MASK_LONGEST = 8192, /* the longest masked line; a final wildcard stands for the rest */
};

/*
 * Appends a text that the line fits. The line is any bytes, and needs no padding; a UTF-8 character
 * is kept or masked whole. The result depends on the line alone. The time is linear.
 */
void mask_line(struct buffer *out, const char *line, size_t length);

/* Whether the byte ends a word: a blank, a control, a quote, a bracket, or one of , : ; = | */
bool mask_is_delimiter(char byte);

/* Appends a wildcard, or reuses the last one if only blanks, commas and colons follow that. */
void mask_add_wildcard(struct buffer *out);

#endif

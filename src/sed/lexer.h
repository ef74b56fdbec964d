/* lexer.h: the words of a script: numbers, labels, file names, text, and what slashes enclose. */
#ifndef SED_LEXER_H
#define SED_LEXER_H

#include <stdint.h>
#include <stdio.h>

#include "base/buffer.h"
#include "sed/options.h"

/* The cursor in one part of the script, which is an -e or an -f. */
struct sed_lexer {
	const struct sed_options *options;
	const struct script_part *part;
	size_t expression; /* the number of this -e, from 1 */
	const char *begin, *at, *end;
};

/* Both give EOF at the end. */
int lexer_peek(const struct sed_lexer *);
int lexer_next(struct sed_lexer *);

/* Skips spaces and tabs, and peeks. */
int lexer_peek_past_blanks(struct sed_lexer *);

/* Skips spaces and tabs, and then `byte` if it is next. */
bool lexer_take(struct sed_lexer *, int byte);

/* Reads a decimal number, which is 0 if no digit is next. A huge one stops growing. */
uint64_t lexer_number(struct sed_lexer *);

/* Both skip blanks first, and give bytes of the script. */
struct rx_pattern lexer_label(struct sed_lexer *);
struct rx_pattern lexer_rest_of_line(struct sed_lexer *);

/*
 * Appends the text of a, i or c, with its newline. False if a backslash at the end of this part
 * continues it in the next.
 */
bool lexer_text(struct sed_lexer *, struct buffer *);

/* What stands between two delimiters. Each kind has its own rules for escapes. */
enum quoted { QUOTED_REGEX, QUOTED_REPLACEMENT, QUOTED_TEXT };

/* Copies the text before the delimiter to `out`, and skips both. False if the line ends first. */
bool lexer_delimited(struct sed_lexer *, int delimiter, enum quoted, struct buffer *out);

/* Turns \n, \t, \x41, \cA and their like into bytes; not for a regex. A failure is reported. */
bool lexer_decode(const struct sed_lexer *, enum quoted, struct buffer *);

/* Reports a mistake at the byte last read, with the place as GNU sed gives it. Returns false. */
bool lexer_fail(const struct sed_lexer *, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* The same, but shows a place in a regex instead of the script. */
bool lexer_fail_in(const struct sed_lexer *, struct rx_pattern, size_t offset, const char *message);

#endif

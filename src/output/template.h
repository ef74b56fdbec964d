/*
 * template.h: what to write for a match. The templates of -p and -W, the formats (format.h) and
 * sed's replacements all compile to one form, which is read-only and may be shared by threads.
 *
 * Compile between rx_parse and rx_compile: a template tracks the groups that it uses.
 */
#ifndef OUTPUT_TEMPLATE_H
#define OUTPUT_TEMPLATE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/buffer.h"
#include "regex/regex.h"

struct template;

/* What a template reads of struct expansion, so that nobody computes the rest. */
enum template_need {
	NEEDS_LINE = 1 << 0, /* line and line_offset */
	NEEDS_LINE_NUMBER = 1 << 1,
};

/*
 * One for each thread: where the current match is, and scratch space. Zero it, set `matcher` and
 * `match` once, `file` for each file, and for each match what template_needs asks for.
 */
struct expansion {
	struct rx_matcher *matcher;
	const struct rx_match *match;
	const char *file;
	struct line line;
	uint64_t line_number; /* from 1 */
	uint64_t line_offset; /* of line.start in the file */

	bool converted_strays; /* set when JSON had to convert a stray byte; the caller clears it */
	struct buffer scratch[3];
};

/*
 * NULL if the template is bad: then `error` has the message and the offset in `source`.
 * With `bytes`, :upper and :lower change only ASCII.
 */
struct template *template_compile(const char *source, size_t length, struct rx *, bool bytes,
                                  struct rx_error *error);

/* One that always gives just this text. */
struct template *template_of_text(const char *text, size_t length);

/* Has each expansion end with one more byte, at no cost: the newline of -p. */
void template_end_with(struct template *, char);

/* Of enum template_need. */
unsigned template_needs(const struct template *);

/* Appends the result for the current match. */
void template_expand(const struct template *, struct expansion *, struct buffer *out);

void template_free(struct template *);
void expansion_free(struct expansion *);

#endif

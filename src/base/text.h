/* text.h: a run of whole lines in memory, and the one definition of where a line ends. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>

/* How far vector loops and fixed-size moves may read past a text's end. */
enum { TEXT_PADDING = 128 };

enum cr_rule {
	CR_IS_TEXT,    /* only the terminator ends a line */
	CR_BEFORE_LF,  /* the CR of a CRLF belongs to the line end */
	CR_ENDS_LINES, /* as CR_BEFORE_LF, and a lone CR ends a line too */
};

/*
 * TEXT_PADDING readable bytes follow `end`. Unless the last line has its line end inside the text,
 * the byte at `end` is the terminator or a CR: loops stop on it in place of a bounds check.
 */
struct text {
	const char *begin, *end;
	char terminator; /* LF, or NUL with CR_IS_TEXT */
	enum cr_rule cr;
};

/* The line's text is [start, end), and its line end is [end, next), which may be empty. */
struct line {
	const char *start, *end, *next;
};

/* The width of the line end that starts at `at`, which is before the text's end; 0 if none does. */
static inline size_t
text_line_end_at(const struct text *text, const char *at)
{
	if (*at == text->terminator)
		return 1;
	if (*at != '\r' || text->cr == CR_IS_TEXT)
		return 0;
	if (at + 1 < text->end && at[1] == '\n')
		return 2;
	return text->cr == CR_ENDS_LINES;
}

/* The rest of the line from `start` on. */
struct line text_line_from(const struct text *, const char *start);

/* The start of the line that holds `at`, line end included; `floor` if that is later. */
const char *text_line_start(const struct text *, const char *floor, const char *at);

/* How many lines end in [from, to). Neither bound is inside a CRLF. */
size_t text_count_line_ends(const struct text *, const char *from, const char *to);

#endif

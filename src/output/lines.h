/* lines.h: grep's output format, such as FILE:LINE:OFFSET:text, with its colours. */
#ifndef OUTPUT_LINES_H
#define OUTPUT_LINES_H

#include <stdint.h>

#include "output/terminal/palette.h"
#include "regex/regex.h"

enum { MARK_SELECTED = ':', MARK_CONTEXT = '-' };

struct line_style {
	bool numbers, offsets; /* -n, -b */
	bool initial_tab;      /* -T */
	bool null_after_name;  /* -Z */
	struct palette palette;
};

/* Where a line or match is. */
struct line_place {
	const char *file; /* NULL to leave it out */
	size_t file_length;
	size_t width; /* that numbers are padded to */
	uint64_t number, offset;
};

/* What goes before a line or match. Under -T, an `empty` one gets no tab. */
void lines_add_prefix(const struct line_style *, const struct line_place *, char mark, bool empty,
                      struct buffer *out);

/* A line of -c, of -l or -L, and between groups of context. */
void lines_add_count(const struct line_style *, const struct line_place *, uint64_t count,
                     struct buffer *out);
void lines_add_name(const struct line_style *, const char *name, struct buffer *out);
void lines_add_separator(const struct line_style *, const char *separator, struct buffer *out);

/* A match in its colour, and each of groups 1, 2, ... in its own. */
void lines_add_match(const struct palette *, enum color, struct span match,
                     const struct span *groups, size_t group_count, struct buffer *out);

#endif

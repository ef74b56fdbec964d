/* lines.h: cuts many lines off a text at once, with no branch for the end of each. */
#ifndef BASE_LINES_H
#define BASE_LINES_H

#include "base/text.h"

enum { LINES_AT_ONCE = 256 };

/*
 * Takes up to `most` lines off the front of the text, each as text_line_from gives it, and returns
 * how many. That is 0 only at the text's end. `most` is from 1 to LINES_AT_ONCE.
 */
size_t lines_take(struct text *, struct line *, size_t most);

/* For lines.c: as find_line_ends in lines_loop.h. */
size_t lines_find_ends_avx2(const struct text *, const char **ends, size_t most);

#endif

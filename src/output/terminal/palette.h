/* palette.h: the colours of search results, as GREP_COLORS sets them. A zeroed palette has none. */
#ifndef OUTPUT_TERMINAL_PALETTE_H
#define OUTPUT_TERMINAL_PALETTE_H

#include "base/buffer.h"

enum { GROUP_COLORS = 5 }; /* the sixth group has the colour of the first */

enum color {
	COLOR_SELECTED_MATCH,
	COLOR_CONTEXT_MATCH,
	COLOR_SELECTED_LINE,
	COLOR_CONTEXT_LINE,
	COLOR_FILE_NAME,
	COLOR_LINE_NUMBER,
	COLOR_OFFSET,
	COLOR_SEPARATOR,
	COLOR_FIRST_GROUP,
	COLOR_COUNT = COLOR_FIRST_GROUP + GROUP_COLORS,
};

struct palette {
	bool enabled;
	bool reverse;                   /* rv: under -v, selected and context lines swap colours */
	bool no_erase;                  /* ne: do not clear to the end of the line */
	struct span codes[COLOR_COUNT]; /* such as "01;31", in the environment or static */
};

/* The defaults, then GREP_COLOR and GREP_COLORS. */
void palette_load(struct palette *);

/* Whether standard output is a terminal that has colours, and NO_COLOR does not forbid them. */
bool palette_is_welcome(void);

static inline bool
palette_has(const struct palette *palette, enum color color)
{
	return palette->codes[color].end != palette->codes[color].start;
}

/* These append nothing for a colour that the palette lacks. */
void palette_begin(const struct palette *, enum color, struct buffer *out);
void palette_end(const struct palette *, enum color, struct buffer *out);

/* Appends the bytes in the colour. */
static inline void
palette_paint(const struct palette *palette, enum color color, const char *bytes, size_t size,
              struct buffer *out)
{
	if (palette->enabled)
		palette_begin(palette, color, out);
	buffer_add(out, bytes, size);
	if (palette->enabled)
		palette_end(palette, color, out);
}

#endif

/*
 * shape.h: the fast path for the known spellings. For use inside value/.
 *
 * A log spells its stamps in one way, or a few. Once the automaton has matched one, its "shape" is
 * kept: its bytes, with any digit allowed where it had one, and anything in place of a month's or
 * weekday's name. Text of that shape has its parts in the same places, and one vector compare
 * stands in for the automaton. In any doubt, these functions say no and the automaton decides, so
 * no result depends on the lines that came before.
 */
#ifndef VALUE_TIME_STAMP_SHAPE_H
#define VALUE_TIME_STAMP_SHAPE_H

#include "value/time/stamp/layout.h"

enum { STAMP_SHAPE_BYTES = 48, STAMP_SHAPES = 4 };

struct stamp_shape {
	/* Byte i is from lowest[i] to lowest[i] + range[i]. */
	uint8_t lowest[STAMP_SHAPE_BYTES], range[STAMP_SHAPE_BYTES];
	size_t clue;        /* the offset of its first clue */
	bool starts_line;   /* it was seen there, and may be a stamp only there */
	bool takes_weekday; /* one before it would be a part of it */
	bool ends_in_zone;
	struct stamp_layout layout;
};

/* Zeroed, it is empty and ready. Keep one for lines and another for whole texts. */
struct stamp_shapes {
	struct stamp_shape at[STAMP_SHAPES];
	size_t count, oldest;
};

/*
 * A "clue" is a short piece of text, of which every stamp in a line holds one: the middle of a
 * clock, or the start of a Unix time. Returns the line's first, or NULL if it has none, and so no
 * stamp. TEXT_PADDING follows the text, here and below.
 */
const char *stamp_first_clue(const char *start, const char *end);

/*
 * The layout of the line's first match, and its start, if that has a known shape; else NULL.
 * If stamp_decode then refuses it, the automaton must still be asked.
 */
const struct stamp_layout *stamp_shapes_find(const struct stamp_shapes *, const char *start,
                                             const char *end, const char *clue, const char **match);

/* Likewise for a text that is one stamp as a whole. */
const struct stamp_layout *stamp_shapes_match(const struct stamp_shapes *, const char *start,
                                              const char *end);

/* Keep a match of the line pattern, or of the whole pattern, in place of the oldest shape. */
void stamp_shapes_add_found(struct stamp_shapes *, const char *line, const char *clue,
                            const char *match, const struct stamp_layout *);
void stamp_shapes_add_whole(struct stamp_shapes *, const char *match, const struct stamp_layout *);

#endif

/*
 * shape.h: the fast path for the known spellings. For use inside value/.
 *
 * A log spells its stamps in one way, or a few. Once stamp/match.h has read one, its "shape" is
 * kept: its bytes, with any digit allowed where it had one, and anything in place of a month's or
 * weekday's name. Text of that shape has its parts in the same places, and one vector compare
 * stands in for the table. In any doubt, these functions say no and the table decides, so
 * no result depends on the lines that came before.
 */
#ifndef VALUE_TIME_STAMP_SHAPE_H
#define VALUE_TIME_STAMP_SHAPE_H

#include "value/time/stamp/layout.h"

enum { STAMP_SHAPE_BYTES = 48, STAMP_SHAPES = 4 };

struct stamp_shape {
	/* Byte i is from lowest[i] to lowest[i] + range[i]. */
	uint8_t lowest[STAMP_SHAPE_BYTES], range[STAMP_SHAPE_BYTES];
	size_t clue;     /* the offset of its first clue */
	int before;      /* the byte before it, or -1 if it starts the line */
	bool may_extend; /* a weekday, a day or a year before it would be a part of it */
	bool ends_in_zone;
	bool takes_year;  /* a year after it would be a part of it */
	bool takes_comma; /* a comma and digits after it may be its fraction */
	bool takes_colon; /* a colon and a word after it leave it as it is */
	struct stamp_layout layout;
};

/* Keep one for lines and another for whole texts. */
struct stamp_shapes {
	struct stamp_shape at[STAMP_SHAPES];
	size_t count, oldest;
	struct zone_name_starts zone_names;
};

void stamp_shapes_init(struct stamp_shapes *);

/*
 * The layout of the stamp at the line's first clue (stamp/clue.h), and its start, if that has a
 * known shape; else NULL. If stamp_decode then does not read it, the table must still be asked.
 * TEXT_PADDING follows the text, here and below.
 */
const struct stamp_layout *stamp_shapes_find(const struct stamp_shapes *, const char *start,
                                             const char *end, const char *clue, const char **match);

/* Likewise for a text that is one stamp as a whole. */
const struct stamp_layout *stamp_shapes_match(const struct stamp_shapes *, const char *start,
                                              const char *end);

/* Keep a stamp that was found in a line, or was a whole text, in place of the oldest shape. */
void stamp_shapes_add_found(struct stamp_shapes *, const char *line, const char *clue,
                            const char *match, const struct stamp_layout *);
void stamp_shapes_add_whole(struct stamp_shapes *, const char *match, const struct stamp_layout *);

#endif

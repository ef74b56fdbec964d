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

#include "base/selection.h"
#include "value/time/stamp/days.h"

enum { STAMP_SHAPES = 4 };

struct stamp_shape {
	/* Byte i is from lowest[i] to lowest[i] + range[i]. */
	uint8_t lowest[STAMP_SHAPE_BYTES], range[STAMP_SHAPE_BYTES];
	size_t clue;     /* the offset of its first clue */
	size_t indent;   /* the offset of the stamp in the line that it was learnt from */
	int before;      /* the byte before it, or -1 if it starts the line */
	bool may_extend; /* a weekday, a day or a year before it would be a part of it */
	bool ends_in_zone;
	bool takes_year;  /* a year after it would be a part of it */
	bool takes_comma; /* a comma and digits after it may be its fraction */
	bool takes_colon; /* a colon and a word after it leave it as it is */
	struct stamp_layout layout;
	struct day_layout day_layout;
};

/* Keep one for lines and another for whole texts. */
struct stamp_shapes {
	struct stamp_shape at[STAMP_SHAPES];
	size_t count, oldest;
	size_t latest; /* the one that last read a stamp */
	struct zone_name_starts zone_names;
	struct stamp_days days;
};

void stamp_shapes_init(struct stamp_shapes *);

enum shape_verdict {
	SHAPE_NO_CLUE, /* the line has no place where a stamp can be (stamp/clue.h) */
	SHAPE_UNKNOWN, /* the table must be asked */
	SHAPE_READ,
};

/*
 * Reads the stamp at the line's first clue, if that has a known shape. Only then does it set the
 * stamp and its place. TEXT_PADDING follows the text, here and below.
 */
enum shape_verdict stamp_shapes_find(struct stamp_shapes *, struct span line,
                                     struct stamp_context *, struct timestamp *,
                                     struct span *place);

/* Likewise for a text that is one stamp as a whole. */
bool stamp_shapes_match(struct stamp_shapes *, struct span text, struct stamp_context *,
                        struct timestamp *);

/* The same for many rows. They set places[row] to the stamp's text, or unset it if none is read. */
void stamp_shapes_find_rows(struct stamp_shapes *, const struct line *lines, struct selection,
                            struct stamp_context *, struct timestamp *stamps, struct span *places);

/* Here places[row] is at first the row's text, which may be unset. */
void stamp_shapes_match_rows(struct stamp_shapes *, struct selection, struct stamp_context *,
                             struct timestamp *stamps, struct span *places);

/* Keep a stamp that was found in a line, or was a whole text, in place of the oldest shape. */
void stamp_shapes_add_found(struct stamp_shapes *, const char *line, const char *clue,
                            const char *match, const struct stamp_layout *);
void stamp_shapes_add_whole(struct stamp_shapes *, const char *match, const struct stamp_layout *);

#endif

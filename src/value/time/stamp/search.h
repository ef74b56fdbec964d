/*
 * search.h: the inside of a stamp reader (stamp/reader.h), and the searches that its functions and
 * line/ are made of. For use inside value/.
 */
#ifndef VALUE_TIME_STAMP_SEARCH_H
#define VALUE_TIME_STAMP_SEARCH_H

#include "value/time/line/keys.h"
#include "value/time/line/prose.h"
#include "value/time/stamp/format_matcher.h"
#include "value/time/stamp/shape.h"

struct stamp_reader {
	struct stamp_habits habits;
	struct stamp_context context;
	bool uses_shapes, has_chosen_zone;
	struct format_matcher format_line, format_whole, format_typed;
	struct stamp_shapes line_shapes, whole_shapes;
	struct time_key_cache key_ranks;
	struct prose_cache prefixes;
	struct buffer scratch;
};

/* What a search found. The rest is set only if the verdict is not STAMP_NONE. */
struct stamp_hit {
	enum stamp_verdict verdict;
	struct timestamp stamp; /* set only with STAMP_READ, and on its own clock */
	struct span place;
	enum day_order day_order; /* with STAMP_UNDECIDED, the order that this stamp shows */
	bool by_format;
	bool after_other_clock; /* an earlier clock in the line is part of no stamp */
};

/* Each sets the hit, and returns whether its verdict is other than STAMP_NONE. */

/* The first stamp in the given format. */
bool stamp_search_format(struct stamp_reader *, struct span line, struct stamp_hit *);

/* The first stamp in a known spelling that is not weak. */
bool stamp_search_known(struct stamp_reader *, struct span line, struct stamp_hit *);

/* Likewise, but after a place in the line. */
bool stamp_search_after(struct stamp_reader *, struct span line, const char *from,
                        struct stamp_hit *);

/*
 * A stamp in any spelling, at the line's start or after a short prefix such as a process's number.
 */
bool stamp_search_expected(struct stamp_reader *, struct span line, struct stamp_hit *);

/* A stamp in a known spelling that starts the text, in that setting. */
bool stamp_search_start(struct stamp_reader *, struct span text, enum stamp_setting,
                        struct stamp_hit *);

/* A stamp that is all of the text, in the format or else in a known spelling. */
bool stamp_search_whole(struct stamp_reader *, struct span text, struct stamp_hit *);

/* Hands out a stamp that was read from a log. */
static inline void
stamp_deliver(const struct stamp_reader *reader, const struct stamp_hit *hit,
              struct timestamp *stamp)
{
	*stamp = hit->stamp;
	if (reader->has_chosen_zone)
		timestamp_move_to_chosen_zone(stamp);
}

#endif

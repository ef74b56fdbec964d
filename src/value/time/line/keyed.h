/*
 * keyed.h: the stamp under the best time key of a JSON object or of pairs. For use inside value/.
 */
#ifndef VALUE_TIME_LINE_KEYED_H
#define VALUE_TIME_LINE_KEYED_H

#include "value/time/line/members.h"
#include "value/time/stamp/search.h"

struct keyed_stamp {
	struct stamp_hit hit; /* its verdict is STAMP_NONE if the value only looks like a stamp */
	int rank;             /* of line/keys.h, and more for a key that is nested */
	bool is_first;        /* it is the line's first member */
};

/* Finishes the walk. False if no value is a stamp, and no time key's value looks like one. */
bool keyed_stamp_find(struct stamp_reader *, struct member_walk *, struct keyed_stamp *);

/*
 * A short cut for most logs: whether the line's first stamp is plainly under its best time key, so
 * that no walk is needed. False leaves that open.
 */
bool keyed_stamp_is_plain(struct stamp_reader *, struct span line, struct span stamp);

#endif

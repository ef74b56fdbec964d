/* route.h: the backtracker's stack, which spells the path at hand and can undo what it has done. */
#ifndef REGEX_MATCH_ROUTE_H
#define REGEX_MATCH_ROUTE_H

#include "regex/automata/tnfa.h"

enum frame_kind {
	FRAME_FIRST,  /* the path took the first way out of fork `number`, */
	FRAME_SECOND, /* or the second; `old` is where it met that fork before */
	FRAME_RUN,    /* it left the run `number`, which it had entered at `old` */
	FRAME_LEAVE,  /* it left a subexpression of depth `number` */
	FRAME_CELL,   /* it changed cell `number` from `old` */
};

struct frame {
	enum frame_kind kind;
	uint32_t number;
	const char *at;
	union cell old;
};

typedef ARRAY(struct frame) frame_array;

struct route {
	frame_array frames;
	const char **met_at; /* by fork */
	union cell *cells;   /* the match's, then by opening tag where its group was last entered */
};

/* Gives up the ways not taken since frame `base`, and keeps the captures. */
void route_commit(struct route *, size_t base);

/* Whether POSIX prefers the route to an earlier one with the same start and end. */
bool route_precedes(const struct route *, const frame_array *other, const struct tnfa *);

/* False if memory is short. A frame that was passed whole would stall the store buffer. */
static inline bool
route_push(struct route *route, enum frame_kind kind, uint32_t number, const char *at,
           union cell old)
{
	return ARRAY_PUSH(&route->frames, (struct frame){ kind, number, at, old });
}

static inline void
route_undo(struct route *route, const struct frame *frame)
{
	if (frame->kind == FRAME_CELL)
		route->cells[frame->number] = frame->old;
	else if (frame->kind <= FRAME_SECOND)
		route->met_at[frame->number] = frame->old.at;
}

static inline void
route_unwind(struct route *route)
{
	while (route->frames.count > 0)
		route_undo(route, &route->frames.at[--route->frames.count]);
}

#endif

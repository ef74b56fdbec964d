#include "regex/match/route.h"

void
route_commit(struct route *route, size_t base)
{
	struct frame *frames = route->frames.at;
	size_t kept = base;

	for (size_t i = route->frames.count; i-- > base;)
		if (frames[i].kind != FRAME_CELL)
			route_undo(route, &frames[i]);
	for (size_t i = base; i < route->frames.count; i++)
		if (frames[i].kind == FRAME_CELL)
			frames[kept++] = frames[i];
	route->frames.count = kept;
}

/* The position at which a path next leaves the subexpression of a depth, from frame *i on. */
static const char *
next_leave(const frame_array *path, size_t *i, uint32_t depth)
{
	for (; *i < path->count; ++*i)
		if (path->at[*i].kind == FRAME_LEAVE && path->at[*i].number == depth)
			return path->at[*i].at;
	return NULL;
}

/* The rule is under "Precedence" in closure.c. */
bool
route_precedes(const struct route *route, const frame_array *other, const struct tnfa *nfa)
{
	const frame_array *path = &route->frames;
	size_t shortest = MIN(path->count, other->count), i = 0;
	bool wins = false;

	while (i < shortest && path->at[i].kind == other->at[i].kind &&
	       path->at[i].at == other->at[i].at)
		i++;
	if (i == shortest)
		return false;

	size_t k = i;

	for (uint32_t depth = nfa->states.at[path->at[i].number].depth; depth > 1; depth--) {
		const char *end = next_leave(path, &i, depth);
		const char *other_end = next_leave(other, &k, depth);

		if (end != other_end)
			wins = end > other_end;
	}
	return wins;
}

#include "regex/exec/backtrack/stack.h"

void
stack_commit(struct backtrack_stack *stack, size_t base)
{
	struct backtrack_frame *frames = stack->frames.at;
	size_t kept = base;

	for (size_t i = stack->frames.count; i-- > base;)
		if (frames[i].kind != FRAME_REGISTER)
			stack_undo(stack, &frames[i]);
	for (size_t i = base; i < stack->frames.count; i++)
		if (frames[i].kind == FRAME_REGISTER)
			frames[kept++] = frames[i];
	stack->frames.count = kept;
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
stack_precedes(const struct backtrack_stack *stack, const frame_array *other,
               const struct tnfa *nfa)
{
	const frame_array *path = &stack->frames;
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

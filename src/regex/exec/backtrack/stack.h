/* stack.h: the backtracker's stack, which spells the path at hand and can undo what it has done. */
#ifndef REGEX_EXEC_BACKTRACK_STACK_H
#define REGEX_EXEC_BACKTRACK_STACK_H

#include "regex/automata/nfa/tnfa.h"

enum backtrack_frame_kind {
	FRAME_FIRST,    /* the path took the first way out of fork `number`, */
	FRAME_SECOND,   /* or the second; `old` is where it met that fork before */
	FRAME_LOOP,     /* it left the loop `number`, which it had entered at `old` */
	FRAME_LEAVE,    /* it left a subexpression of depth `number` */
	FRAME_REGISTER, /* it changed register `number` from `old` */
};

struct backtrack_frame {
	enum backtrack_frame_kind kind;
	uint32_t number;
	const char *at;
	union tag_register old;
};

typedef ARRAY(struct backtrack_frame) frame_array;

struct backtrack_stack {
	frame_array frames;
	const char **met_at; /* by fork: where the path last passed it */

	/* The match's registers; then, by opening tag, where each group was last entered. */
	union tag_register *registers;
};

/* Gives up the ways not taken since frame `base`, and keeps the captures. */
void stack_commit(struct backtrack_stack *, size_t base);

/* Whether POSIX prefers the path at hand to an earlier one with the same start and end. */
bool stack_precedes(const struct backtrack_stack *, const frame_array *other, const struct tnfa *);

/*
 * False if memory is short. The members are passed one by one, since passing a whole frame would
 * stall the store buffer.
 */
static inline bool
stack_push(struct backtrack_stack *stack, enum backtrack_frame_kind kind, uint32_t number,
           const char *at, union tag_register old)
{
	return ARRAY_PUSH(&stack->frames, (struct backtrack_frame){ kind, number, at, old });
}

static inline void
stack_undo(struct backtrack_stack *stack, const struct backtrack_frame *frame)
{
	if (frame->kind == FRAME_REGISTER)
		stack->registers[frame->number] = frame->old;
	else if (frame->kind <= FRAME_SECOND)
		stack->met_at[frame->number] = frame->old.at;
}

static inline void
stack_unwind(struct backtrack_stack *stack)
{
	while (stack->frames.count > 0)
		stack_undo(stack, &stack->frames.at[--stack->frames.count]);
}

#endif

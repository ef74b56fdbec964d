/* backtracker.h: the state of backtrack.c, and the changes to it that a failed path has to undo. */
#ifndef REGEX_EXEC_BACKTRACK_BACKTRACKER_H
#define REGEX_EXEC_BACKTRACK_BACKTRACKER_H

#include "regex/exec/backtrack/memo.h"
#include "regex/exec/backtrack/run_starts.h"
#include "regex/exec/backtrack/stack.h"
#include "regex/exec/backtrack/start_filter.h"

struct backtracker {
	const struct tnfa *nfa;
	struct bytecode bytecode;
	struct start_filter starts;
	struct match_context *context;
	enum attempt_outcome failure; /* OUTCOME_LINE_END until it gives up or memory is short */
	size_t steps;                 /* in this line */
	const char *line_end;         /* NULL before the first attempt in a text */
	const char *furthest;
	struct run_starts run;
	struct set_loop_extent extents[EXTENTS];

	struct backtrack_stack stack;

	union tag_register *best; /* the best match from this start */
	const char *best_end;
	size_t best_history;
	frame_array best_frames;

	struct backtrack_memo memo;
	size_t unmemoizable; /* this many frames, from the bottom, are not to go into it */
	unsigned calls;      /* that the path is inside of */
	bool posix;
	bool skips_starts; /* in a run: see run_starts.h */
};

static inline bool
fail(struct backtracker *self, enum attempt_outcome failure)
{
	self->failure = failure;
	return false;
}

static inline bool
has_failed(const struct backtracker *self)
{
	return self->failure != OUTCOME_LINE_END;
}

static inline bool
push(struct backtracker *self, enum backtrack_frame_kind kind, uint32_t number, const char *at,
     const char *old)
{
	return stack_push(&self->stack, kind, number, at, (union tag_register){ old }) ||
	       fail(self, OUTCOME_NO_MEMORY);
}

/* Registers */

static inline bool
set_register(struct backtracker *self, uint32_t number, union tag_register value, bool certain)
{
	if (!certain &&
	    !stack_push(&self->stack, FRAME_REGISTER, number, NULL, self->stack.registers[number]))
		return fail(self, OUTCOME_NO_MEMORY);
	self->stack.registers[number] = value;
	return true;
}

/* A group's text changes only when it closes, since a backreference inside it reads the old one. */
static inline bool
set_tag(struct backtracker *self, const struct nfa_state *state, const char *at)
{
	const struct tag_layout *tags = self->nfa->tags;
	uint32_t tag = state->arg;

	if ((tag - FIRST_TAG) % 2 == 0)
		return set_register(self, tag == tags->keep ? tag : tags->end + tag,
		                    (union tag_register){ at }, state->certain);
	return set_register(self, tag - 1, self->stack.registers[tags->end + tag - 1],
	                    state->certain) &&
	       set_register(self, tag, (union tag_register){ at }, state->certain);
}

static inline bool
add_event(struct backtracker *self, uint32_t mark, const char *at)
{
	union tag_register history = self->stack.registers[REG_HISTORY];

	/* All later nodes belong to paths that have failed. */
	self->context->history.count = MAX(history.number, self->best_history);
	return (context_append(self->context, &history, mark, at) ||
	        fail(self, OUTCOME_NO_MEMORY)) &&
	       set_register(self, REG_HISTORY, history, false);
}

#endif

/*
 * attempt.h: the unit of an engine's work. All engines take the same attempts, so any can stand in
 * for another.
 *
 * An attempt seeks the next match that starts at `from` or later. It reads until it knows that
 * match, or the line ends. It may also stop once it is past `hold` with no partial match under way,
 * so that a prefilter can take over again.
 */
#ifndef REGEX_EXEC_ATTEMPT_H
#define REGEX_EXEC_ATTEMPT_H

#include "regex/automata/nfa/tnfa.h"
#include "regex/exec/subject.h"

enum attempt_outcome {
	OUTCOME_MATCH,
	OUTCOME_LINE_END, /* no match starts up to `stop`, where a line ends */
	OUTCOME_IDLE,     /* no match starts before `stop`, which is past `hold` */
	OUTCOME_UNABLE,   /* the engine declines, and another has to make this attempt */
	OUTCOME_GAVE_UP,  /* the line of `stop` took RX_MAX_STEPS */
	OUTCOME_NO_MEMORY,
};

struct attempt {
	const char *from, *hold;
	const char *stop; /* how far the engine read; in the line of the match, if there is one */

	/* The match, valid until the engine's next attempt. With one pattern, REG_PATTERN is 0. */
	const union tag_register *registers;
};

/*
 * A history lists where groups opened and closed. Histories share their beginnings, in a prefix
 * tree, so each is just the number of its last node; 0 is the empty one.
 */
struct history_node {
	const char *at;
	size_t before;
	uint32_t mark;
};

/* What the engines of one matcher work on. */
struct match_context {
	struct subject subject;
	ARRAY(struct history_node) history; /* node i is at[i - 1]; each attempt starts it afresh */
	struct lookaround_caches *looks;

	/*
	 * Tells whether a lookaround's body matches at a position; its own negation is left to the
	 * caller. False if memory is short. This is a pointer because an engine gives the answer,
	 * and may ask in turn: see multipass/lookaround.h.
	 */
	bool (*look_holds)(struct match_context *, uint32_t number, const char *at, bool *holds);

	const struct simd_loops *loops; /* see loops.h */
	/* Bytes that the multi-pass TDFAs have cached, those of lookarounds too. */
	size_t cache_bytes;
	size_t text_bytes; /* the length of all texts so far, this one included */
	size_t attempts;
	size_t steps, fallback_steps[RX_MOST_TIERS]; /* for rx_work */
};

/* These three return false if memory is short. */
static inline bool
context_append(struct match_context *context, union tag_register *history, uint32_t mark,
               const char *at)
{
	if (!ARRAY_PUSH(&context->history, (struct history_node){ at, history->number, mark }))
		return false;
	history->number = context->history.count;
	return true;
}

/* Appends each of a list of marks, all at one position. */
static inline bool
context_append_all(struct match_context *context, union tag_register *history,
                   const struct interned *list, const char *at)
{
	const uint32_t *marks = list->bytes;

	for (size_t i = 0; i < list->size / sizeof *marks; i++)
		if (!context_append(context, history, marks[i], at))
			return false;
	return true;
}

/* Applies a list of NFA_TAG, NFA_UNSET and NFA_EVENT states to a thread's registers. */
static inline bool
context_apply(struct match_context *context, const struct tnfa *nfa, const uint32_t *sequence,
              size_t count, union tag_register *registers, const char *at)
{
	for (size_t i = 0; i < count; i++) {
		const struct nfa_state *state = &nfa->states.at[sequence[i]];

		if (state->kind == NFA_TAG)
			registers[state->arg].at = at;
		else if (state->kind == NFA_UNSET)
			for (uint32_t tag = state->arg; tag < state->end; tag++)
				registers[tag].at = NULL;
		else if (!context_append(context, &registers[REG_HISTORY], state->arg, at))
			return false;
	}
	return true;
}

#endif

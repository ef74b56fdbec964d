/*
 * attempt.h: the one signature of all engines, so that any can take over from another.
 *
 * An attempt reads from a position until it knows the next match, the line ends, or nothing is
 * under way and it has come past `hold`, so that a prefilter can take over again.
 */
#ifndef REGEX_MATCH_ATTEMPT_H
#define REGEX_MATCH_ATTEMPT_H

#include "regex/automata/tnfa.h"
#include "regex/match/subject.h"

enum outcome {
	OUTCOME_MATCH,
	OUTCOME_LINE_END,
	OUTCOME_IDLE,
	OUTCOME_UNABLE, /* another engine has to make this attempt */
	OUTCOME_GAVE_UP,
	OUTCOME_NO_MEMORY,
};

struct attempt {
	const char *from, *hold;
	const char *stop;        /* how far it read; in the line of the match, if there is one */
	const union cell *cells; /* the match, until the engine's next attempt */
};

/* Histories share their beginnings, in a prefix tree. Each is the number of its last node; 0 is
 * empty. */
struct history_node {
	const char *at;
	size_t before;
	uint32_t mark;
};

/* What the engines of one matcher work on. */
struct scene {
	struct subject subject;
	ARRAY(struct history_node) history; /* node i is at[i - 1]; each attempt starts it afresh */
	struct looks *looks;
	size_t steps; /* see rx_steps */
};

/* These two return false if memory is short. */
static inline bool
scene_append(struct scene *scene, union cell *history, uint32_t mark, const char *at)
{
	if (!ARRAY_PUSH(&scene->history, (struct history_node){ at, history->number, mark }))
		return false;
	history->number = scene->history.count;
	return true;
}

/* Does to a thread's cells what a list of NFA_TAG, NFA_UNSET and NFA_EVENT states says. */
static inline bool
scene_apply(struct scene *scene, const struct tnfa *nfa, const uint32_t *trail, size_t count,
            union cell *cells, const char *at)
{
	for (size_t i = 0; i < count; i++) {
		const struct nfa_state *state = &nfa->states.at[trail[i]];

		if (state->kind == NFA_TAG)
			cells[state->arg].at = at;
		else if (state->kind == NFA_UNSET)
			for (uint32_t tag = state->arg; tag < state->end; tag++)
				cells[tag].at = NULL;
		else if (!scene_append(scene, &cells[CELL_HISTORY], state->arg, at))
			return false;
	}
	return true;
}

#endif

/*
 * tnfa.h: the tagged NFA, from which every engine works (Laurikari 2000; Borsotti and Trafimovich
 * 2022, section 1).
 *
 * It is •*? (R1|R2|...), so one forward pass finds a match's start, end and groups. The policy is
 * in its shape, as depths and NFA_LEAVE states: see "Precedence" in closure.c.
 */
#ifndef REGEX_AUTOMATA_NFA_TNFA_H
#define REGEX_AUTOMATA_NFA_TNFA_H

#include "regex/automata/nfa/alphabet.h"
#include "regex/automata/tags/tags.h"

enum nfa_kind {
	NFA_READ,     /* a symbol of the set `arg` */
	NFA_FORK,     /* to `out` if possible, else to `arg` */
	NFA_LEAVE,    /* the end of the subexpression at `depth` */
	NFA_TAG,      /* tag `arg` := the position */
	NFA_UNSET,    /* negative tags: [arg, end) := unset */
	NFA_EVENT,    /* mark `arg` and the position join the history */
	NFA_BEHIND,   /* the symbol before is in the set `arg` */
	NFA_AHEAD,    /* the symbol after is in the set `arg` */
	NFA_BOUNDARY, /* exactly one of those two is */
	NFA_LOOK,     /* lookaround number `arg` holds */
	NFA_ACCEPT,   /* pattern `arg` has matched */

	/* Only the backtracker knows these. A body starts at `arg` and ends in NFA_RETURN. */
	NFA_BACKREF,     /* the text from tag `arg` to the next tag; in any case if `negated` */
	NFA_IS_SET,      /* tag `arg`, which closes a group, is set: see conditions.h */
	NFA_ATOMIC,      /* the body's first match */
	NFA_CALL_AHEAD,  /* the body matches from here */
	NFA_CALL_BEHIND, /* the body matches up to here, in at most `end` characters */
	NFA_RETURN,
	NFA_KINDS
};

struct nfa_state {
	uint8_t kind;
	union {
		bool negated;
		bool circular; /* NFA_FORK: a path may come back to it without reading */
		bool certain; /* NFA_TAG: every match passes it just once, so it needs no undoing */
	};
	uint16_t depth;
	uint32_t out, arg, end;
};

enum tnfa_goal {
	GOAL_SPANS, /* the match that the policy chooses, with its tags */
	GOAL_LINE,  /* whether there is a match: the first accept will do */
	GOAL_ENDS,  /* every position where a match ends */
};

enum { NFA_START }; /* the fork of •*? */

struct tnfa {
	ARRAY(struct nfa_state) states;
	uint32_t kind_counts[NFA_KINDS]; /* how many states there are of each kind */
	enum tnfa_goal goal;
	size_t patterns;
	const struct alphabet *alphabet;
	const struct tag_layout *tags;

	/*
	 * Each set that an assertion tests the symbol behind against has a bit. Both are NULL if
	 * there is no such set.
	 */
	uint32_t *behind_sets;   /* by symbol: the sets that hold it */
	uint32_t *behind_tested; /* by state: the sets that its ε-closure may test */
};

#define FURTHER_SETS (UINT32_C(1) << 31) /* the bit of all sets past the 31st */

struct lookaround {
	const struct hir *node;
	const struct charset *edge; /* the body's nearest character; NULL if it can be empty */
	struct tnfa nfa;            /* finds the body's ends; for a lookahead it reads backwards */
	struct tnfa anchored;       /* for a lookahead: matches the body from one position */
};

/* What the automata of one rx have in common. Zero it, then set the arena. */
struct tnfa_common {
	struct arena *arena;
	struct alphabet alphabet;
	ARRAY(struct lookaround *) looks;
	bool bytes;
};

/* With `tags` NULL, the goal is GOAL_LINE and there are no groups. RX_REFUSED: too many states. */
enum rx_status tnfa_build(struct tnfa *, struct tnfa_common *, const struct tnfa_pattern *,
                          size_t count, const struct tag_layout *, enum rx_policy);

/*
 * Once all TNFAs are built, tnfa_common_finish adds those of the lookarounds and finishes the
 * alphabet. Then each TNFA from tnfa_build needs tnfa_finish, which fills in behind_sets and
 * behind_tested.
 */
enum rx_status tnfa_common_finish(struct tnfa_common *);
enum rx_status tnfa_finish(struct tnfa *, struct arena *);

void tnfa_free(struct tnfa *);
void tnfa_common_free(struct tnfa_common *);

/* Whether two symbols are sure to be alike for the sets of a behind_tested. */
static inline bool
tnfa_alike_behind(const struct tnfa *nfa, uint32_t tested, uint32_t one, uint32_t other)
{
	return tested == 0 || one == other ||
	       (((nfa->behind_sets[one] ^ nfa->behind_sets[other]) | FURTHER_SETS) & tested) == 0;
}

/* Whether a state from NFA_BEHIND to NFA_BOUNDARY lets a path pass between the two symbols. */
static inline bool
tnfa_holds(const struct tnfa *nfa, const struct nfa_state *state, uint32_t behind, uint32_t ahead)
{
	bool before = state->kind != NFA_AHEAD && alphabet_has(nfa->alphabet, state->arg, behind);
	bool after = state->kind != NFA_BEHIND && alphabet_has(nfa->alphabet, state->arg, ahead);

	return (before != after) != state->negated;
}

#endif

/*
 * gate_dfa.h: a lazy DFA for a range of a gate_nfa's rules. It reads on from one line into the
 * next, and a state tells which rules matched just before the symbol that led to it.
 *
 * Its table has a column for each symbol, with an *entry* for each state: 0 while the transition is
 * unknown, and then the next state's number, plus PLAIN unless the step needs attention: it
 * has a new report, or leaves nothing to find in the line.
 */
#ifndef REGEX_RULES_GATE_GATE_DFA_H
#define REGEX_RULES_GATE_GATE_DFA_H

#include "regex/rules/gate/gate_nfa.h"

enum { GATE_START = 1, PLAIN = 0x8000 };

struct gate_state {
	uint32_t kernel, size; /* its nodes, in `kernels`; the GATE_REPORTs come first */
	uint32_t reports;      /* how many of those there are */
	uint32_t behind;       /* the symbol just read, or one that is alike */
	uint32_t hash;
};

struct gate_dfa {
	struct gate_nfa *nfa;
	uint32_t first, end; /* its rules */
	bool is_anchored;    /* they all are */
	size_t work; /* about the nanoseconds spent on building since this was last zeroed */

	size_t most_states, stride;
	uint16_t *table; /* the column of a symbol starts at symbol * stride */
	/* By byte. The DFA leaves the columns of BYTE_RARE and BYTE_FILLER at zero. */
	uint16_t *columns[256];
	ARRAY(struct gate_state) states;
	ARRAY(uint32_t) kernels;
	uint16_t *slots; /* a hash table of the states' numbers */
	uint16_t *idle;  /* by the symbol behind: the state with an empty kernel, or 0 */
};

/* `tiny` leaves room for only a few states. False if memory is short. Free it in any case. */
bool gate_dfa_init(struct gate_dfa *, struct gate_nfa *, uint32_t first, uint32_t end, bool tiny);
void gate_dfa_free(struct gate_dfa *);

static inline uint16_t *
gate_dfa_column(const struct gate_dfa *dfa, uint32_t symbol)
{
	return dfa->table + symbol * dfa->stride;
}

/* Works out a transition, unless its entry is known. RX_REFUSED: the DFA is full. */
enum rx_status gate_dfa_learn(struct gate_dfa *, uint32_t state, uint32_t symbol);

/* Whether no more can match in the line. */
static inline bool
gate_dfa_is_dead(const struct gate_dfa *dfa, const struct gate_state *state)
{
	return dfa->is_anchored && state->size == state->reports && state->behind != SYMBOL_EDGE;
}

#endif
